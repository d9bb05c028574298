import { CONCEALED } from '../../checkers/core/wording.js'
import { keysOf, sourcesOn } from '../../param/run/key-index.js'
import { decodeComponent } from '../../wire/percent.js'
import { type ArgsRoute, PATH_PARAMETER } from '../routes/route.js'
import { endOfPath, usesSemicolon } from './gather.js'

type Serializer = (request: unknown) => unknown

function redactQuery(query: string, keys: readonly string[]): string {
  const redactPair = (pair: string): string => {
    const [raw = ''] = pair.split('=', 1)
    const key = decodeComponent(raw) ?? raw
    return pair !== raw && keys.some((secret) => key === secret || key.startsWith(`${secret}[`))
      ? `${raw}=${CONCEALED}`
      : pair
  }
  return query.split('&').map(redactPair).join('&')
}

/**
 * Keeps secrets out of the URL in Fastify's request log, by wrapping the route's `req` serializer.
 * With a secret in the path, the route's pattern is logged in place of the path.
 */
export function redactLog(route: ArgsRoute): void {
  const secrets = route.compiled.members
    .map((member) => member.declaration)
    .filter((declaration) => declaration.secret)
  if (secrets.length === 0) return
  const { options, instance, shape } = route
  const withSerializers = options as { logSerializers?: Record<string, Serializer> }
  const inherited = (instance.log as unknown as Record<symbol, Record<string, Serializer>>)[
    Symbol.for('pino.serializers')
  ]
  const serialize = withSerializers.logSerializers?.req ?? inherited?.req
  if (serialize === undefined) return
  const keys = secrets.flatMap(keysOf)
  const inPath = secrets.some((declaration) => sourcesOn(shape, declaration).includes('path'))
  const pattern = route.url.replace(PATH_PARAMETER, (all, name = all) =>
    keys.includes(name) ? CONCEALED : all,
  )
  const semicolon = usesSemicolon(instance)

  const redactUrl = (url: string): string => {
    const end = endOfPath(url, semicolon)
    const path = inPath ? pattern : end === -1 ? url : url.slice(0, end)
    return end === -1 ? path : path + url[end] + redactQuery(url.slice(end + 1), keys)
  }
  const req: Serializer = (request) => {
    const logged = serialize(request) as { url?: unknown } | undefined
    return typeof logged?.url === 'string' ? { ...logged, url: redactUrl(logged.url) } : logged
  }
  withSerializers.logSerializers = Object.assign(Object.create(withSerializers.logSerializers ?? null), {
    req,
  })
}
