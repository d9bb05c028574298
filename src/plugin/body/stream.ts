import { Buffer } from 'node:buffer'
import type { Http2ServerRequest } from 'node:http2'
import { Readable } from 'node:stream'
import type { FastifyRequest, RequestPayload } from 'fastify'
import { ByteBuffer } from '../../wire/byte-buffer.js'
import { badBody, overLimit, type WireFault } from '../../wire/fault.js'

/** The fault of a request that ended before its body had been read. */
export const CUT_SHORT: WireFault = badBody('type', 'incomplete', 400)

/** How long the rest of a refused body is discarded, so that its sender gets to read the refusal. */
const LINGER_MS = 5000

/** The most that is handed on at once, which bounds the work between two chances to pause. */
const SLICE = 2 ** 16

/**
 * Whether a stream that has ended gave the whole body. On HTTP/2, Node ends one that was cut as it does any other.
 * Another hook's stream may change the length, so it is held to Content-Length only if it counts what it took.
 */
function isWhole({ raw, headers }: FastifyRequest, payload: RequestPayload, received: number): boolean {
  const announced = headers['content-length']
  const length = payload.receivedEncodedLength || (payload === raw ? received : undefined)
  return raw.aborted !== true && (announced === undefined || length === undefined || length === +announced)
}

/**
 * Calls `take` for each chunk and then `end` once, with a fault unless the body was whole. All reading goes through
 * this. It gives a function that stops listening. With `prependListener`, it does not make the stream flow.
 */
export function listen(
  request: FastifyRequest,
  payload: Readable,
  take: (chunk: Buffer) => void,
  end: (fault?: WireFault) => void,
  how: 'on' | 'prependListener' = 'on',
): () => void {
  const { raw } = request
  let received = 0
  let listening = true
  const onData = (sent: Buffer | string): void => {
    const chunk = typeof sent === 'string' ? Buffer.from(sent) : sent
    received += chunk.length
    take(chunk)
  }
  const stop = (): void => {
    listening = false
    payload.off('data', onData)
  }
  const finish = (fault?: WireFault): void => {
    if (!listening) return
    stop()
    end(fault)
  }
  const cut = (): void => finish(CUT_SHORT)
  // The error listener stays, since an error that no one hears ends the process.
  payload[how]('data', onData)
    .on('end', () => finish(isWhole(request, payload, received) ? undefined : CUT_SHORT))
    .on('error', cut)
    .on('close', cut)
  // A stream that the request is piped into never learns that the client has left.
  if (payload !== raw) raw.once('close', () => raw.aborted && cut())
  if (payload.destroyed || raw.aborted) queueMicrotask(cut)
  return stop
}

/** Reads a whole body of at most `limit` bytes. */
export function readWhole(
  request: FastifyRequest,
  payload: Readable,
  limit: number,
  done: (body: Buffer | WireFault) => void,
): void {
  const body = new ByteBuffer()
  const take = (chunk: Buffer): void => {
    if (body.length + chunk.length <= limit) body.append(chunk)
    else {
      stop()
      done(overLimit('bodyLimit', limit, 413))
    }
  }
  const stop = listen(request, payload, take, (fault) => done(fault ?? body.bytes()))
  payload.resume()
}

/**
 * A body's chunks. The stream is paused while its reader is behind. Unlike a stream's own iterator,
 * this works on the older streams that other hooks may supply, and leaves the connection open for a refusal.
 */
export async function* chunksOf(
  request: FastifyRequest,
  payload: Readable,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const queue: Buffer[] = []
  let outcome: WireFault | 'whole' | undefined
  let wake = (): void => undefined
  const take = (chunk: Buffer): void => {
    if (queue.push(chunk) > 1) payload.pause()
    wake()
  }
  const end = (fault?: WireFault): void => {
    outcome ??= fault ?? 'whole'
    wake()
  }
  const cut = (): void => end(CUT_SHORT)
  const stop = listen(request, payload, take, end)
  signal.addEventListener('abort', cut)
  if (signal.aborted) cut()
  try {
    while (queue.length > 0 || outcome !== 'whole') {
      if (typeof outcome === 'object') throw outcome
      const chunk = queue.shift()
      if (chunk === undefined) {
        await new Promise<void>((resolve) => {
          wake = resolve
          payload.resume()
        })
      } else for (let at = 0; at < chunk.length; at += SLICE) yield chunk.subarray(at, at + SLICE)
    }
  } finally {
    stop()
    signal.removeEventListener('abort', cut)
  }
}

/** A stream of a body that is known to be whole. Fastify compares `declaredLength` with Content-Length. */
export function replayOf(bytes: Buffer, declaredLength = 0): RequestPayload {
  const stream: RequestPayload = new Readable({ read() {} })
  stream.push(bytes)
  stream.push(null)
  if (declaredLength > 0) stream.receivedEncodedLength = declaredLength
  return stream
}

/** Throws away what is left of a refused body, and cuts off a sender that does not stop. */
export function discardRest({ raw }: FastifyRequest): void {
  if (raw.readableEnded || raw.destroyed || raw.aborted) return
  // On HTTP/2, destroying the request would leave its stream open.
  const sender = (raw as Partial<Pick<Http2ServerRequest, 'stream'>>).stream ?? raw
  const timer = setTimeout(() => sender.destroy(), LINGER_MS).unref()
  const cancel = (): void => clearTimeout(timer)
  // What the request is piped into, such as a decompressor, has no more work to do and would hold it up.
  raw.unpipe().once('end', cancel).once('close', cancel).resume()
}
