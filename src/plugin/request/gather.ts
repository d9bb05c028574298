import type { FastifyInstance, FastifyRequest } from 'fastify'
import { BAD_ENCODING } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { Input } from '../../param/run/input.js'
import type { QueryParser, SortedQuery } from '../../param/run/query-parser.js'
import { SortedJson } from '../../param/run/sorted-json.js'
import { decodeHeaderText } from '../../wire/charset.js'
import { readCookies } from '../../wire/cookies.js'
import { type Entry, Upload } from '../../wire/entry.js'
import { escapeRawBytes } from '../../wire/percent.js'
import type { ArgsRoute } from '../routes/route.js'
import { uncoerced } from '../routes/uncoerced.js'
import { type ArgsRequest, FORM, type SentBody } from './state.js'

/** Whether the app's router also starts the query at a semicolon. */
export function usesSemicolon({ initialConfig }: FastifyInstance): boolean {
  const config = initialConfig as {
    useSemicolonDelimiter?: boolean
    routerOptions?: { useSemicolonDelimiter?: boolean }
  }
  return config.routerOptions?.useSemicolonDelimiter === true || config.useSemicolonDelimiter === true
}

/** The scheme and host that a request to a proxy has before its path. */
export const ORIGIN: RegExp = /^\w+:\/\/[^/?#]*/

/** The position of the character at which the router starts a URL's query, or -1. A "#" starts it too. */
export function endOfPath(url: string, semicolon: boolean): number {
  const end = earlier(url.indexOf('?'), url.indexOf('#'))
  return semicolon ? earlier(end, url.indexOf(';', ORIGIN.exec(url)?.[0].length)) : end
}

function earlier(one: number, other: number): number {
  return other === -1 || (one !== -1 && one < other) ? one : other
}

/**
 * The URL with the query as it was sent. @fastify/express percent-decodes `url` and keeps the original
 * in `originalUrl`, which is also where `rewriteUrl` leaves a URL that no longer counts.
 */
function urlOf({ raw }: FastifyRequest, semicolon: boolean): string {
  const { url, originalUrl } = raw as { url: string; originalUrl?: string }
  if (originalUrl === undefined || originalUrl === url) return url
  const end = endOfPath(originalUrl, semicolon)
  try {
    const isDecoded = end !== -1 && url.slice(endOfPath(url, semicolon)) === decodeURI(originalUrl.slice(end))
    return isDecoded ? originalUrl : url
  } catch {
    return url
  }
}

/** Raw bytes in a URL arrive as Latin-1. Anything beyond that is text from the app's rewriteUrl. */
function withBytesEscaped(query: string): string {
  return /[\u0100-\uffff]/.test(query) ? query : escapeRawBytes(query)
}

function takeQuery(input: Input, url: string, semicolon: boolean): void {
  const end = endOfPath(url, semicolon)
  if (end !== -1) input.takeQuery(url, end + 1, withBytesEscaped)
}

function takeBody(input: Input, body: SentBody, { wholeBody, readsForm }: ArgsRoute): void {
  if (body instanceof SortedJson) input.takeJson(body)
  else if (body instanceof Upload) input.takeBody(body)
  else if (wholeBody?.type.upload) input.takeBody((body as readonly Entry[])[0]?.[1] as Upload)
  else {
    if (wholeBody !== undefined) input.takeBody(body)
    // A variant may have the whole body in one branch, and fields in another.
    if (!readsForm) return
    if (!(body instanceof JsonSource)) input.takeForm(body)
    else if (body.kind === 'object') input.takeJson(body)
  }
}

/** A header's lines. Node joins repeated ones; they are taken apart unless a hook has set the header. */
function linesOf(request: FastifyRequest, name: string, value: unknown): unknown[] {
  if (typeof value !== 'string' || !value.includes(', ')) return [value].flat()
  const { rawHeaders = [] } = request.raw
  const lines = rawHeaders.filter((_, at) => at % 2 === 1 && rawHeaders[at - 1]?.toLowerCase() === name)
  return lines.join(', ') === value ? lines : [value]
}

/** Gives a request's URL to its route's parser, unless it has a form. */
export function parseUrl(
  request: ArgsRequest,
  { readsBody, shape }: ArgsRoute,
  parser: QueryParser,
  limits: Limits,
  semicolon: boolean,
): SortedQuery | undefined {
  if (readsBody && request[FORM] !== undefined) return undefined
  const url = urlOf(request, semicolon)
  const path = shape.pathKeys.length === 0 ? undefined : uncoerced(request, 'params', shape.pathKeys)
  return parser(url, endOfPath(url, semicolon) + 1 || url.length, path, limits)
}

/** Sorts a request's path, query, form, headers and cookies by the route's parameters. */
export function gather(request: ArgsRequest, route: ArgsRoute, limits: Limits, semicolon: boolean): Input {
  const { keyIndex, compiled } = route
  const { path, query, header, cookie } = keyIndex.keys
  const input = new Input(keyIndex, limits, compiled.strict)
  // The app may have swapped the query parser, and Fastify's own hands on bad escapes: the URL is the truth.
  if (query !== undefined || compiled.strict) takeQuery(input, urlOf(request, semicolon), semicolon)
  const form = request[FORM]
  if (form !== undefined) takeBody(input, form, route)
  if (path !== undefined) {
    const params = uncoerced(request, 'params', route.shape.pathKeys)
    for (const [key, member] of path) {
      if (Object.hasOwn(params, key) && params[key] !== undefined)
        input.take(member, key, params[key], 'path')
    }
  }
  if (header !== undefined) {
    const headers = uncoerced(request, 'headers', header.keys())
    for (const [name, member] of header) {
      if (!Object.hasOwn(headers, name)) continue
      const { key, aliases } = member.declaration
      const declared = aliases.find((alias) => alias.toLowerCase() === name) ?? key
      for (const line of linesOf(request, name, headers[name])) {
        input.take(
          member,
          declared,
          typeof line === 'string' ? (decodeHeaderText(line) ?? BAD_ENCODING) : line,
          'header',
        )
      }
    }
  }
  if (cookie !== undefined) input.takeEntries(readCookies(request.headers.cookie ?? ''), 'cookie')
  return input
}
