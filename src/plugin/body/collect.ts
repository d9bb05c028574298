import { Buffer } from 'node:buffer'
import type { errorCodes, FastifyRequest, RequestPayload } from 'fastify'
import { ByteBuffer } from '../../wire/byte-buffer.js'
import { discardRest } from './stream.js'

type Done = (error: Error | null, body?: unknown) => void

/**
 * Reads a body for `parse` with the limit and the errors of Fastify's `parseAs: 'buffer'`. That option
 * holds for a whole scope, so it cannot be used where one route must get the same media type as a stream.
 */
export function collectBody(
  request: FastifyRequest,
  payload: RequestPayload,
  errors: typeof errorCodes,
  parse: (request: FastifyRequest, bytes: Buffer, done: Done) => void,
  done: Done,
): void {
  const limit = request.routeOptions.bodyLimit
  const announced = Number(request.headers['content-length'])
  const refuseSize = (): void => {
    // Early Fastify 5 does not close the connection after a parser's error, so the sender could go on for ever.
    discardRest(request)
    done(new errors.FST_ERR_CTP_BODY_TOO_LARGE())
  }
  if (announced > limit) {
    refuseSize()
    return
  }
  const body = new ByteBuffer()
  const stop = (): void => void payload.off('data', onData).off('end', onEnd).off('error', onError)

  function onData(sent: Buffer | string): void {
    const chunk = typeof sent === 'string' ? Buffer.from(sent) : sent
    if (Math.max(body.length + chunk.length, payload.receivedEncodedLength ?? 0) <= limit) body.append(chunk)
    else {
      stop()
      refuseSize()
    }
  }
  function onError(error: Error & { statusCode?: unknown }): void {
    stop()
    if (typeof error.statusCode !== 'number' || error.statusCode < 400) error.statusCode = 400
    done(error)
  }
  function onEnd(): void {
    stop()
    // This runs from a stream's event, where a throw would end the process.
    try {
      if (Number.isNaN(announced) || announced === (payload.receivedEncodedLength || body.length))
        parse(request, body.bytes(), done)
      else done(new errors.FST_ERR_CTP_INVALID_CONTENT_LENGTH())
    } catch (error) {
      done(error as Error)
    }
  }
  payload.on('data', onData).on('end', onEnd).on('error', onError).resume()
}
