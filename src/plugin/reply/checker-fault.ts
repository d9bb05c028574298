import type { FastifyRequest } from 'fastify'
import { hasOwnErrorHandler } from '../internals.js'

/** Stands in for what a checker threw, where that must not reach the client as it is. */
class CheckerFault extends Error {
  override readonly name = 'CheckerFault'
  readonly code = 'FST_PARAM_CHECKER_FAILED'
  readonly statusCode = 500
}

/**
 * The error to hand to Fastify for one that a checker threw. An app's own error handler gets the
 * original. It becomes the `cause` of a plain 500 if Fastify's stock handler would print its message
 * to the client, if it is no Error, or if it has a 4xx status, which would blame the client.
 */
export function toServerError(thrown: unknown, request: FastifyRequest): Error {
  if (thrown instanceof Error && hasOwnErrorHandler(request)) {
    const { statusCode, status } = thrown as { statusCode?: number; status?: number }
    if (!(Number(statusCode ?? status) < 500)) return thrown
  }
  return new CheckerFault('A parameter could not be checked', { cause: thrown })
}
