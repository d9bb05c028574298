import { Buffer } from 'node:buffer'
import type { FastifyRequest } from 'fastify'
import { UsageError } from '../../errors/usage-error.js'
import { PENDING } from '../request/state.js'
import type { BodyReading } from './reading.js'

// A host such as Cloud Functions reads the body before Fastify gets the request.

/** The error for a body that the host has read and not kept. */
export function alreadyRead(): UsageError {
  return new UsageError(
    'FST_PARAM_BODY_CONSUMED',
    'The body was read before Fastify got the request. Keep its bytes as rawBody on the raw request, or add a content-type parser that gives its value',
  )
}

/** The bytes of a body that the host has read, if it kept them or there were none. */
export function bytesFromHost({ raw, headers }: FastifyRequest): Buffer | undefined {
  const { rawBody } = raw as { rawBody?: unknown }
  if (Buffer.isBuffer(rawBody)) return rawBody
  const hadBody =
    Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined || raw.readableDidRead
  return hadBody ? undefined : Buffer.alloc(0)
}

/** Takes the fields from the host's bytes once the app's parser has run, or without them from that parser's value. */
export function takeAfterParser(reading: BodyReading, bytes: Buffer | undefined): void {
  const { request } = reading
  request[PENDING] = {
    settle(done) {
      request[PENDING] = undefined
      const { body } = request
      const sent = bytes ?? (typeof body === 'string' ? Buffer.from(body) : body)
      if (Buffer.isBuffer(sent)) reading.takeBytes(sent, done)
      else if (typeof sent !== 'object' || sent === null || reading.context.route.wholeBody)
        done(alreadyRead())
      else if (reading.takeValue(sent)) done()
    },
  }
}
