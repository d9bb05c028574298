import type { FastifyBaseLogger, FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { RouteSecrets } from './secrets.js'

// The secrets are taken out before a logger sees them, so this holds for any logger and any serializer.

type Raw = FastifyRequest['raw'] & { readonly originalUrl?: string }
type Factory = NonNullable<RouteOptions['childLoggerFactory']>

/** An object that reads as `original` does, but for the members in `changes`, which are worked out on use. */
function viewOf<T extends object>(original: T, changes: Record<string, () => unknown>): T {
  const view = Object.create(original)
  for (const [name, get] of Object.entries(changes))
    if (name in original) Object.defineProperty(view, name, { get, enumerable: true })
  return view
}

function concealHeaders(headers: object, secrets: RouteSecrets): object {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name, secrets.header(name, value)]),
  )
}

function rawView(raw: Raw, secrets: RouteSecrets): Raw {
  return viewOf(raw, {
    url: () => raw.url && secrets.url(raw.url),
    originalUrl: () => raw.originalUrl && secrets.url(raw.originalUrl),
    headers: () => concealHeaders(raw.headers, secrets),
    rawHeaders: () =>
      raw.rawHeaders.map((text, at, all) => (at % 2 ? secrets.header(`${all[at - 1]}`, text) : text)),
    query: () => secrets.fields(Reflect.get(raw, 'query')),
    body: () => secrets.body(Reflect.get(raw, 'body')),
  })
}

function requestView(request: FastifyRequest, secrets: RouteSecrets): FastifyRequest {
  return viewOf(request, {
    raw: () => rawView(request.raw, secrets),
    url: () => secrets.url(request.url),
    originalUrl: () => secrets.url(request.originalUrl),
    headers: () => concealHeaders(request.headers, secrets),
    query: () => secrets.fields(request.query),
    params: () => secrets.params(request.params),
    cookies: () => secrets.fields(Reflect.get(request, 'cookies')),
    body: () => secrets.body(request.body),
  })
}

function replyView(reply: FastifyReply, secrets: RouteSecrets): FastifyReply {
  return viewOf(reply, {
    request: () => requestView(reply.request, secrets),
    raw: () => viewOf(reply.raw, { req: () => rawView(reply.request.raw, secrets) }),
  })
}

/** Gives a function that takes the secrets out of one argument of a call to a request's logger. */
function concealer(raw: Raw, secrets: RouteSecrets): (argument: unknown) => unknown {
  const sent = raw.url
  // Fastify quotes the URL in its warnings about a reply that was sent twice.
  const inText = (text: string): string =>
    [sent, raw.url, raw.originalUrl].reduce<string>(
      (rest, url) => (url && rest.includes(url) ? rest.replaceAll(url, () => secrets.url(url)) : rest),
      text,
    )
  const inError = (error: Error): Error => {
    if (typeof error.message !== 'string' || inText(error.message) === error.message) return error
    const own = (text: string): PropertyDescriptor => ({
      value: inText(text),
      writable: true,
      configurable: true,
    })
    return Object.create(Object.getPrototypeOf(error), {
      ...Object.getOwnPropertyDescriptors(error),
      message: own(error.message),
      stack: own(error.stack ?? ''),
    })
  }
  const inValue = (value: unknown): unknown => {
    if (typeof value === 'string') return inText(value)
    if (typeof value !== 'object' || value === null) return value
    if (value instanceof Error) return inError(value)
    // Where two routes' secrets apply, the second gets a view that the first has made.
    if ('rawHeaders' in value && 'url' in value) return rawView(value as Raw, secrets)
    if ('routeOptions' in value && 'query' in value && 'raw' in value)
      return requestView(value as FastifyRequest, secrets)
    return 'request' in value && 'raw' in value && 'send' in value
      ? replyView(value as FastifyReply, secrets)
      : value
  }
  return (argument) => {
    const isRecord =
      typeof argument === 'object' &&
      argument !== null &&
      Object.getPrototypeOf(argument) === Object.prototype
    if (!isRecord) return inValue(argument)
    const copy: Record<string, unknown> = { ...argument }
    for (const name of Object.keys(copy)) copy[name] = inValue(copy[name])
    return copy
  }
}

function concealing(logger: FastifyBaseLogger, conceal: (argument: unknown) => unknown): FastifyBaseLogger {
  return new Proxy(logger, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name)
      if (typeof member !== 'function' || name === 'constructor') return member
      // Any method may write, since an app can add levels of its own.
      if (name !== 'child') return (...args: unknown[]) => member.apply(target, args.map(conceal))
      return (bindings: unknown, options: unknown) =>
        concealing(member.call(target, conceal(bindings), options), conceal)
    },
    set: (target, name, value) => Reflect.set(target, name, value),
  })
}

/** Keeps the secrets of each request to a route out of what is written through `request.log` and `reply.log`. */
export function concealInLog(
  options: RouteOptions,
  scope: FastifyInstance,
  secretsOf: (raw: Raw) => readonly RouteSecrets[],
): void {
  const factory = (options.childLoggerFactory ?? scope.childLoggerFactory) as Factory
  options.childLoggerFactory = function (logger, bindings, childOptions, raw) {
    const make = ([secrets, ...others]: readonly RouteSecrets[], seen: Raw): FastifyBaseLogger =>
      secrets === undefined
        ? factory.call(this, logger, bindings, childOptions, seen)
        : concealing(make(others, rawView(seen, secrets)), concealer(seen, secrets))
    return make(secretsOf(raw), raw)
  }
}
