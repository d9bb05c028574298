import type { FastifyInstance, FastifyRequest } from 'fastify'
import { BAD_ENCODING } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import { type Member, NONE } from '../../param/declare/declaration.js'
import type { KeyIndex } from '../../param/intake/key-index.js'
import { Members, type Sent, sentFrom } from '../../param/intake/sent.js'
import type { AnyReceived } from '../../param/reader.js'
import { decodeHeaderText } from '../../wire/charset.js'
import { readCookies } from '../../wire/cookies.js'
import { type Entry, Upload } from '../../wire/entry.js'
import { escapeRawBytes } from '../../wire/percent.js'
import type { ArgsRoute } from '../routes/route.js'
import { encodedSegment } from './encoded-segment.js'
import { type ArgsRequest, FORM, type SentBody } from './state.js'
import { uncoerced } from './uncoerced.js'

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

/** The path as it was sent. */
function pathOf({ url }: FastifyRequest, semicolon: boolean): string {
  const end = endOfPath(url, semicolon)
  return (end === -1 ? url : url.slice(0, end)).replace(ORIGIN, '')
}

/** Raw bytes in a URL arrive as Latin-1. Anything beyond that is text from the app's rewriteUrl. */
function withBytesEscaped(query: string): string {
  return /[\u0100-\uffff]/.test(query) ? query : escapeRawBytes(query)
}

/** A body as the parameter that is the whole of it takes it. */
function wholeOf(body: SentBody, { wholeBody }: ArgsRoute): unknown {
  if (!Array.isArray(body)) return body
  return wholeBody?.type.upload ? (body as readonly Entry[])[0]?.[1] : new Members(body)
}

/** A body's fields, if it has any. A variant may have the whole body in one branch, and fields in another. */
function formOf(body: SentBody, { wholeBody, readsForm }: ArgsRoute): AnyReceived['form'] {
  const hasFields = body instanceof JsonSource ? body.kind === 'object' : !(body instanceof Upload)
  return hasFields && readsForm && !wholeBody?.type.upload ? (body as AnyReceived['form']) : undefined
}

/** A header's lines. Node joins repeated ones; they are taken apart unless a hook has set the header. */
function linesOf(request: FastifyRequest, name: string, value: unknown): unknown[] {
  if (typeof value !== 'string' || !value.includes(', ')) return [value].flat()
  const { rawHeaders = [] } = request.raw
  const lines = rawHeaders.filter((_, at) => at % 2 === 1 && rawHeaders[at - 1]?.toLowerCase() === name)
  return lines.join(', ') === value ? lines : [value]
}

function addHeaders(all: Sent[], request: ArgsRequest, wanted: ReadonlyMap<string, Member>): void {
  const headers = uncoerced(request, 'headers', wanted.keys())
  for (const [name, { declaration }] of wanted) {
    if (!Object.hasOwn(headers, name)) continue
    const key = declaration.aliases.find((alias) => alias.toLowerCase() === name) ?? declaration.key
    for (const line of linesOf(request, name, headers[name])) {
      const value = typeof line === 'string' ? (decodeHeaderText(line) ?? BAD_ENCODING) : line
      all.push({ value, source: 'header', key, rest: '' })
    }
  }
}

/** The whole body, the path's segments, the headers and the cookies, as far as the route reads them. */
function othersOf(
  request: ArgsRequest,
  route: ArgsRoute,
  keyIndex: KeyIndex,
  body: SentBody | undefined,
  semicolon: boolean,
): readonly Sent[] {
  const { path, header, cookie } = keyIndex.keys
  if ((path ?? header ?? cookie ?? route.wholeBody) === undefined) return NONE
  const all: Sent[] = []
  if (body !== undefined && route.wholeBody !== undefined)
    all.push({ value: wholeOf(body, route), source: 'body', key: '', rest: '' })
  if (path !== undefined) {
    const params = uncoerced(request, 'params', route.shape.pathKeys)
    for (const key of path.keys()) {
      const value = Object.hasOwn(params, key) ? params[key] : undefined
      const encoded =
        typeof value === 'string' && keyIndex.separators.length > 0 && request.url.includes('%')
          ? encodedSegment(pathOf(request, semicolon), route.url, key, value, keyIndex.separators)
          : undefined
      if (value !== undefined) all.push({ value, source: 'path', key, rest: '', encoded })
    }
  }
  if (header !== undefined) addHeaders(all, request, header)
  return cookie === undefined
    ? all
    : all.concat(sentFrom(readCookies(request.headers.cookie ?? '', keyIndex.separators), 'cookie'))
}

/** What a request has brought for a route's parameters. It outlasts later changes to the request. */
export function gather(
  request: ArgsRequest,
  route: ArgsRoute,
  keyIndex: KeyIndex,
  semicolon: boolean,
): AnyReceived {
  // The app may have swapped the query parser, and Fastify's own hands on bad escapes: the URL is the truth.
  const url = keyIndex.keys.query !== undefined || keyIndex.set.strict ? urlOf(request, semicolon) : ''
  const body = route.readsBody ? request[FORM] : undefined
  return {
    url,
    queryAt: endOfPath(url, semicolon) + 1 || url.length,
    respell: withBytesEscaped,
    form: body && formOf(body, route),
    others: othersOf(request, route, keyIndex, body, semicolon),
  }
}
