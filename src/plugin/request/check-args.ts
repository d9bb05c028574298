import type { FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import type { Hook } from './route-check.js'

/** The key in a route's `config` under which its check is found. */
export const ATTACHMENT: unique symbol = Symbol('fastify-param.attachment')

/** What stands under {@link ATTACHMENT}. */
export interface Checkable {
  readonly check: Hook
}

/**
 * A hook that checks the route's `args` where it is listed, so that later hooks can use `request.args`.
 * @example
 * app.get('/repos/:id', { schema: { args }, preHandler: [authenticate, checkArgs, authorize] }, handler)
 */
export function checkArgs(request: FastifyRequest, reply: FastifyReply, done: HookHandlerDoneFunction): void {
  const attachment = (request.routeOptions.config as { [ATTACHMENT]?: Checkable })[ATTACHMENT]
  if (attachment === undefined) done()
  else attachment.check(request, reply, done)
}
