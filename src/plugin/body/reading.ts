import type { Buffer } from 'node:buffer'
import type { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { JsonDocument } from '../../json/document.js'
import { MAY_POISON } from '../../json/scanner.js'
import { LARGE_TEXT } from '../../limits/steps.js'
import { asSentJson, mindsJson } from '../../param/intake/as-json.js'
import { faultProblem, type Problem } from '../../param/report/report.js'
import { nextTurn } from '../../platform/node.js'
import { type BodyType, readJsonBody, readUrlencodedBody } from '../../wire/body.js'
import { meansUtf8 } from '../../wire/charset.js'
import { type Entry, Upload } from '../../wire/entry.js'
import { badBody, overLimit, WireFault } from '../../wire/fault.js'
import type { Settings } from '../options.js'
import { ClientLeft, hasLeft } from '../reply/client-left.js'
import { refuse } from '../reply/refusal.js'
import type { HelpLink } from '../request/route-check.js'
import { type ArgsRequest, FORM, PENDING } from '../request/state.js'
import type { ArgsRoute } from '../routes/route.js'
import type { UploadReader } from '../uploads/reader.js'
import { explainConsumedBody } from './consumed.js'
import { explainJson } from './json-fault.js'
import type { AwaitedBody, BodyParsers, Parsed } from './parsers.js'
import { type BodyPlan, isStreamed } from './plan.js'
import { toBody } from './request-body.js'
import { discardRest, readWhole, replayOf } from './stream.js'

const NOT_AN_OBJECT = badBody('type', 'notObject', 400)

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

/** The reading of one request's body. It is what the plugin's own parsers call. */
export class BodyReading implements AwaitedBody {
  readonly context: BodyRoute
  readonly plan: BodyPlan
  readonly request: ArgsRequest
  readonly reply: FastifyReply
  readonly payload: Readable
  /** The Content-Length header, or NaN. */
  readonly declaredLength: number
  awaits: AwaitedBody['awaits'] = undefined
  /** A JSON body is one or the other: what the scanner built, or else what JSON.parse did. */
  private scanned: object | undefined = undefined
  private document: JsonDocument | undefined = undefined

  constructor(
    context: BodyRoute,
    plan: BodyPlan,
    request: FastifyRequest,
    reply: FastifyReply,
    payload: Readable,
    declaredLength: number,
  ) {
    this.context = context
    this.plan = plan
    this.request = request as ArgsRequest
    this.reply = reply
    this.payload = payload
    this.declaredLength = declaredLength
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
    if (!this.take(bytes)) return
    if (bytes.length < LARGE_TEXT) this.giveBody(bytes, done)
    else
      this.inNextTurn(() => this.giveBody(bytes, (error, body) => this.inNextTurn(() => done(error, body))))
  }

  /** Gives Fastify its `request.body`, for which the bytes may have to be parsed again. */
  private giveBody(bytes: Buffer, done: Parsed): void {
    const { parsers, hasBodySchema } = this.context
    const { document, request, plan } = this
    // With a body schema, all that Fastify's parser refuses must stay refused.
    if (hasBodySchema) parsers.stockJson(request, bytes.toString(), done)
    else if (this.scanned !== undefined) done(null, this.scanned)
    else if (document === undefined) {
      const isEmpty = bytes.length === 0 || plan.kind === 'json'
      done(
        null,
        isEmpty ? undefined : plan.kind === 'urlencoded' ? toBody((request[FORM] ?? []) as Entry[]) : bytes,
      )
    } else if (MAY_POISON.test(document.text)) parsers.lenientJson(request, document.text, done)
    else done(null, document.value)
  }

  private inNextTurn(go: () => void): void {
    nextTurn()
      .then(go)
      .catch((error) => this.fail(error))
  }

  fromStream(payload: Readable, done: Parsed): void {
    this.request[PENDING] = undefined
    if (this.declaredLength === 0) done(null, undefined)
    else if (!isStreamed(this.plan)) this.readWhole((bytes) => this.fromBytes(bytes, done))
    else this.takeFiles(this.readFiles(payload), (entries) => done(null, this.bodyOf(entries)))
  }

  /** Gives the body's bytes to `next`, or refuses the request. */
  readWhole(next: (bytes: Buffer) => void): void {
    const { kind, limit } = this.plan
    const most = kind === 'unsupported' ? 0 : limit
    const onRead = (result: Buffer | WireFault): void => {
      // This runs from a stream's event, where a throw would end the process.
      try {
        if (result instanceof WireFault) this.refuse(most === 0 ? this.context.unsupported : result)
        else next(result)
      } catch (error) {
        this.fail(error)
      }
    }
    if (this.declaredLength > most) onRead(overLimit('bodyLimit', most, 413))
    else readWhole(this.request, this.payload, most, onRead)
  }

  /** Keeps a body of any kind for the check and calls `next`, or refuses the request. */
  takeBytes(bytes: Buffer, next: () => void): void {
    if (isStreamed(this.plan) && bytes.length > 0)
      this.takeFiles(this.readFiles(replayOf(bytes)), () => next())
    else if (this.take(bytes)) next()
  }

  /** Keeps a body that holds no files for the check, and tells whether the request goes on. */
  private take(bytes: Buffer): boolean {
    const fault = bytes.length === 0 ? undefined : this.read(bytes)
    if (fault !== undefined) this.refuse(fault)
    return fault === undefined
  }

  private read(bytes: Buffer): WireFault | undefined {
    const { request, plan } = this
    const { settings, unsupported } = this.context
    if (plan.kind === 'unsupported') return unsupported
    if (plan.kind === 'urlencoded') {
      const entries = readUrlencodedBody(
        bytes,
        plan.type?.charset,
        settings.limits,
        this.context.route.keyIndex.separators,
      )
      if (entries instanceof WireFault) return entries
      this.keep(entries)
    } else if (plan.kind === 'json') return this.readJson(bytes, plan.type?.charset)
    else {
      const type = request.headers['content-type']
      request[FORM] = new Upload(new File([], '', { type }), bytes)
    }
    return undefined
  }

  private readJson(bytes: Buffer, charset: string | undefined): WireFault | undefined {
    const { route, settings, hasBodySchema } = this.context
    const { wholeBody, reader } = route
    const scanned = meansUtf8(charset) ? reader.scanJson(bytes, settings.limits) : undefined
    if (scanned !== undefined) {
      this.scanned = scanned.value
      this.request[FORM] = scanned
      return undefined
    }
    const document = readJsonBody(bytes, charset, settings.limits)
    if (document instanceof WireFault) return explainJson(document, bytes, settings.limits.jsonDepth)
    this.document = document
    if (document === undefined || wholeBody !== undefined || document.kind === 'object')
      this.request[FORM] = document
    else if (!hasBodySchema) return NOT_AN_OBJECT
    return undefined
  }

  /** Keeps the members of a value that has been parsed already, and tells whether the request goes on. */
  takeValue(value: object): boolean {
    const isRefused = Array.isArray(value) && !this.context.hasBodySchema
    if (isRefused) this.refuse(NOT_AN_OBJECT)
    else if (!Array.isArray(value)) this.keep(this.entriesOf(value))
    return !isRefused
  }

  private entriesOf(value: object): Entry[] {
    const isJson = this.plan.kind === 'json' && mindsJson(this.context.route.compiled)
    return Object.entries(value).map(([key, item]) => [key, (isJson && asSentJson(item)) || item])
  }

  /** Starts to read a multipart body, or one that is a file, from a stream. `onCopy` gets the body as it was sent. */
  readFiles(stream: Readable, onCopy?: (body: Blob) => void): Promise<Entry[] | Problem> {
    const { request, reply, plan } = this
    const { uploads, route } = this.context
    const body = { request, reply, stream, onCopy }
    return plan.kind === 'file' && route.wholeBody !== undefined
      ? uploads.readRaw(body, route.wholeBody)
      : uploads.readMultipart(body, plan.type as BodyType, plan.limit)
  }

  /** What `request.body` is for the entries that {@link readFiles} gave. */
  bodyOf(entries: readonly Entry[]): unknown {
    const fields = toBody(entries)
    return this.plan.kind === 'file' ? Object.values(fields)[0] : fields
  }

  /** Keeps what {@link readFiles} gives for the check and calls `next`, or refuses the request. */
  takeFiles(reading: Promise<Entry[] | Problem>, next: (entries: Entry[]) => void): void {
    reading
      .then((result) => {
        if (!Array.isArray(result)) return this.refuse(result)
        this.keep(result)
        explainConsumedBody(this.request)
        next(result)
      })
      .catch((error) => this.fail(error))
  }

  private keep(entries: readonly Entry[]): void {
    if (entries.length > 0) this.request[FORM] = entries
  }

  /** Answers with the fault, or ends the request as Fastify would if its client has left. */
  refuse(fault: WireFault | Problem): void {
    const { request, reply } = this
    const { route, settings, linkTo } = this.context
    if (hasLeft(request, reply)) return void this.fail(new ClientLeft())
    discardRest(request)
    if (reply.sent) return
    const problem =
      fault instanceof WireFault ? faultProblem(fault, route.wholeBody ? 'body' : 'form') : fault
    route.onEarlyRefusal?.(request, problem)
    refuse(request, reply, [problem], settings, linkTo(route, request), (error) => reply.send(error))
  }

  /** Ends the request with an error of the server's. */
  fail(error: unknown): void {
    discardRest(this.request)
    if (!this.reply.sent) this.reply.send(error instanceof Error ? error : new Error(String(error)))
  }
}
