import type { FastifyInstance } from 'fastify'
import type { HelpLink } from './check-hook.js'
import type { Settings } from './options.js'
import type { ArgsRoute } from './route.js'

/** Gives the Link header that points a route's refusals at its help. No help route is served yet. */
export function serveHelp(
  _app: FastifyInstance,
  _settings: Settings,
  _routes: readonly ArgsRoute[],
): HelpLink {
  return () => undefined
}
