import type { FastifyReply, FastifyRequest } from 'fastify'

/**
 * Ends a request that no one waits for any more. It is an error, as Fastify's own for a cut body is, so that
 * `onError` hooks roll back what earlier hooks began.
 */
export class ClientLeft extends Error {
  override readonly name = 'ClientLeft'
  readonly code = 'FST_PARAM_CLIENT_LEFT'
  readonly statusCode = 400

  constructor() {
    super('The client left before the parameters were checked')
  }
}

/** Whether a request's connection, or its HTTP/2 stream, is gone. */
export function hasLeft({ raw }: FastifyRequest, reply: FastifyReply): boolean {
  return raw.aborted === true || reply.raw.destroyed === true || raw.socket?.destroyed === true
}
