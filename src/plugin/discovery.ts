import { subscribe } from 'node:diagnostics_channel'
import type { FastifyInstance, RouteOptions } from 'fastify'
import { DeclarationError } from '../errors/declaration-error.js'
import { ParamSet } from '../param/set.js'
import { ArgsRoute, hasArgs } from './route.js'

// After `app.register(plugin)` without `await`, the routes declared next come before any hook that
// the plugin adds. So each app is watched from its creation, which Fastify announces on a diagnostics
// channel, and routes that have a set wait here for the plugin. No other route is touched.

/** Takes charge of a route. */
export type Adopt = (route: ArgsRoute) => void

const ADOPT = Symbol('fastify-param.adopt')

/** The routes of each watched app that no plugin has taken yet. */
const waiting = new WeakMap<FastifyInstance, Set<ArgsRoute>>()

/** The routes that a plugin has taken, by the scope that declared them or any scope above. */
const adopted = new WeakMap<FastifyInstance, ArgsRoute[]>()

/** A scope and those above it, up to the app. Fastify makes each scope inherit from its parent. */
export function lineage(instance: FastifyInstance): FastifyInstance[] {
  const parent = Object.getPrototypeOf(instance)
  return parent === Object.prototype || parent === null ? [instance] : [instance, ...lineage(parent)]
}

function adopterOf(instance: FastifyInstance): Adopt | undefined {
  return (instance as { [ADOPT]?: Adopt })[ADOPT]
}

function handOver(route: ArgsRoute, adopt: Adopt): void {
  adopt(route)
  for (const scope of lineage(route.instance)) {
    const routes = adopted.get(scope)
    if (routes === undefined) adopted.set(scope, [route])
    else routes.push(route)
  }
}

function unchecked(label: string, cause: string): DeclarationError {
  return new DeclarationError('FST_PARAM_BAD_ROUTE', undefined, `${label} has schema.args, but ${cause}`)
}

function watch(app: FastifyInstance): void {
  const routes = new Set<ArgsRoute>()
  let guarded = false
  waiting.set(app, routes)
  app.addHook('onRoute', function noteArgsRoute(options) {
    const adopt = adopterOf(this)
    if (adopt !== undefined && hasArgs(options)) return handOver(new ArgsRoute(options, this), adopt)
    if (!(options.schema?.args instanceof ParamSet)) return
    routes.add(new ArgsRoute(options, this))
    if (guarded) return
    guarded = true
    this.addHook('onReady', async () => {
      const [left] = routes
      if (left !== undefined)
        throw unchecked(left.shape.label, 'fastify-param is not registered in its scope or one above it')
    })
  })
}

subscribe('fastify.initialization', (message) => watch((message as { fastify: FastifyInstance }).fastify))

/** For an app made before this module loaded: later routes are seen, and earlier ones refuse to serve. */
function watchLate(scope: FastifyInstance, adopt: Adopt): void {
  scope.addHook('onRoute', function noteArgsRoute(options: RouteOptions) {
    if (!hasArgs(options) || adopterOf(this) !== adopt) return
    options.config = { ...options.config, [ADOPT]: true } as RouteOptions['config']
    handOver(new ArgsRoute(options, this), adopt)
  })
  scope.addHook('onRequest', (request, _reply, done) => {
    const { routeOptions } = request
    if (!hasArgs(routeOptions) || ADOPT in routeOptions.config) return done()
    const cause =
      'was declared before fastify-param had loaded; write "await app.register(fastifyParam)" before it'
    done(unchecked(`${request.method} ${routeOptions.url}`, cause) as never)
  })
}

/** Gives `adopt` every route with `args` in a scope and below it, whether declared before or after. */
export function discoverRoutes(scope: FastifyInstance, adopt: Adopt): void {
  if (Object.hasOwn(scope, ADOPT)) {
    throw new DeclarationError(
      'FST_PARAM_BAD_OPTION',
      undefined,
      'fastify-param is registered twice in one scope; register it once',
    )
  }
  Object.defineProperty(scope, ADOPT, { value: adopt })
  const routes = waiting.get(lineage(scope).at(-1) as FastifyInstance)
  if (routes === undefined) watchLate(scope, adopt)
  for (const route of routes ?? []) {
    if (adopterOf(route.instance) !== adopt) continue
    routes?.delete(route)
    handOver(route, adopt)
  }
}

/** The routes with `args` that a scope, or any scope below it, has declared so far. */
export function argsRoutesOf(scope: FastifyInstance): readonly ArgsRoute[] {
  return adopted.get(scope) ?? []
}
