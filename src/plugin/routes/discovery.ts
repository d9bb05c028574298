import { subscribe } from 'node:diagnostics_channel'
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify'
import { ParamSet } from '../../param/declare/set.js'
import { appOf, descendants, lineage, parsersOf, unexpectedFastify } from '../internals.js'
import { concealInLog } from '../log/logger.js'
import type { RouteSecrets } from '../log/secrets.js'
import { type Registration, registrationOf, type ServedRoute } from '../registration.js'
import { ATTACHMENT, checkArgs } from '../request/check-args.js'
import { Attachment } from './attachment.js'
import { followRoutes, type RouteListeners } from './final-options.js'
import { misplacedSet } from './mistakes.js'
import { type ArgsRoute, badRoute, hasArgs } from './route.js'

// After `app.register(plugin)` without `await`, the routes declared next come before any hook that
// the plugin adds. So each app is watched from its creation, which Fastify announces on a diagnostics
// channel, and routes that have `args` wait here for the plugin. Of other routes, only the log of
// those for OPTIONS is touched.

const STAGES = ['onRequest', 'preParsing', 'preValidation', 'preHandler'] as const

function stageOfCheckArgs(options: RouteOptions): (typeof STAGES)[number] | undefined {
  return STAGES.find((stage) => {
    const hooks: unknown = options[stage]
    return Array.isArray(hooks) ? hooks.includes(checkArgs) : hooks === checkArgs
  })
}

/** The routes with `args` of one app. */
class AppRoutes implements RouteListeners {
  readonly attachments: Attachment[] = []
  readonly #app: FastifyInstance
  /** The route that is being declared, with where it listed `checkArgs` before a tracer could wrap that. */
  #current: { readonly options: RouteOptions; stage: ReturnType<typeof stageOfCheckArgs> } | undefined
  #lastGet: Attachment | undefined
  #awaitsStart = false

  constructor(app: FastifyInstance) {
    this.#app = app
  }

  concerns(options: RouteOptions): boolean {
    return options.schema?.args instanceof ParamSet || misplacedSet(options) !== undefined
  }

  early(options: RouteOptions): void {
    if (this.#current?.options !== options) this.#current = { options, stage: undefined }
    this.#current.stage ??= stageOfCheckArgs(options)
    if (this.concerns(options)) this.awaitStart()
  }

  final(options: RouteOptions, scope: FastifyInstance): void {
    const takesArgs = hasArgs(options)
    const stage = (this.#current?.options === options && this.#current.stage) || stageOfCheckArgs(options)
    this.#current = undefined
    const place = misplacedSet(options)
    if (place !== undefined) throw badRoute(options, `has a set as ${place}; give it as schema.args`)
    // The method is one name or a list of them, and no other name holds this one.
    if (options.method.includes('OPTIONS'))
      concealInLog(options, scope, (raw) => this.#secretsOfPreflight(raw))
    if (!takesArgs) {
      if (stage !== undefined) throw badRoute(options, 'lists checkArgs, but has no schema.args')
      if (options.config?.param?.precognition)
        throw badRoute(
          options,
          'sets precognition, but has no schema.args, so a live check would run its handler',
        )
      return
    }
    const isTwin = this.#isHeadTwin(options, scope)
    if (isTwin && this.#lastGet?.scope === scope && this.#lastGet.adopt(options, stage)) return
    const attachment = new Attachment(options, scope, stage, isTwin)
    if (attachment.route?.methods.includes('GET')) this.#lastGet = attachment
    this.attachments.push(attachment)
    attachment.claim()
    if (attachment.route !== undefined) this.awaitStart()
  }

  /** Has the routes completed when the app starts, which is when its parsers and registrations are final. */
  awaitStart(): void {
    if (this.#awaitsStart) return
    this.#awaitsStart = true
    this.#app.addHook('onReady', async () => {
      const unfinished = this.#current?.options
      if (unfinished !== undefined && hasArgs(unfinished) && !this.#wasRefused(unfinished))
        throw unexpectedFastify(this.#app, 'it did not run an onRoute hook')
      for (const attachment of this.attachments) attachment.start()
    })
  }

  /** A CORS preflight has the URL of the request to come, but is answered by another route. */
  #secretsOfPreflight({ method, url = '' }: FastifyRequest['raw']): RouteSecrets[] {
    if (method !== 'OPTIONS') return []
    return this.attachments.flatMap(({ secrets }) => (secrets?.mayServe(url) ? [secrets] : []))
  }

  /** Whether another plugin's hook threw for a route, so that Fastify never built it. */
  #wasRefused({ method, url }: RouteOptions): boolean {
    return !this.#app.hasRoute({ method: [method].flat()[0] as 'GET', url })
  }

  /** Early Fastify 5 has no flag, but a HEAD route of the app's own could not follow a GET that gets a twin. */
  #isHeadTwin(options: RouteOptions, scope: FastifyInstance): boolean {
    const { isGeneratedHeadRoute } = options as { isGeneratedHeadRoute?: boolean }
    if (isGeneratedHeadRoute !== undefined) return isGeneratedHeadRoute
    const get = this.#lastGet
    if (options.method !== 'HEAD' || get?.scope !== scope) return false
    const { exposeHeadRoutes } = scope.initialConfig as { exposeHeadRoutes?: boolean }
    return (get.options.exposeHeadRoute ?? exposeHeadRoutes) !== false && get.options.url === options.url
  }
}

const routesByApp = new WeakMap<FastifyInstance, AppRoutes>()

function watch(app: FastifyInstance, scopes: readonly FastifyInstance[]): AppRoutes {
  const routes = new AppRoutes(app)
  routesByApp.set(app, routes)
  for (const scope of scopes) followRoutes(scope, routes)
  return routes
}

subscribe('fastify.initialization', (message) => {
  const { fastify } = message as { fastify: FastifyInstance }
  watch(fastify, [fastify])
})

function wasMissed({ routeOptions, server }: FastifyRequest): boolean {
  if (ATTACHMENT in routeOptions.config) return false
  const { schema } = routeOptions
  if (schema?.args instanceof ParamSet || misplacedSet({ schema }) !== undefined) return true
  return hasArgs({ schema }) && registrationOf(server) !== undefined
}

/** For an app made before this module loaded: later routes are seen, and earlier ones refuse to serve. */
function watchLate(app: FastifyInstance): AppRoutes {
  app.addHook('onRequest', (request, _reply, done) => {
    if (!wasMissed(request)) return done()
    const cause =
      'has a set in its schema, but was declared before fastify-param had loaded; write "await app.register(fastifyParam)" before it'
    done(badRoute({ method: request.method as 'GET', url: `${request.routeOptions.url}` }, cause) as never)
  })
  return watch(app, descendants(app))
}

/** Makes sure that the whole app of a scope is watched, and that Fastify is as the plugin expects. */
export function watchApp(scope: FastifyInstance): void {
  const app = appOf(scope)
  parsersOf(scope)
  ;(routesByApp.get(app) ?? watchLate(app)).awaitStart()
}

/** Offers the routes declared so far to a registration that has just loaded. */
export function claimRoutes(scope: FastifyInstance): void {
  for (const attachment of routesByApp.get(appOf(scope))?.attachments ?? []) attachment.claim()
}

/** The routes declared so far whose nearest registration is this one. */
export function routesServedBy(registration: Registration): ServedRoute[] {
  const attachments = routesByApp.get(appOf(registration.scope))?.attachments ?? []
  return attachments.flatMap((attachment) => attachment.servedBy(registration) ?? [])
}

/** The routes with `args` that a scope, or any scope below it, has declared so far. */
export function argsRoutesOf(scope: FastifyInstance): readonly ArgsRoute[] {
  return (routesByApp.get(appOf(scope))?.attachments ?? [])
    .flatMap(({ route }) => route ?? [])
    .filter((route) => lineage(route.instance).includes(scope))
}
