import type { FastifyRequest } from 'fastify'
import { UsageError } from '../../errors/usage-error.js'

function rejecting(method: string): () => Promise<never> {
  const cause =
    `request.${method}() has nothing to read, because this route's args have consumed the body. ` +
    `Declare the file in args, with param.types.file({ store: 'disk' }) if it is large, or take every parameter from the query`
  return () => Promise.reject(new UsageError('FST_PARAM_BODY_CONSUMED', cause))
}

function iterating(method: string): () => AsyncIterableIterator<never> {
  const iterator: AsyncIterableIterator<never> = {
    next: rejecting(method),
    [Symbol.asyncIterator]: () => iterator,
  }
  return () => iterator
}

const READERS = {
  file: rejecting('file'),
  files: iterating('files'),
  parts: iterating('parts'),
  saveRequestFiles: rejecting('saveRequestFiles'),
}

function refuseStream(): never {
  throw new UsageError(
    'FST_PARAM_BODY_CONSUMED',
    "request.raw has nothing to read, because this route's args have consumed the body. Have the content-type parser give its stream as request.body, or take every parameter from the query",
  )
}

/** Makes `request.raw` throw where it would give no bytes. An app with a parser that takes a stream may mean to read it. */
export function explainConsumedStream({ raw }: FastifyRequest): void {
  Object.assign(raw, { pipe: refuseStream, [Symbol.asyncIterator]: refuseStream })
}

/** Makes @fastify/multipart's readers name the real cause on this request. They would say that it is not multipart. */
export function explainConsumedBody(request: FastifyRequest): void {
  if ('saveRequestFiles' in request) Object.assign(request, READERS)
}
