import { Pacer } from '../../../limits/steps.js'
import { usualName } from './type-names.js'

/** The bytes that are read at once. The sniffer asks for a few at a time. */
export const WINDOW = 2 ** 16

/** The most that is read of one file, however its containers are nested. */
const MAX_READ = 2 ** 24

/** Reads a stretch of a file. */
export async function readBytes(file: Blob, start: number, end: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(start, end).arrayBuffer())
}

/** As much of a Blob as the sniffer uses, with a cache, a bound on what is read, and pauses for other requests. */
function windowed(file: Blob, head: Uint8Array, signal: AbortSignal): Blob {
  const pacer = new Pacer(signal)
  let window = head
  let windowStart = 0
  let read = 0
  const arrayBuffer = async (start: number, end: number): Promise<ArrayBuffer> => {
    if (pacer.isDue) await pacer.pause()
    if (start < windowStart || end > windowStart + window.length) {
      const length = Math.max(end - start, WINDOW / 8)
      read += length
      if (read > MAX_READ) throw new RangeError('The signature lies too deep in the file')
      window = await readBytes(file, start, start + length)
      windowStart = start
    }
    return window.slice(start - windowStart, end - windowStart).buffer
  }
  const slice = (start: number, end: number): unknown => ({ arrayBuffer: () => arrayBuffer(start, end) })
  return { size: file.size, type: '', slice } as Blob
}

/** The media type that a file's signature shows. `head` is its first {@link WINDOW} bytes. */
export async function signatureOf(
  file: Blob,
  head: Uint8Array,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { fileTypeFromBlob, fileTypeFromBuffer } = await import('file-type')
  if (head.length < 2) return undefined
  // The sniffer throws on some broken containers, whose first bytes may still tell their kind.
  const found = await fileTypeFromBlob(windowed(file, head, signal))
    .catch(() => fileTypeFromBuffer(head.subarray(0, 4100)))
    .catch(() => undefined)
  return found?.mime.split(';', 1)[0]?.toLowerCase()
}

/** Whether every file of a media type has a signature, so that a file without one is not of it. */
export async function signatureTest(): Promise<(type: string) => boolean> {
  const { supportedMimeTypes } = await import('file-type')
  // Every binary image, audio and video format has one, whatever name the client gives it.
  return (type) => supportedMimeTypes.has(usualName(type)) || /^(?:image|audio|video)\//.test(type)
}
