import { CONCEALED } from '../../checkers/core/wording.js'
import type { Source } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { isSecretKey } from '../../param/describe/tree.js'
import { keysOf, sourcesOn } from '../../param/run/key-index.js'
import { decodeComponent } from '../../wire/percent.js'
import { endOfPath, usesSemicolon } from '../request/gather.js'
import { type ArgsRoute, PATH_PARAMETER } from '../routes/route.js'

/** Where a route's secrets stand in a request, and the parts of a request without them. */
export class RouteSecrets {
  readonly #route: ArgsRoute
  readonly #keys: readonly string[]
  readonly #sources: ReadonlySet<Source>
  readonly #semicolon: boolean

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
      return pair !== raw && this.#isSecret(decodeComponent(raw) ?? raw) ? `${raw}=${CONCEALED}` : pair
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
    return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, inner(name, member)]))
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
