import { Buffer } from 'node:buffer'
import { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest, RequestPayload } from 'fastify'
import { series } from '../../i18n/message.js'
import { NO_MEMBERS } from '../../json/plain.js'
import { faultProblem } from '../../param/run/report.js'
import { BODY_TYPES, type BodyType, readBodyType, readJsonBody, readUrlencodedBody } from '../../wire/body.js'
import { BARE, type Entry, Upload } from '../../wire/entry.js'
import { badBody, WireFault } from '../../wire/fault.js'
import type { Settings } from '../options.js'
import { refuse } from '../reply/refusal.js'
import type { HelpLink } from '../request/check-hook.js'
import { type ArgsRequest, FORM } from '../request/state.js'
import { type ArgsRoute, takesBody } from '../routes/route.js'
import { withoutParser } from './skip-parser.js'
import { discardRest, readMultipart, readWhole } from './stream.js'

type Done = (error?: Error | null, payload?: RequestPayload) => void

/** A preParsing hook in callback style. */
export type BodyHook = (
  request: FastifyRequest,
  reply: FastifyReply,
  payload: RequestPayload,
  done: Done,
) => void

/** A body that has been read: its fields, and either bytes for the app's parser or `request.body` itself. */
type Reading = { readonly entries: readonly Entry[] } & (
  | { readonly replay: Buffer }
  | { readonly body: unknown }
)

const UNSUPPORTED = badBody('type', 'mediaType', 415, { types: series('or', Object.values(BODY_TYPES)) })
const COMPRESSED = badBody('encoding', 'compressed', 415)
const NOT_AN_OBJECT = badBody('type', 'notObject', 400)

/** What makes Fastify's JSON parser refuse a body; to `args` these are keys like any other. */
const POISON = /"(?:__proto__|constructor)"\s*:/

function withoutPoison(key: string, value: unknown): unknown {
  const isPoison = key === '__proto__' || (key === 'constructor' && Object.hasOwn(Object(value), 'prototype'))
  return isPoison ? undefined : value
}

/** Form fields as `request.body`, for hooks such as a CSRF check: a repeated key is an array. */
function toBody(entries: readonly Entry[]): Record<string, unknown> {
  const body: Record<string, unknown> = Object.create(NO_MEMBERS)
  for (const [key, sent] of entries) {
    const value =
      typeof sent === 'string' ? sent : sent === BARE ? '' : sent instanceof Upload ? sent.file : undefined
    if (value === undefined || key === '__proto__') continue
    const before = body[key]
    if (Array.isArray(before)) before.push(value)
    else body[key] = before === undefined ? value : [before, value]
  }
  return body
}

function replayOf(bytes: Buffer, declaredLength: number): RequestPayload {
  const stream: RequestPayload = new Readable({ read() {} })
  stream.push(bytes)
  stream.push(null)
  if (declaredLength > 0) stream.receivedEncodedLength = declaredLength
  return stream
}

/**
 * The hook that reads a body's fields from its bytes, before any parser can alter them. A parser of
 * the app's own for urlencoded or JSON still gets the bytes afterwards, and still makes `request.body`.
 */
export function bodyHook(route: ArgsRoute, settings: Settings, linkTo: HelpLink): BodyHook {
  const { instance, options, schema } = route
  const { limits } = settings
  const bodyLimit = options.bodyLimit ?? instance.initialConfig.bodyLimit ?? 2 ** 20
  const hasBodySchema = schema.body !== undefined
  const parsers = new Map<string, boolean>()
  const appParses = ({ essence }: BodyType): boolean => {
    const has = parsers.get(essence) ?? instance.hasContentTypeParser(essence)
    if (parsers.size < 8) parsers.set(essence, has)
    return has
  }

  const readUrlencoded = (bytes: Buffer, type: BodyType): Reading | WireFault => {
    const entries = readUrlencodedBody(bytes, type.charset, limits, route.keyIndex.table)
    if (entries instanceof WireFault) return entries
    return appParses(type) ? { entries, replay: bytes } : { entries, body: toBody(entries) }
  }

  const readJson = (bytes: Buffer, type: BodyType): Reading | WireFault => {
    const json = readJsonBody(bytes, type.charset, limits)
    if (json instanceof WireFault) return json
    const { text, isUtf8, entries = hasBodySchema ? [] : undefined } = json
    if (entries === undefined) return NOT_AN_OBJECT
    if (text === '') return { entries, body: undefined }
    if (appParses(type) && (hasBodySchema || !POISON.test(text)))
      return { entries, replay: isUtf8 ? bytes : Buffer.from(text) }
    return { entries, body: JSON.parse(text, withoutPoison) }
  }

  return function readArgsBody(request, reply, payload, done) {
    const { headers } = request
    if (!takesBody(request.method)) return done()
    const declaredLength = Number(headers['content-length'])
    const type = readBodyType(headers['content-type'])

    const finish = (reading: Reading | WireFault): void => {
      if (reading instanceof WireFault) {
        discardRest(request, payload)
        refuse(request, reply, [faultProblem(reading, 'form')], settings, linkTo(route, request), done)
        return
      }
      if (reading.entries.length > 0) (request as ArgsRequest)[FORM] = reading.entries
      if ('replay' in reading) done(null, replayOf(reading.replay, declaredLength))
      else {
        request.body = reading.body
        withoutParser(request, done)
      }
    }
    // These run from stream events, where a throw would end the process.
    const guarded =
      <T>(read: (result: T) => Reading | WireFault) =>
      (result: T | WireFault): void => {
        try {
          finish(result instanceof WireFault ? result : read(result))
        } catch (error) {
          done(error as Error)
        }
      }

    if (type === undefined && hasBodySchema) return done()
    // Neither HTTP/2 nor a stream given to `inject` announces a length, so only reading tells what there is.
    const isAnnounced =
      declaredLength > 0 || (headers['content-type'] ?? headers['transfer-encoding']) !== undefined
    if (!isAnnounced && request.raw.httpVersionMajor !== 2) return done()
    if (declaredLength === 0) return finish({ entries: [], body: undefined })
    if (payload === request.raw && (headers['content-encoding'] ?? 'identity') !== 'identity')
      return finish(COMPRESSED)
    if (type === undefined) {
      const unlessEmpty = guarded<Buffer>(() => ({ entries: [], body: undefined }))
      readWhole(payload, declaredLength, 0, (result) =>
        unlessEmpty(result instanceof WireFault ? UNSUPPORTED : result),
      )
    } else if (type.kind === 'multipart') {
      readMultipart(
        payload,
        declaredLength,
        type,
        limits,
        bodyLimit,
        guarded<Entry[]>((entries) => ({ entries, body: toBody(entries) })),
      )
    } else {
      readWhole(
        payload,
        declaredLength,
        bodyLimit,
        guarded<Buffer>((bytes) => (type.kind === 'json' ? readJson : readUrlencoded)(bytes, type)),
      )
    }
  }
}
