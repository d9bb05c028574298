import { Buffer } from 'node:buffer'
import type { Readable } from 'node:stream'
import { badBody, type WireFault } from '../wire/fault.js'

/** The fault of a request that ended before its body had been read. */
export const CUT_SHORT: WireFault = badBody('type', 'incomplete', 400)

/** The most that is handed on at once, which bounds the work between two chances to pause. */
const SLICE = 2 ** 16

/**
 * A body's chunks. The stream is paused while its reader is behind. Unlike a stream's own iterator,
 * this works on the older streams that other hooks may supply, and leaves the connection open for a refusal.
 */
export async function* chunksOf(payload: Readable, signal: AbortSignal): AsyncGenerator<Buffer> {
  const queue: Buffer[] = []
  let outcome = (payload.destroyed ? 'cut' : undefined) as 'ended' | 'cut' | undefined
  let wake = (): void => undefined
  const onData = (chunk: Buffer | string): void => {
    if (queue.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk) > 1) payload.pause()
    wake()
  }
  const finish = (how: typeof outcome) => (): void => {
    outcome ??= how
    wake()
  }
  const cut = finish('cut')
  // The error listener stays, since an error that no one hears ends the process.
  payload.on('data', onData).on('end', finish('ended')).on('error', cut).on('close', cut)
  signal.addEventListener('abort', cut)
  try {
    while (queue.length > 0 || outcome !== 'ended') {
      if (outcome === 'cut') throw CUT_SHORT
      const chunk = queue.shift()
      if (chunk === undefined) {
        await new Promise<void>((resolve) => {
          wake = resolve
          payload.resume()
        })
      } else for (let at = 0; at < chunk.length; at += SLICE) yield chunk.subarray(at, at + SLICE)
    }
  } finally {
    payload.off('data', onData)
    signal.removeEventListener('abort', cut)
  }
}
