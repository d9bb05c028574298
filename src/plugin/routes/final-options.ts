import type { FastifyInstance, RouteOptions } from 'fastify'
import { onRouteHooksOf } from '../internals.js'

/** Is told of a route's options. */
type RouteListener = (options: RouteOptions, scope: FastifyInstance) => void

/** Marks the hooks of every copy of the package, which would otherwise take turns at going last for ever. */
const GOES_LAST = Symbol.for('fastify-param.goes-last')

/** The `onRoute` hooks of a scope that are the app's or another plugin's. */
export function foreignRouteHooksOf(scope: FastifyInstance): readonly object[] {
  return onRouteHooksOf(scope).filter((hook) => !(GOES_LAST in hook))
}

/** What {@link followRoutes} tells. */
export interface RouteListeners {
  /** Whether a route may concern us, for when its final options cannot be had. */
  concerns(options: RouteOptions): boolean
  /** Gets the options while other `onRoute` hooks have yet to change them. */
  readonly early: RouteListener
  /** Gets the options once, after every other `onRoute` hook and before Fastify builds the route. */
  readonly final: RouteListener
}

/**
 * Follows the routes of a scope, and of scopes made below it later. When the hook finds others behind it,
 * it adds a successor at the end of the list, which serves this route and all later ones.
 */
export function followRoutes(scope: FastifyInstance, listeners: RouteListeners): void {
  function followRoute(this: FastifyInstance, options: RouteOptions): void {
    let hooks: readonly object[]
    try {
      hooks = onRouteHooksOf(this)
    } catch (error) {
      // Every app in the process is followed, and one that does not use the plugin must still start.
      if (listeners.concerns(options)) throw error
      return
    }
    const behind = hooks.slice(hooks.indexOf(followRoute) + 1)
    const hasSuccessor = behind.some((hook) => Reflect.get(hook, GOES_LAST) === listeners)
    if (!hasSuccessor && behind.every((hook) => GOES_LAST in hook)) {
      listeners.final(options, this)
      return
    }
    listeners.early(options, this)
    if (!hasSuccessor) followRoutes(this, listeners)
  }
  scope.addHook('onRoute', Object.assign(followRoute, { [GOES_LAST]: listeners }))
}
