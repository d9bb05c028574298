import { unescape as decodeLossily } from 'node:querystring'
import { CONCEALED } from '../../checkers/core/wording.js'
import type { Source } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { beforeSecretName, isSecretKey } from '../../param/describe/tree.js'
import { keysOf, sourcesOn } from '../../param/intake/key-index.js'
import { decodeComponent } from '../../wire/percent.js'
import { endOfPath, ORIGIN, usesSemicolon } from '../request/gather.js'
import { type ArgsRoute, PATH_PARAMETER } from '../routes/route.js'

function segmentsOf(path: string): string[] {
  return path.toLowerCase().split('/').filter(Boolean)
}

/** A key as a URL has it, but with its brackets left readable. */
function encodeKey(key: string): string {
  return key.toWellFormed().replace(/[^[\]]+/g, encodeURIComponent)
}

/** Where a route's secrets stand in a request, and the parts of a request without them. */
export class RouteSecrets {
  readonly #route: ArgsRoute
  readonly #keys: readonly string[]
  readonly #sources: ReadonlySet<Source>
  readonly #semicolon: boolean
  #segments: readonly string[] | undefined

  /** Nothing for a route that has no secret. */
  static of(route: ArgsRoute): RouteSecrets | undefined {
    return route.compiled.members.some(({ declaration }) => holdsSecret(declaration))
      ? new RouteSecrets(route)
      : undefined
  }

  private constructor(route: ArgsRoute) {
    const secrets = route.compiled.members.map((member) => member.declaration).filter(holdsSecret)
    this.#route = route
    this.#keys = secrets.flatMap(keysOf)
    this.#sources = new Set(secrets.flatMap((declaration) => sourcesOn(route.shape, declaration)))
    this.#semicolon = usesSemicolon(route.instance)
  }

  /** A secret that is sent where the route does not read it is still a secret, so the source plays no part. */
  #isSecret(key: string): boolean {
    return isSecretKey(this.#route.compiled, key)
  }

  /** A key with the name of a secret entry concealed, and all steps after it; nothing if it has no such name. */
  #withoutName(key: string): string | undefined {
    const start = beforeSecretName(this.#route.compiled, key)
    return start === undefined ? undefined : `${start}[${CONCEALED}]`
  }

  /** Whether a URL may be the route's. It allows all that a router's options could, since a wrong yes only hides more. */
  mayServe(url: string): boolean {
    const end = endOfPath(url, this.#semicolon)
    const sent = segmentsOf((end === -1 ? url : url.slice(0, end)).replace(ORIGIN, ''))
    const { url: pattern } = this.#route
    // In place of a parameter stands a "?", which no fixed text of a path can hold.
    this.#segments ??= segmentsOf(pattern.replace(PATH_PARAMETER, (all) => (all === '::' ? ':' : '?')))
    const decoded = (text = ''): string => (decodeComponent(text) ?? text).toLowerCase()
    return (
      (sent.length <= this.#segments.length || pattern.endsWith('*')) &&
      this.#segments.every((segment, at) => segment.includes('?') || decoded(segment) === decoded(sent[at]))
    )
  }

  /** With a secret in the path, the route's pattern stands in place of the path. */
  url(url: string): string {
    const end = endOfPath(url, this.#semicolon)
    const pattern = (): string =>
      this.#route.url.replace(PATH_PARAMETER, (all, name = all) => (this.#isSecret(name) ? CONCEALED : all))
    const path = this.#sources.has('path') ? pattern() : end === -1 ? url : url.slice(0, end)
    return end === -1 ? path : path + url[end] + this.#pairs(url.slice(end + 1))
  }

  #pairs(text: string): string {
    const conceal = (pair: string): string => {
      const [raw = ''] = pair.split('=', 1)
      const key = decodeLossily(raw.replaceAll('+', ' '))
      if (!this.#isSecret(key)) return pair
      const shown = this.#withoutName(key)
      return (shown === undefined ? raw : encodeKey(shown)) + (pair === raw ? '' : `=${CONCEALED}`)
    }
    return text.split('&').map(conceal).join('&')
  }

  /** A copy of a parsed query, path, body or set of cookies. `key` is the bracket name of a nested value. */
  fields(value: unknown, key = '', depth = 0): unknown {
    if ((key !== '' && this.#isSecret(key)) || depth > 64) return CONCEALED
    if (typeof value !== 'object' || value === null || value instanceof Blob) return value
    if (ArrayBuffer.isView(value)) return CONCEALED
    const inner = (name: string | number, member: unknown): unknown =>
      this.fields(member, key === '' ? `${name}` : `${key}[${name}]`, depth + 1)
    if (Array.isArray(value)) return value.map((item, at) => inner(at, item))
    const members = Object.entries(value).map(([name, member]) => {
      // Fastify's query parser leaves a key as it was sent if its escapes are malformed.
      const secret = key === '' ? [name, decodeLossily(name)].find((one) => this.#isSecret(one)) : undefined
      return secret === undefined
        ? [name, inner(name, member)]
        : [this.#withoutName(secret) ?? name, CONCEALED]
    })
    return Object.fromEntries(members)
  }

  /** A copy of a parsed path. The route that answers a preflight has a secret segment under a name of its own. */
  params(params: unknown): unknown {
    if (!this.#sources.has('path') || typeof params !== 'object' || params === null)
      return this.fields(params)
    const isShown = (name: string): boolean => this.#route.shape.pathKeys.includes(name) && name !== '*'
    return Object.fromEntries(
      Object.entries(params).map(([name, value]) => [
        name,
        isShown(name) ? this.fields(value, name) : CONCEALED,
      ]),
    )
  }

  /** A body that the app's parser left as text, or as a stream or other object of a class, is concealed whole. */
  body(body: unknown): unknown {
    if (body === undefined || body === null) return body
    const isData =
      typeof body === 'object' &&
      (Array.isArray(body) || [Object, undefined].includes(Object.getPrototypeOf(body)?.constructor))
    return isData && !this.#sources.has('body') ? this.fields(body) : CONCEALED
  }

  /** A header's value as it may be logged. */
  header(name: string, value: unknown): unknown {
    const lower = name.toLowerCase()
    if (lower === ':path' && typeof value === 'string') return this.url(value)
    const isSecret =
      lower === 'cookie' ? this.#sources.has('cookie') : this.#keys.some((key) => key.toLowerCase() === lower)
    return isSecret ? CONCEALED : value
  }
}
