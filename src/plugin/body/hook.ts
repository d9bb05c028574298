import { AsyncResource } from 'node:async_hooks'
import { Buffer } from 'node:buffer'
import type { FastifyReply, FastifyRequest, RequestPayload } from 'fastify'
import { series } from '../../i18n/message.js'
import { MEDIA_TYPES } from '../../wire/body-types.js'
import { badBody } from '../../wire/fault.js'
import { DEFAULT_BODY_TYPES, type Settings } from '../options.js'
import type { Registration } from '../registration.js'
import { runOf } from '../request/state.js'
import { type ArgsRoute, checkedTooEarly, takesBody } from '../routes/route.js'
import { alreadyRead, bytesFromHost, readBesideParser, takeAfterParser } from './app-parser.js'
import { type BodyPlan, isStreamed, listedTypesOf, planFor, takesRawFile } from './plan.js'
import { BodyReading, type BodyRoute } from './reading.js'
import { replayOf } from './stream.js'

type Done = (error?: Error | null, payload?: RequestPayload) => void

/** A preParsing hook in callback style. */
export type BodyHook = (
  request: FastifyRequest,
  reply: FastifyReply,
  payload: RequestPayload,
  done: Done,
) => void

const COMPRESSED = badBody('encoding', 'compressed', 415)

const KEPT_PLANS = 8
const LONGEST_KEPT_HEADER = 100

function takesStream(parser: BodyPlan['parser']): boolean {
  return typeof parser !== 'string' && !parser.asBuffer && !parser.asString
}

/** Reads the whole body, and hands the same bytes to the parser that Fastify chooses. */
function readAndReplay(reading: BodyReading, done: Done): void {
  const { plan } = reading
  // A stream's events run outside the request's asynchronous context, which tracers and loggers rely on.
  const resume = AsyncResource.bind((bytes: Buffer) => done(null, replayOf(bytes, reading.declaredLength)))
  reading.readWhole((bytes) => {
    if (plan.parser === 'json' && (plan.kind === 'json' || bytes.length === 0)) {
      reading.await('json')
      resume(bytes)
    } else if (isStreamed(plan) && bytes.length > 0)
      reading.takeFiles(reading.readFiles(replayOf(bytes)), () => resume(bytes))
    else if (reading.take(bytes)) resume(bytes)
  })
}

/** For a host that has read the body before Fastify got the request. */
function readFromHost(reading: BodyReading, done: Done): void {
  const { context, plan, request, reply, declaredLength } = reading
  const hasBody = declaredLength > 0 || request.headers['transfer-encoding'] !== undefined
  if (plan.kind === 'unsupported' && hasBody) reading.refuse(context.unsupported)
  else if (typeof plan.parser !== 'string') {
    if (hasBody || request.raw.httpVersionMajor === 2) takeAfterParser(reading)
    done()
  } else {
    const bytes = bytesFromHost(reading) ?? (hasBody ? undefined : Buffer.alloc(0))
    if (bytes === undefined) done(alreadyRead())
    else {
      const replay = replayOf(bytes, declaredLength)
      new BodyReading(context, plan, request, reply, replay, declaredLength).await(plan.parser)
      done(null, replay)
    }
  }
}

/**
 * The hook that arranges for a body's fields to be read from its bytes as sent. Whichever parser Fastify
 * chooses still runs. If that is one of the plugin's own, it does the reading, and this only tells it how.
 */
export function bodyHook(route: ArgsRoute, settings: Settings, registration: Registration): BodyHook {
  const types = (listedTypesOf(route, settings) ?? DEFAULT_BODY_TYPES).map((name) => MEDIA_TYPES[name])
  const context: BodyRoute = {
    route,
    settings,
    linkTo: registration.linkTo,
    parsers: registration.parsersFor(route.instance),
    uploads: registration.uploads.forRoute(route, settings.limits),
    hasBodySchema: route.schema.body !== undefined,
    unsupported: badBody('type', 'mediaType', 415, { types: series('or', types) }),
  }
  if (takesRawFile(route)) context.parsers.streamStockTypes()
  const plans = new Map<string, BodyPlan | undefined>()
  const planOf = (header: string): BodyPlan | undefined => {
    const known = plans.get(header)
    if (known !== undefined) return known
    const plan = planFor(route, settings, context.parsers, header)
    // A multipart header holds a boundary, so it does not come twice.
    if (plan?.kind === 'multipart' || header.length > LONGEST_KEPT_HEADER) return plan
    if (plans.size >= KEPT_PLANS) plans.clear()
    plans.set(header, plan)
    return plan
  }

  return function readArgsBody(request, reply, payload, done) {
    if (!takesBody(request.method)) return done()
    const { headers, raw } = request
    const header = headers['content-type'] ?? ''
    const plan = planOf(header)
    if (plan === undefined) return done()
    const length = Number(headers['content-length'])
    // Neither HTTP/2 nor a stream given to `inject` announces a length, so only reading tells what there is.
    const isAnnounced = header !== '' || length > 0 || headers['transfer-encoding'] !== undefined
    if (!isAnnounced && raw.httpVersionMajor !== 2) return done()

    if (runOf(request) !== undefined) return done(checkedTooEarly(route))

    const reading = new BodyReading(context, plan, request, reply, payload, length)
    const { kind, parser } = plan
    const isRaw = payload === raw
    if (payload.readableEnded) return readFromHost(reading, done)
    if (isRaw && length !== 0 && (headers['content-encoding'] ?? 'identity') !== 'identity')
      return reading.refuse(COMPRESSED)
    // Fastify collects JSON itself where the announced length shows that it keeps to the limit.
    const isDirect =
      parser === 'json'
        ? kind === 'json' && isRaw && length <= plan.limit
        : parser === 'fallback' && isAnnounced
    if (isDirect) {
      reading.await(parser as 'json' | 'fallback')
      done()
    } else if (isStreamed(plan) && length !== 0 && takesStream(parser)) {
      readBesideParser(reading)
      done()
    } else readAndReplay(reading, done)
  }
}
