import { subscribe } from 'node:diagnostics_channel'
import type { FastifyInstance, RouteOptions } from 'fastify'
import { DeclarationError } from '../../errors/declaration-error.js'
import { ParamSet } from '../../param/declare/set.js'
import { ArgsRoute, hasArgs } from './route.js'

// After `app.register(plugin)` without `await`, the routes declared next come before any hook that
// the plugin adds. So each app is watched from its creation, which Fastify announces on a diagnostics
// channel, and routes that have a set wait here for the plugin. No other route is touched.

/** Takes charge of a route, and gives a function that gives it up again. */
export type Claim = (route: ArgsRoute) => () => void

const CLAIM = Symbol('fastify-param.claim')

/** Each app's routes with `args`. One that a plugin has taken has the function that releases it. */
const routesByApp = new WeakMap<FastifyInstance, Map<ArgsRoute, (() => void) | undefined>>()
const watched = new WeakSet<FastifyInstance>()

/** A scope and those above it, up to the app. Fastify makes each scope inherit from its parent. */
export function lineage(instance: FastifyInstance): FastifyInstance[] {
  const parent = Object.getPrototypeOf(instance)
  return parent === Object.prototype || parent === null ? [instance] : [instance, ...lineage(parent)]
}

function claimantOf(instance: FastifyInstance): Claim | undefined {
  return (instance as { [CLAIM]?: Claim })[CLAIM]
}

function routesOf(app: FastifyInstance): Map<ArgsRoute, (() => void) | undefined> {
  const routes = routesByApp.get(app) ?? new Map()
  routesByApp.set(app, routes)
  return routes
}

function appOf(scope: FastifyInstance): FastifyInstance {
  return lineage(scope).at(-1) as FastifyInstance
}

function unchecked(label: string, cause: string): DeclarationError {
  return new DeclarationError('FST_PARAM_BAD_ROUTE', undefined, `${label} has schema.args, but ${cause}`)
}

function watch(app: FastifyInstance): void {
  let guarded = false
  watched.add(app)
  app.addHook('onRoute', function noteArgsRoute(options) {
    const claim = claimantOf(this)
    if (claim === undefined ? !(options.schema?.args instanceof ParamSet) : !hasArgs(options)) return
    const route = new ArgsRoute(options, this)
    routesOf(app).set(route, claim?.(route))
    if (claim !== undefined || guarded) return
    guarded = true
    this.addHook('onReady', async () => {
      for (const [{ shape }, release] of routesOf(app)) {
        if (release === undefined)
          throw unchecked(shape.label, 'fastify-param is not registered in its scope or one above it')
      }
    })
  })
}

subscribe('fastify.initialization', (message) => watch((message as { fastify: FastifyInstance }).fastify))

/** For an app made before this module loaded: later routes are seen, and earlier ones refuse to serve. */
function watchLate(scope: FastifyInstance, claim: Claim): void {
  scope.addHook('onRoute', function noteArgsRoute(options: RouteOptions) {
    if (!hasArgs(options) || claimantOf(this) !== claim) return
    options.config = { ...options.config, [CLAIM]: true } as RouteOptions['config']
    const route = new ArgsRoute(options, this)
    routesOf(appOf(scope)).set(route, claim(route))
  })
  scope.addHook('onRequest', (request, _reply, done) => {
    const { routeOptions } = request
    if (!hasArgs(routeOptions) || CLAIM in routeOptions.config) return done()
    const cause =
      'was declared before fastify-param had loaded; write "await app.register(fastifyParam)" before it'
    done(unchecked(`${request.method} ${routeOptions.url}`, cause) as never)
  })
}

/** Gives `claim` every route with `args` in a scope and below it, whether declared before or after. */
export function discoverRoutes(scope: FastifyInstance, claim: Claim): void {
  if (Object.hasOwn(scope, CLAIM)) {
    throw new DeclarationError(
      'FST_PARAM_BAD_OPTION',
      undefined,
      'fastify-param is registered twice in one scope; register it once',
    )
  }
  Object.defineProperty(scope, CLAIM, { value: claim })
  const app = appOf(scope)
  if (!watched.has(app)) watchLate(scope, claim)
  const routes = routesOf(app)
  for (const [route, release] of routes) {
    if (claimantOf(route.instance) !== claim) continue
    // A registration further up may have taken it while this one was still loading.
    release?.()
    routes.set(route, claim(route))
  }
}

/** The routes with `args` that a scope, or any scope below it, has declared so far. */
export function argsRoutesOf(scope: FastifyInstance): readonly ArgsRoute[] {
  return [...routesOf(appOf(scope)).keys()].filter((route) => lineage(route.instance).includes(scope))
}
