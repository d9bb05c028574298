import { Buffer } from 'node:buffer'
import { PassThrough } from 'node:stream'
import { UsageError } from '../../errors/usage-error.js'
import { PENDING } from '../request/state.js'
import { isStreamed } from './plan.js'
import type { BodyReading } from './reading.js'
import { replayOf } from './stream.js'

// The two cases in which a parser of the app's must get the request's own stream, and not a replay of its bytes.

/** The error for a body that something else has read. */
export function alreadyRead(): UsageError {
  return new UsageError(
    'FST_PARAM_BODY_CONSUMED',
    'The body was read before Fastify got the request. Keep its bytes as rawBody on the raw request, or add a content-type parser that gives its value',
  )
}

/** The bytes of a body that the host has read, where it keeps them as Cloud Functions does. */
export function bytesFromHost({ request }: BodyReading): Buffer | undefined {
  const { rawBody } = request.raw as { rawBody?: unknown }
  return Buffer.isBuffer(rawBody) ? rawBody : undefined
}

/** For a body that the host has read: takes the fields from its bytes if they were kept, else from the parser's value. */
export function takeAfterParser(reading: BodyReading): void {
  const { request, plan } = reading
  request[PENDING] = {
    settle(done) {
      request[PENDING] = undefined
      const { body } = request
      const sent = bytesFromHost(reading) ?? (typeof body === 'string' ? Buffer.from(body) : body)
      if (Buffer.isBuffer(sent)) {
        if (isStreamed(plan)) reading.takeFiles(reading.readFiles(replayOf(sent)), () => done())
        else if (reading.take(sent)) done()
      } else if (typeof sent !== 'object' || sent === null || reading.context.route.wholeBody)
        done(alreadyRead())
      else if (reading.takeValue(sent)) done()
    },
  }
}

/**
 * Reads a body with files beside a parser that takes a stream. Such a parser may read it at once, later in a
 * hook, as @fastify/multipart does, or never. So what it reads is copied, and the rest is read afterwards.
 */
export function readBesideParser(reading: BodyReading): void {
  const { request, payload } = reading
  const copy = new PassThrough()
  let result: ReturnType<BodyReading['readFiles']> | undefined
  const stop = (): void => void payload.off('data', onData)
  const start = (): NonNullable<typeof result> => {
    if (result === undefined) {
      result = reading.readFiles(copy)
      result.then(stop, stop)
    }
    return result
  }
  function onData(chunk: Buffer): void {
    start()
    copy.write(chunk)
  }
  const cut = (): void => void (payload.readableEnded || copy.destroy())
  // Unlike `on`, `prependListener` does not make the stream flow.
  payload.prependListener('data', onData).once('error', cut).once('close', cut)

  request[PENDING] = {
    settle(done) {
      request[PENDING] = undefined
      stop()
      if (payload.readableEncoding !== null) {
        const cause = "The app's parser has decoded the body as text, which would corrupt its files"
        reading.fail(new UsageError('FST_PARAM_BODY_CONSUMED', cause))
        return
      }
      reading.takeFiles(start(), (entries) => {
        request.body ??= reading.bodyOf(entries)
        done()
      })
      if (payload.readableEnded) copy.end()
      else payload.pipe(copy)
    },
  }
}
