import { Buffer } from 'node:buffer'
import type { Readable, Writable } from 'node:stream'
import { BAD_ENCODING } from '../i18n/failure.js'
import lazy from '../lazy/modules.cjs'
import type { Limits } from '../limits/limits.js'
import { type BodyType, bodyDecoder } from './body.js'
import { ByteBuffer } from './byte-buffer.js'
import { type Decoder, decoderFor, decodeUtf8, splitMark } from './charset.js'
import { type Entry, Upload } from './entry.js'
import { badBody, overLimit, WireFault } from './fault.js'
import { decodeFilename, decodePartName, type PartHeaders, readPartHeaders } from './part-headers.js'

interface Part {
  readonly headers: PartHeaders
  readonly isFile: boolean
  readonly content: ByteBuffer
}

const MALFORMED = badBody('type', 'multipart', 400)
const MAX_HEADER_SIZE = 8192

/** The most that is split at once. Each part in it is a stream that lives until the next tick. */
const SLICE = 2 ** 16

/** How far the bytes received may run ahead of the bytes that parts have been given. */
const READ_AHEAD = 2 ** 20

/**
 * Reads a multipart body into memory, within the limits. Busboy's own layer decodes fields lossily
 * and skips malformed parts in silence, so this uses the splitter beneath it.
 */
export class MultipartReader {
  readonly #type: BodyType
  readonly #limits: Limits
  readonly #bodyLimit: number
  readonly #done: (result: Entry[] | WireFault) => void
  readonly #splitter: Writable
  readonly #parts: Part[] = []
  #opened = 0
  #files = 0
  #fileBytes = 0
  #fieldBytes = 0
  #received = 0
  #closed = false
  #ended = false
  #settled = false

  /** `bodyLimit` bounds all that is not a file. `done` is called once, at the first fault or the end. */
  constructor(
    type: BodyType,
    limits: Limits,
    bodyLimit: number,
    done: (result: Entry[] | WireFault) => void,
  ) {
    this.#type = type
    this.#limits = limits
    this.#bodyLimit = bodyLimit
    this.#done = done
    const boundary = type.boundary ?? ''
    const usable = boundary !== '' && boundary.length <= 200
    this.#splitter = new (lazy.busboy().Dicer)({
      boundary: usable ? boundary : '-',
      maxHeaderSize: MAX_HEADER_SIZE,
    } as never)
    this.#splitter.on('part', (stream: Readable) => this.#open(stream))
    this.#splitter.on('error', () => this.#settle(MALFORMED))
    this.#splitter.on('finish', () => {
      this.#closed = true
      this.#finish()
    })
    if (!usable) queueMicrotask(() => this.#settle(MALFORMED))
  }

  /** The most that a body within the limits can measure. */
  static maxLength(limits: Limits, bodyLimit: number): number {
    return limits.totalFileSize + bodyLimit + READ_AHEAD
  }

  /** Takes the next chunk, and calls `next` when ready for another. */
  write(chunk: Buffer, next: () => void): void {
    const slice = chunk.subarray(0, SLICE)
    if (this.#received - this.#fileBytes > this.#bodyLimit + READ_AHEAD) this.#tooLarge()
    this.#received += slice.length
    if (this.#settled) return
    if (!this.#closed) this.#splitter.write(slice)
    // Parts pass their data on in later ticks, and the limits must see it before more comes in.
    setImmediate(chunk.length > SLICE ? () => this.write(chunk.subarray(SLICE), next) : next)
  }

  /** The body has ended, or was cut short by `fault`. */
  end(fault?: WireFault): void {
    if (fault !== undefined) this.#settle(fault)
    if (this.#received === 0) this.#settle([])
    this.#ended = true
    if (this.#closed) this.#finish()
    else if (!this.#settled) this.#splitter.end()
  }

  #open(stream: Readable): void {
    stream.on('error', () => this.#settle(MALFORMED))
    if (++this.#opened > this.#limits.keys) this.#settle(overLimit('keys', this.#limits.keys, 400))
    let part: Part | undefined
    stream.on('header', (raw) => {
      const headers = this.#settled ? undefined : readPartHeaders(raw)
      if (headers === undefined) return this.#settle(MALFORMED)
      const isFile = (headers.filename ?? headers.extendedFilename) !== undefined
      part = { headers, isFile, content: new ByteBuffer() }
      this.#parts.push(part)
      if (headers.filename || headers.extendedFilename) this.#countFile()
    })
    stream.on('data', (chunk: Buffer) => part && this.#take(part, chunk))
  }

  #countFile(): void {
    if (++this.#files > this.#limits.files) this.#settle(overLimit('files', this.#limits.files, 400))
  }

  #take(part: Part, chunk: Buffer): void {
    const { fileSize, totalFileSize } = this.#limits
    const { headers, content } = part
    if (part.isFile) {
      // A file without a name counts once it has content; until then it is an untouched input.
      if (content.length === 0 && !headers.filename && !headers.extendedFilename) this.#countFile()
      this.#fileBytes += chunk.length
      if (content.length + chunk.length > fileSize) {
        this.#settle(overLimit('fileSize', fileSize, 413, decodePartName(headers.name, decodeUtf8)))
      }
      if (this.#fileBytes > totalFileSize) this.#settle(overLimit('totalFileSize', totalFileSize, 413))
    } else {
      this.#fieldBytes += chunk.length
      if (this.#fieldBytes > this.#bodyLimit) this.#tooLarge()
    }
    // A first chunk is copied, or a one-byte field would keep a whole network buffer alive.
    if (!this.#settled) content.append(content.length === 0 ? Buffer.from(chunk) : chunk)
  }

  #tooLarge(): void {
    this.#settle(overLimit('bodyLimit', this.#bodyLimit, 413))
  }

  #finish(): void {
    if (!this.#ended) return
    // The splitter can finish before its last part has passed on its data.
    setImmediate(() => {
      if (this.#settled) return
      this.#settle(this.#parts.length === this.#opened ? this.#entries() : MALFORMED)
    })
  }

  #entries(): Entry[] | WireFault {
    const named = this.#parts.find((part) => part.headers.name === '_charset_' && !part.isFile)
    const decode = bodyDecoder(this.#type.charset ?? named?.content.bytes().toString('latin1'))
    if (decode instanceof WireFault) return decode
    return this.#parts.map((part) => [
      decodePartName(part.headers.name, decode) ?? part.headers.name,
      readPart(part, decode) ?? BAD_ENCODING,
    ])
  }

  #settle(result: Entry[] | WireFault): void {
    if (this.#settled) return
    this.#settled = true
    this.#parts.length = 0
    this.#done(result)
  }
}

function readPart({ headers, isFile, content }: Part, decode: Decoder): Upload | string | undefined {
  // RFC 7578 retired transfer encodings. Handing on the encoded bytes would misread the value.
  if (!/^(?:7bit|8bit|binary)$/.test(headers.transferEncoding ?? 'binary')) return undefined
  const bytes = content.bytes()
  if (isFile) {
    const name = decodeFilename(headers, decode)
    if (name === undefined) return undefined
    const type = headers.type ?? 'application/octet-stream'
    return new Upload(new File([bytes], name, { type }), bytes, headers.charset)
  }
  const [marked, rest] = decode === decodeUtf8 ? splitMark(bytes) : [undefined, bytes]
  const charset = marked ?? headers.charset
  return (charset === undefined ? decode : decoderFor(charset))?.(rest)
}
