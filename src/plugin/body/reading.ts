import type { Buffer } from 'node:buffer'
import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { faultProblem, type Problem } from '../../param/run/report.js'
import { type BodyType, readJsonBody, readUrlencodedBody } from '../../wire/body.js'
import type { Entry } from '../../wire/entry.js'
import { badBody, WireFault } from '../../wire/fault.js'
import type { Settings } from '../options.js'
import { refuse } from '../reply/refusal.js'
import type { HelpLink } from '../request/check-hook.js'
import { type ArgsRequest, FORM, PENDING } from '../request/state.js'
import type { ArgsRoute } from '../routes/route.js'
import { explainConsumedBody } from '../uploads/consumed-body.js'
import type { UploadReader } from '../uploads/reader.js'
import type { AwaitedBody, BodyParsers, Parsed } from './parsers.js'
import { toBody } from './request-body.js'
import { discardRest, readWhole } from './stream.js'

const NOT_AN_OBJECT = badBody('type', 'notObject', 400)

/** Text that may hold a key that poisons prototypes, written plainly or with escapes. */
const MAY_POISON = /__proto__|constructor|\\u00[5-7]/

/** What all the bodies of a route are read with. */
export interface BodyRoute {
  readonly route: ArgsRoute
  readonly settings: Settings
  readonly linkTo: HelpLink
  readonly parsers: BodyParsers
  readonly uploads: UploadReader
  readonly hasBodySchema: boolean
  /** The 415 that names the types which the route accepts. */
  readonly unsupported: WireFault
}

/** How a route reads the bodies that have one Content-Type header. */
export interface BodyPlan {
  /** Absent for a type that the route does not accept, of which only an empty body passes. */
  readonly type: BodyType | undefined
  readonly parser: ReturnType<BodyParsers['choose']>
  /** The most bytes of a body, or of a multipart body's fields. */
  readonly limit: number
}

/** The reading of one request's body. It is what the plugin's own parsers call. */
export class BodyReading implements AwaitedBody {
  readonly context: BodyRoute
  readonly plan: BodyPlan
  readonly request: ArgsRequest
  readonly reply: FastifyReply
  readonly payload: Readable
  awaits: AwaitedBody['awaits'] = undefined

  constructor(
    context: BodyRoute,
    plan: BodyPlan,
    request: FastifyRequest,
    reply: FastifyReply,
    payload: Readable,
  ) {
    this.context = context
    this.plan = plan
    this.request = request as ArgsRequest
    this.reply = reply
    this.payload = payload
  }

  /** Has one of the plugin's parsers read the body. */
  await(parser: AwaitedBody['awaits']): void {
    this.awaits = parser
    this.request[PENDING] = this
  }

  /** It is still pending only if Fastify ran no parser or another than foreseen, so a body's fields are not known. */
  settle(done: () => void): void {
    const { headers, raw } = this.request
    this.request[PENDING] = undefined
    if (this.declaredLength > 0 || headers['transfer-encoding'] !== undefined || raw.httpVersionMajor === 2)
      this.refuse(this.context.unsupported)
    else done()
  }

  fromBytes(bytes: Buffer, done: Parsed): void {
    this.request[PENDING] = undefined
    const { parsers, hasBodySchema } = this.context
    const read = this.take(bytes)
    if (read === undefined) return
    // With a body schema, all that Fastify's parser refuses must stay refused.
    if (hasBodySchema) parsers.stockJson(this.request, bytes.toString(), done)
    else if (!('text' in read)) done(null, bytes.length === 0 ? undefined : toBody(read))
    else if (read.text === '') done(null, undefined)
    else if (MAY_POISON.test(read.text)) parsers.lenientJson(this.request, read.text, done)
    else done(null, JSON.parse(read.text))
  }

  fromStream(payload: Readable, done: Parsed): void {
    this.request[PENDING] = undefined
    if (this.declaredLength === 0) done(null, undefined)
    else if (this.plan.type?.kind !== 'multipart') this.readWhole((bytes) => this.fromBytes(bytes, done))
    else this.takeMultipart(this.readMultipart(payload), (entries) => done(null, toBody(entries)))
  }

  /** The Content-Length header, or NaN. */
  get declaredLength(): number {
    return Number(this.request.headers['content-length'])
  }

  /** Gives the body's bytes to `next`, or refuses the request. */
  readWhole(next: (bytes: Buffer) => void): void {
    const { type, limit } = this.plan
    readWhole(this.payload, this.declaredLength, type === undefined ? 0 : limit, (result) => {
      // This runs from a stream's event, where a throw would end the process.
      try {
        if (result instanceof WireFault) this.refuse(type === undefined ? this.context.unsupported : result)
        else next(result)
      } catch (error) {
        this.fail(error)
      }
    })
  }

  /** Keeps the fields of a urlencoded or JSON body for the check. It gives nothing if it has refused the request. */
  take(bytes: Buffer): Entry[] | { readonly text: string } | undefined {
    const { type } = this.plan
    if (type === undefined || bytes.length === 0) return []
    const { route, settings, hasBodySchema } = this.context
    const read =
      type.kind === 'json'
        ? readJsonBody(bytes, type.charset, settings.limits)
        : readUrlencodedBody(bytes, type.charset, settings.limits, route.keyIndex.table)
    if (read instanceof WireFault) return this.refuse(read)
    const entries = Array.isArray(read) ? read : read.entries
    if (entries === undefined && !hasBodySchema) return this.refuse(NOT_AN_OBJECT)
    if (entries !== undefined) this.keep(entries)
    return read
  }

  /** Keeps the members of a value that has been parsed already, and tells whether the request goes on. */
  takeValue(value: object): boolean {
    const isRefused = Array.isArray(value) && !this.context.hasBodySchema
    if (isRefused) this.refuse(NOT_AN_OBJECT)
    else if (!Array.isArray(value)) this.keep(Object.entries(value))
    return !isRefused
  }

  /** Starts to read a multipart body from a stream. */
  readMultipart(stream: Readable): Promise<Entry[] | Problem> {
    const { type, limit } = this.plan
    return this.context.uploads.readMultipart(this.request, this.reply, stream, type as BodyType, limit)
  }

  /** Keeps the fields of a multipart body for the check and calls `next`, or refuses the request. */
  takeMultipart(reading: Promise<Entry[] | Problem>, next: (entries: Entry[]) => void): void {
    reading
      .then((result) => {
        if (!Array.isArray(result)) return this.refuse(result)
        this.keep(result)
        explainConsumedBody(this.request)
        next(result)
      })
      .catch((error) => this.fail(error))
  }

  keep(entries: readonly Entry[]): void {
    if (entries.length > 0) this.request[FORM] = entries
  }

  refuse(fault: WireFault | Problem): undefined {
    const { request, reply } = this
    const { route, settings, linkTo } = this.context
    discardRest(request, this.payload)
    if (reply.sent) return
    const problem = fault instanceof WireFault ? faultProblem(fault, 'form') : fault
    refuse(request, reply, [problem], settings, linkTo(route, request), (error) => reply.send(error))
  }

  /** Ends the request with an error of the server's. */
  fail(error: unknown): void {
    discardRest(this.request, this.payload)
    if (!this.reply.sent) this.reply.send(error instanceof Error ? error : new Error(String(error)))
  }
}
