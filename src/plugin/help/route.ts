import type { FastifyInstance, FastifyReply, FastifyRequest, FastifySchema, RouteOptions } from 'fastify'
import { DeclarationError } from '../../errors/declaration-error.js'
import type { Manual, Rendering } from '../../help/manual.js'
import { CHOICES, negotiateFormat, readQuery } from '../../help/query.js'
import { failure } from '../../i18n/failure.js'
import { series } from '../../i18n/message.js'
import type { Problem } from '../../param/report/report.js'
import type { Settings } from '../options.js'
import type { ServedRoute } from '../registration.js'
import { refuse, vary } from '../reply/refusal.js'
import { endOfPath, usesSemicolon } from '../request/gather.js'
import { endpointsOf } from './endpoints.js'

function wrongChoice(key: keyof typeof CHOICES, order: number): Problem {
  const values = series('or', CHOICES[key])
  return { order, param: key, title: key, source: 'query', failure: failure('valueIsOneOf', { values }) }
}

function holds(request: FastifyRequest, etag: string): boolean {
  const tags = request.headers['if-none-match']?.split(',') ?? []
  return tags.some((tag) => ['*', etag, `W/${etag}`].includes(tag.trim()))
}

function send(
  request: FastifyRequest,
  reply: FastifyReply,
  { body, contentType, etag }: Rendering,
): FastifyReply {
  // A cache must ask each time, so that a guard sees every reader and a new release shows at once.
  if (!reply.hasHeader('cache-control')) reply.header('cache-control', 'no-cache')
  reply.header('etag', etag)
  if (holds(request, etag)) return reply.code(304).send()
  return reply.header('content-type', contentType).send(body)
}

function helpHandler(
  app: FastifyInstance,
  settings: Settings,
  listed: readonly ServedRoute[],
  url: string,
): RouteOptions['handler'] {
  const { languages } = settings
  const site = { languages: languages.languages, depth: url.split('/').filter(Boolean).length }
  const semicolon = usesSemicolon(app)
  let manual: Manual | undefined

  return async function answerHelp(request, reply) {
    // The URL is read as sent, so the app's query parser and validator compiler play no part.
    const end = endOfPath(request.url, semicolon)
    const query = readQuery(end === -1 ? '' : request.url.slice(end + 1))
    if (Array.isArray(query)) {
      refuse(request, reply, query.map(wrongChoice), settings, undefined, (error) => reply.send(error))
      return reply
    }
    // Most processes are never asked for help, so they do not pay for loading its renderers.
    const renderers = await import('../../help/manual.js')
    manual ??= new renderers.Manual(listed.flatMap(endpointsOf), site)
    if (query.asset !== undefined) return send(request, reply, await manual.asset(query.asset))
    const asked = languages.match(query.lang)
    const translator = asked === undefined ? settings.translatorOf(request) : languages.translator(asked)
    const format = query.format ?? negotiateFormat(request.headers.accept)
    vary(reply, 'Accept, Accept-Language')
    reply.header('content-language', translator.language)
    return send(request, reply, await manual.render(format, translator, query))
  }
}

/** The URL pattern of help in a scope, if its settings ask for help. */
export function helpUrlOf(app: FastifyInstance, { help }: Settings): string | undefined {
  return help && app.prefix.replace(/\/$/, '') + help.path
}

/** Adds the help route for `listed`, which is filled when the app starts. */
export function serveHelp(app: FastifyInstance, settings: Settings, listed: readonly ServedRoute[]): void {
  const url = helpUrlOf(app, settings)
  if (url === undefined || settings.help === undefined) return
  const { path, onRequest = [] } = settings.help
  try {
    app.route({
      method: 'GET',
      url: path,
      schema: { hide: true } as FastifySchema,
      onRequest: [onRequest].flat(),
      handler: helpHandler(app, settings, listed, url),
    })
  } catch (error) {
    if ((error as { code?: string }).code !== 'FST_ERR_DUPLICATED_ROUTE') throw error
    const cause = `fastify-param: GET ${url} is already a route; set help.path to another, or help to false`
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, cause)
  }
}
