import { AsyncResource } from 'node:async_hooks'
import type { Buffer } from 'node:buffer'
import type { FastifyReply, FastifyRequest, RequestPayload } from 'fastify'
import { series } from '../../i18n/message.js'
import { MEDIA_TYPES } from '../../wire/body-types.js'
import { badBody } from '../../wire/fault.js'
import { methodsWithBody } from '../internals.js'
import { DEFAULT_BODY_TYPES, type Settings } from '../options.js'
import type { Registration } from '../registration.js'
import { ClientLeft } from '../reply/client-left.js'
import { runOf } from '../request/state.js'
import { type ArgsRoute, checkedTooEarly } from '../routes/route.js'
import { readBesideParser } from './beside-parser.js'
import { explainConsumedStream } from './consumed.js'
import { alreadyRead, bytesFromHost, takeAfterParser } from './host.js'
import type { Parsed } from './parsers.js'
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

/** Reads the whole body, and hands the same bytes and count to Fastify, so that its parser and length check run. */
function readBeforeParser(reading: BodyReading, done: Done): void {
  const { plan, request } = reading
  const payload: RequestPayload = reading.payload
  // A stream's events run outside the request's asynchronous context, which tracers and loggers rely on.
  const resume = AsyncResource.bind((bytes: Buffer) =>
    done(null, replayOf(bytes, payload.receivedEncodedLength)),
  )
  reading.readWhole((bytes) => {
    if (takesStream(plan.parser) && bytes.length > 0) explainConsumedStream(request)
    if (plan.parser === 'json' && (plan.kind === 'json' || bytes.length === 0)) {
      reading.await('json')
      resume(bytes)
    } else reading.takeBytes(bytes, () => resume(bytes))
  })
}

/** Stands in for Fastify, which runs no parser for an HTTP/2 body that has neither a type nor a length. */
function runOwnParser(reading: BodyReading, done: Done): void {
  const parsed: Parsed = (error, body) => {
    if (body !== undefined) reading.request.body = body
    done(error)
  }
  reading.fromStream(reading.payload, AsyncResource.bind(parsed))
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
  const methods = methodsWithBody(route.instance)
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
    if (!methods.has(request.method)) return done()
    const { headers, raw } = request
    const header = headers['content-type'] ?? ''
    let plan = planOf(header)
    if (plan === undefined) return done()
    const length = Number(headers['content-length'])
    // Neither HTTP/2 nor a stream given to `inject` announces a length, so only reading tells what there is.
    const isAnnounced = header !== '' || length > 0 || headers['transfer-encoding'] !== undefined
    if (!isAnnounced && raw.httpVersionMajor !== 2) return done()
    if (runOf(request) !== undefined) return done(checkedTooEarly(route))
    // Node has thrown away what came of the body, and on HTTP/2 the rest looks like an empty one.
    if (raw.aborted) return done(new ClientLeft())
    // Fastify runs no parser for such a body, so it would pass the app's `'*'` parser by.
    if (!isAnnounced && plan.parser !== 'fallback')
      plan = { ...plan, kind: 'unsupported', parser: 'fallback' }

    const { kind, parser } = plan
    const isFromHost = payload.readableEnded
    const kept = isFromHost ? bytesFromHost(request) : undefined
    const stream = kept === undefined ? payload : replayOf(kept, length)
    const isRaw = stream === raw
    const reading = new BodyReading(context, plan, request, reply, stream, length)
    if (isFromHost) {
      if (kind === 'unsupported' && kept?.length !== 0) return reading.refuse(context.unsupported)
      // The app's parser looks for the host's value on the request's own stream.
      if (typeof parser !== 'string') {
        takeAfterParser(reading, kept)
        return done()
      }
      if (kept === undefined) return done(alreadyRead())
    } else if (isRaw && length !== 0 && (headers['content-encoding'] ?? 'identity') !== 'identity')
      return reading.refuse(COMPRESSED)

    // Fastify collects JSON itself where the announced length shows that it keeps to the limit and is whole.
    const isPlainJson = parser === 'json' && kind === 'json' && isRaw && length <= plan.limit
    if (!isAnnounced) runOwnParser(reading, done)
    else if (isPlainJson || parser === 'fallback') {
      reading.await(parser as 'json' | 'fallback')
      done(null, stream)
    } else if (isStreamed(plan) && length !== 0 && takesStream(parser)) {
      readBesideParser(reading)
      done()
    } else readBeforeParser(reading, done)
  }
}
