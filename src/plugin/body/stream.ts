import { Buffer } from 'node:buffer'
import { Readable } from 'node:stream'
import type { FastifyRequest, RequestPayload } from 'fastify'
import { CUT_SHORT } from '../../uploads/chunks.js'
import { ByteBuffer } from '../../wire/byte-buffer.js'
import { overLimit, type WireFault } from '../../wire/fault.js'

/** How long the rest of a refused body is discarded, so that its sender gets to read the refusal. */
const LINGER_MS = 5000

/** Calls `take` for each chunk and then `end` once. Gives a function that stops listening. */
function listen(
  payload: Readable,
  take: (chunk: Buffer) => void,
  end: (fault?: WireFault) => void,
): () => void {
  const onData = (chunk: Buffer | string): void =>
    take(typeof chunk === 'string' ? Buffer.from(chunk) : chunk)
  let listening = true
  const stop = (): void => {
    listening = false
    payload.off('data', onData)
  }
  const finish = (fault?: WireFault): void => {
    if (!listening) return
    stop()
    end(fault)
  }
  // The error listener stays, since an error that no one hears ends the process.
  payload
    .on('data', onData)
    .on('end', () => finish())
    .on('error', () => finish(CUT_SHORT))
    .on('close', () => finish(CUT_SHORT))
  if (payload.destroyed) queueMicrotask(() => finish(CUT_SHORT))
  payload.resume()
  return stop
}

/** Reads a whole body of at most `limit` bytes. */
export function readWhole(
  payload: Readable,
  declaredLength: number,
  limit: number,
  done: (body: Buffer | WireFault) => void,
): void {
  if (declaredLength > limit) {
    done(overLimit('bodyLimit', limit, 413))
    return
  }
  const body = new ByteBuffer()
  const take = (chunk: Buffer): void => {
    if (body.length + chunk.length <= limit) body.append(chunk)
    else {
      stop()
      done(overLimit('bodyLimit', limit, 413))
    }
  }
  const stop = listen(payload, take, (fault) => done(fault ?? body.bytes()))
}

/** A stream of bytes that have been read already. Fastify compares `declaredLength` with Content-Length. */
export function replayOf(bytes: Buffer, declaredLength = 0): RequestPayload {
  const stream: RequestPayload = new Readable({ read() {} })
  stream.push(bytes)
  stream.push(null)
  if (declaredLength > 0) stream.receivedEncodedLength = declaredLength
  return stream
}

/** Throws away what is left of a refused body, and cuts off a sender that does not stop. */
export function discardRest({ raw }: FastifyRequest, payload: Readable): void {
  if (raw.readableEnded || raw.destroyed) return
  // A stream from another hook, such as a decompressor, has no more work to do.
  if (payload !== raw) raw.unpipe()
  const timer = setTimeout(() => raw.destroy(), LINGER_MS).unref()
  const cancel = (): void => clearTimeout(timer)
  raw.once('end', cancel).once('close', cancel).resume()
}
