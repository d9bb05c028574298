import type { Buffer } from 'node:buffer'
import type { Readable } from 'node:stream'
import type { errorCodes, FastifyInstance, FastifyRequest } from 'fastify'
import { BODY_TYPES } from '../../wire/body.js'
import { buffersStrings, type Parser, parsersOf } from '../internals.js'
import { type ArgsRequest, PENDING, type PendingBody } from '../request/state.js'
import { collectBody } from './collect.js'

/** Ends a content-type parser's work. */
export type Parsed = (error: Error | null, body?: unknown) => void

/** Fastify's JSON parser, in callback style. */
export type JsonParser = (request: FastifyRequest, text: string, done: Parsed) => void

/** A pending body that waits for one of the plugin's parsers. */
export interface AwaitedBody extends PendingBody {
  readonly awaits?: 'json' | 'fallback'
  fromBytes(bytes: Buffer, done: Parsed): void
  fromStream(payload: Readable, done: Parsed): void
}

/** The content-type parsers of a scope, once the plugin's two are among them. */
export interface BodyParsers {
  /** Which parser Fastify runs for a Content-Type header: one of the plugin's, or the app's. */
  choose(header: string): 'json' | 'fallback' | Parser
  /** Whether the parser for a header stands in for a stock one, and can leave a file's stream to its route. */
  canStream(header: string): boolean
  /** Puts parsers that take a stream in place of the stock ones, for a route whose body is one file. */
  streamStockTypes(): void
  /** Fastify's stock JSON parser, with the app's settings for prototype poisoning. */
  readonly stockJson: JsonParser
  /** The same, but it leaves out what that would refuse. */
  readonly lenientJson: JsonParser
}

type BytesParser = (request: FastifyRequest, bytes: Buffer, done: Parsed) => void

const parsersByScope = new WeakMap<FastifyInstance, BodyParsers>()

function awaitedBody(request: FastifyRequest, parser: AwaitedBody['awaits']): AwaitedBody | undefined {
  const pending = (request as ArgsRequest)[PENDING] as AwaitedBody | undefined
  return pending?.awaits === parser ? pending : undefined
}

/**
 * Adds two parsers to a scope that has a route which reads a body: one in place of the stock JSON parser, so
 * that JSON is parsed once, and one for types that have none. For other routes they do what Fastify would.
 * It must be called when the app starts, so that neither is in the way of a parser that the app adds.
 */
export function bodyParsersOf(scope: FastifyInstance, errors: typeof errorCodes): BodyParsers {
  const known = parsersByScope.get(scope)
  if (known !== undefined) return known
  const { choose, types, hasStockJson, stockText } = parsersOf(scope)
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = scope.initialConfig
  const stockJson = scope.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning) as JsonParser
  const lenientJson = scope.getDefaultJsonParser(
    onProtoPoisoning === 'ignore' ? 'ignore' : 'remove',
    onConstructorPoisoning === 'ignore' ? 'ignore' : 'remove',
  ) as JsonParser

  const json: BytesParser = (request, bytes, done) => {
    const body = awaitedBody(request, 'json')
    if (body === undefined) stockJson(request, bytes.toString(), done)
    else body.fromBytes(bytes, done)
  }
  const fallback = (request: FastifyRequest, payload: Readable, done: Parsed): void => {
    const body = awaitedBody(request, 'fallback')
    if (body !== undefined) body.fromStream(payload, done)
    else if (request.is404) done(null)
    else {
      // Only early Fastify 5 names the type in its message.
      const UnsupportedType = errors.FST_ERR_CTP_INVALID_MEDIA_TYPE
      const error = new UnsupportedType()
      const type = request.headers['content-type']
      done(error.message.includes('%s') ? new UnsupportedType(type) : error)
    }
  }

  const streaming =
    (parse: BytesParser): typeof fallback =>
    (request, payload, done) => {
      const file = awaitedBody(request, 'fallback')
      if (file !== undefined) file.fromStream(payload, done)
      else collectBody(request, payload, errors, parse, done)
    }
  const streamedJson = streaming(json)
  const streamedText = streaming((_request, bytes, done) => done(null, bytes.toString()))

  // Early Fastify 5 matches by prefix and prefers the parser added last, so ours would hide one for `application/json; version=2`.
  const wouldHide = (name: string): boolean =>
    types.some(
      (type) => type.split(/[; ]/)[0] === name && type !== name && choose(`${type}; a=b`) !== choose(name),
    )
  const replacesJson = hasStockJson && !wouldHide(BODY_TYPES.json)
  const replacesText = stockText !== undefined && !wouldHide('text/plain')
  let isStreaming = false

  if (replacesJson && buffersStrings(scope))
    scope.addContentTypeParser(BODY_TYPES.json, { parseAs: 'buffer' }, json)
  else if (replacesJson) scope.addContentTypeParser(BODY_TYPES.json, streamedJson)
  if (!types.includes('')) {
    scope.addContentTypeParser('*', fallback)
    // Fastify caches its choice of a named parser, but not of '*'. A name would outrank the app's patterns.
    if (!types.some((type) => type.startsWith('/') || type.startsWith(BODY_TYPES.urlencoded)))
      scope.addContentTypeParser(BODY_TYPES.urlencoded, fallback)
  }

  const parsers: BodyParsers = {
    choose(header) {
      const parser = choose(header)
      if (parser === undefined || parser.fn === fallback) return 'fallback'
      if (parser.fn === streamedText) return stockText as Parser
      return parser.fn === json || parser.fn === streamedJson ? 'json' : parser
    },
    canStream(header) {
      const parse = choose(header)?.fn
      return parse === streamedJson || parse === streamedText
    },
    streamStockTypes() {
      if (isStreaming) return
      isStreaming = true
      if (replacesText) scope.addContentTypeParser('text/plain', streamedText)
      if (!replacesJson) return
      scope.removeContentTypeParser(BODY_TYPES.json)
      scope.addContentTypeParser(BODY_TYPES.json, streamedJson)
    },
    stockJson,
    lenientJson,
  }
  parsersByScope.set(scope, parsers)
  return parsers
}
