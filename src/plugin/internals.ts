import type { FastifyInstance, FastifyRequest } from 'fastify'
import { DeclarationError } from '../errors/declaration-error.js'

// All that the plugin needs of Fastify beyond its documented API. Nothing here is written to, and
// test/plugin/internals.test.ts pins each assumption.

/** A content-type parser as Fastify stores it. */
export interface Parser {
  readonly fn: unknown
  readonly asString: boolean
  readonly asBuffer: boolean
  readonly bodyLimit: number
}

/** The content-type parsers of one scope. */
export interface ParserTable {
  /** The parser that Fastify would run for a Content-Type header. */
  choose(header: string): Parser | undefined
  /** The media types and patterns that have a parser. That of `'*'` is the empty string. */
  readonly types: readonly string[]
  /** Whether `application/json` still has the parser that Fastify came with. */
  readonly hasStockJson: boolean
  /** The parser of `text/plain`, if it is still the one that Fastify came with. */
  readonly stockText: Parser | undefined
}

/** The error for a Fastify release that does not work as this file expects. */
export function unexpectedFastify({ version }: FastifyInstance, what: string): DeclarationError {
  const cause = `fastify-param cannot check routes safely on Fastify ${version}, because ${what}; upgrade fastify-param, or use an earlier Fastify 5`
  return new DeclarationError('FST_PARAM_BAD_FASTIFY', undefined, cause)
}

/** Fastify's symbols are not registered, and a bundle has no file to import them from, so they are found by description. */
function slot(owner: object | undefined, name: string): unknown {
  const key = Object.getOwnPropertySymbols(owner ?? {}).find((one) => one.description === `fastify.${name}`)
  return key && Reflect.get(owner as object, key)
}

/** A scope and those above it, up to the app. Fastify makes each scope inherit from its parent. */
export function lineage(scope: FastifyInstance): FastifyInstance[] {
  const parent = Object.getPrototypeOf(scope)
  return parent === Object.prototype || parent === null ? [scope] : [scope, ...lineage(parent)]
}

/** The app that a scope is part of. */
export function appOf(scope: FastifyInstance): FastifyInstance {
  return lineage(scope).at(-1) as FastifyInstance
}

/** A scope and all that exist below it. */
export function descendants(scope: FastifyInstance): FastifyInstance[] {
  const children = slot(scope, 'children')
  if (!Array.isArray(children)) throw unexpectedFastify(scope, 'its scopes cannot be listed')
  return [scope, ...children.flatMap(descendants)]
}

const routeHooks = new WeakMap<FastifyInstance, readonly object[]>()

/** A scope's live list of `onRoute` hooks. Fastify also runs one that is added while it goes through the list. */
export function onRouteHooksOf(scope: FastifyInstance): readonly object[] {
  const known = routeHooks.get(scope)
  if (known !== undefined) return known
  const hooks = (slot(scope, 'hooks') as { onRoute?: unknown } | undefined)?.onRoute
  if (!Array.isArray(hooks)) throw unexpectedFastify(scope, 'its onRoute hooks cannot be listed')
  routeHooks.set(scope, hooks)
  return hooks
}

/** The live set of the methods whose body Fastify reads, which `addHttpMethod` changes. */
export function methodsWithBody(scope: FastifyInstance): ReadonlySet<string> {
  const methods = slot(appOf(scope), 'acceptedHTTPMethods') as { bodywith?: unknown } | undefined
  if (!(methods?.bodywith instanceof Set))
    throw unexpectedFastify(scope, 'the methods that have a body cannot be listed')
  return methods.bodywith
}

/** A scope's hooks that run before a handler, with those that it inherits. */
export function requestHooksOf(scope: FastifyInstance): readonly unknown[] {
  const hooks = slot(scope, 'hooks') as Readonly<Record<string, unknown>> | undefined
  const lists = ['onRequest', 'preParsing', 'preValidation', 'preHandler'].map((stage) => hooks?.[stage])
  if (!lists.every(Array.isArray)) throw unexpectedFastify(scope, 'its request hooks cannot be listed')
  return lists.flat()
}

/** A scope's parsers. `hasContentTypeParser` sees neither `'*'` nor what a pattern matches, nor whose parser it is. */
export function parsersOf(scope: FastifyInstance): ParserTable {
  const table = slot(scope, 'contentTypeParser') as
    | {
        customParsers?: unknown
        getParser?(header: string): Parser | undefined
        /** Whether adding a parser for a type would be refused, which it is not over a stock one. */
        existingParser?(type: string): boolean
      }
    | undefined
  const stock = slot(table, 'defaultJSONParse')
  const parsers = table?.customParsers
  const isParser = ({ fn, asString, asBuffer }: Parser): boolean =>
    typeof fn === 'function' && typeof asString === 'boolean' && typeof asBuffer === 'boolean'
  const isKnown = parsers instanceof Map && [...parsers.values()].every(isParser)
  if (!isKnown || typeof stock !== 'function' || typeof table?.getParser !== 'function')
    throw unexpectedFastify(scope, 'its content-type parsers cannot be read')
  // `getParser` caches what it finds, which would change its answer to Fastify for some odd headers.
  let spelling = ''
  const note = (key: string): void => {
    spelling = key
  }
  const find = table.getParser.bind(Object.create(table, { cache: { value: { get: note, set() {} } } }))
  return {
    // Fastify looks up its own spelling of a header, which the cache is asked for last. With an escaped quote, that finds another parser.
    choose(header) {
      note(header)
      const parser = find(header)
      return spelling === header ? parser : find(spelling)
    },
    types: [...parsers.keys()],
    hasStockJson: parsers.get('application/json')?.fn === stock,
    stockText: table.existingParser?.('text/plain') === false ? parsers.get('text/plain') : undefined,
  }
}

/**
 * Whether `parseAs: 'buffer'` is known to bear a `preParsing` stream that gives strings. In early Fastify 5
 * such a stream ends the process, although the stock JSON parser takes it.
 */
export function buffersStrings({ version }: FastifyInstance): boolean {
  const [, minor = 0, patch = 0] = version.split(/[.-]/).map(Number)
  return minor > 12 || (minor === 12 && patch >= 10)
}

/**
 * Whether the app has an error handler for a request's route. Fastify fixes it when the route loads, and
 * each inherits from the one before it, down to the stock one. In doubt the answer is no, which hides more.
 */
export function hasOwnErrorHandler(request: FastifyRequest): boolean {
  const handler = (slot(request, 'context') as { errorHandler?: object } | undefined)?.errorHandler
  return typeof Object.getPrototypeOf(handler ?? {})?.func === 'function'
}
