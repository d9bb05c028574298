import type { Buffer } from 'node:buffer'
import { Readable } from 'node:stream'
import { UsageError } from '../../errors/usage-error.js'
import { PENDING } from '../request/state.js'
import { explainConsumedStream } from './consumed.js'
import type { BodyReading } from './reading.js'
import { listen } from './stream.js'

/**
 * Reads a body with files beside a parser that takes a stream. Such a parser may read it at once, later in a
 * hook, as @fastify/multipart does, or never. So what it reads is copied, and the rest is read afterwards.
 */
export function readBesideParser(reading: BodyReading): void {
  const { request, payload } = reading
  let setsPace = false
  let result: ReturnType<BodyReading['readFiles']> | undefined
  const copy = new Readable({ read: () => void (setsPace && payload.resume()) })
  const start = (onCopy?: (body: Blob) => void): NonNullable<typeof result> => {
    if (result === undefined) {
      result = reading.readFiles(copy, onCopy)
      result.then(stop, stop)
    }
    return result
  }
  const take = (chunk: Buffer): void => {
    start()
    if (!copy.push(chunk) && setsPace) payload.pause()
  }
  const end = (fault: unknown): void => void (fault ? copy.destroy() : copy.push(null))
  const stop = listen(request, payload, take, end, 'prependListener')

  // A proxy's parser hands the stream on unread. Its error, once the client has left, may have no other listener.
  const handOn = (body: Blob): void => {
    request.body = Readable.from(body.stream(), { objectMode: false }).on('error', () => undefined)
  }
  request[PENDING] = {
    settle(done) {
      request[PENDING] = undefined
      if (payload.readableEncoding !== null) {
        stop()
        const cause = "The app's parser has decoded the body as text, which would corrupt its files"
        reading.fail(new UsageError('FST_PARAM_BODY_CONSUMED', cause))
        return
      }
      setsPace = true
      reading.takeFiles(start(request.body === payload ? handOn : undefined), (entries) => {
        request.body ??= reading.bodyOf(entries)
        explainConsumedStream(request)
        done()
      })
      payload.resume()
    },
  }
}
