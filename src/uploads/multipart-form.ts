import { Buffer, isUtf8 } from 'node:buffer'
import { BAD_ENCODING, Failure } from '../i18n/failure.js'
import { clause } from '../i18n/message.js'
import type { Limits } from '../limits/limits.js'
import type { Pacer } from '../limits/steps.js'
import { type BodyType, bodyDecoder } from '../wire/body.js'
import { ByteBuffer } from '../wire/byte-buffer.js'
import {
  clipLabel,
  type Decoder,
  decoderFor,
  decodeUtf8,
  splitMark,
  unknownCharset,
} from '../wire/charset.js'
import type { Entry } from '../wire/entry.js'
import { overLimit, WireFault } from '../wire/fault.js'
import { decodePartName, type PartHeaders, readPartHeaders } from '../wire/multipart/part-headers.js'
import { Splitter } from '../wire/multipart/splitter.js'
import { isUnencoded, type TransferDecoder, transferDecoder } from '../wire/multipart/transfer-encoding.js'
import type { FilePlan } from './file-plan.js'
import type { FileReceiver, IncomingFile } from './receiver.js'

/** What a body may hold beside its content: boundaries, headers, and text before the first part or after the last. */
export const FRAMING = 2 ** 20

/** Quoted-printable, the longest transfer encoding, takes a little over three bytes for one. */
const MOST_EXPANSION = 4

const NOTHING = Buffer.alloc(0)

interface Part {
  readonly headers: PartHeaders
  readonly decode: TransferDecoder | undefined
  file: IncomingFile | undefined
  /** The content of a field. */
  readonly text: ByteBuffer
  failure: Failure | undefined
}

/** What a multipart body is read with. */
export interface FormContext {
  readonly type: BodyType
  readonly limits: Limits
  /** It bounds the fields together. */
  readonly bodyLimit: number
  readonly files: FileReceiver
  readonly pacer: Pacer
  /** Called once for each part. Without a key, it gives the plan for a file that may be for any parameter. */
  planAt(key: string | undefined): FilePlan
}

function transferFailure(kind: 'Unknown' | 'Broken', { transferEncoding }: PartHeaders): Failure {
  return new Failure(
    'encoding',
    clause(`encoding.transfer${kind}`, { encoding: clipLabel(transferEncoding) }),
  )
}

function hasFilename({ filename, extendedFilename }: PartHeaders): boolean {
  return (filename ?? extendedFilename) !== undefined
}

/** Turns the chunks of a multipart body into entries. Its methods throw a `WireFault` for a body that cannot be read. */
export class MultipartForm {
  readonly #context: FormContext
  readonly #parts: Part[] = []
  readonly #decoders = new Map<string, Decoder | undefined>()
  #splitter: Splitter | undefined = undefined
  #fieldBytes = 0
  /** The bytes received that are not the content of a file. */
  #otherBytes = 0

  constructor(context: FormContext) {
    this.#context = context
  }

  /** Resolves when there is room for another chunk. */
  async write(chunk: Buffer): Promise<void> {
    const { type, bodyLimit, pacer } = this.#context
    this.#splitter ??= new Splitter(type.boundary)
    this.#otherBytes += chunk.length
    for (const piece of this.#splitter.split(chunk)) {
      if (typeof piece === 'string') this.#open(readPartHeaders(piece))
      else {
        const part = this.#parts.at(-1) as Part
        await this.#take(part, piece ?? NOTHING, piece === null)
        if (piece === null && part.file !== undefined) await this.#closeFile(part, part.file)
      }
      if (pacer.isDue) await pacer.pause()
    }
    if (this.#otherBytes > bodyLimit + FRAMING) throw overLimit('bodyLimit', bodyLimit, 413)
  }

  /** The entries, once the body has ended. */
  async end(): Promise<Entry[]> {
    const { type, files, pacer } = this.#context
    this.#splitter?.end()
    const named = this.#parts.find((part) => part.headers.name === '_charset_' && part.file === undefined)
    const decode = bodyDecoder(type.charset ?? named?.text.bytes().toString('latin1'))
    if (decode instanceof WireFault) throw decode
    const entries: Entry[] = []
    for (const part of this.#parts) {
      const { headers, file, failure } = part
      const value = failure ?? (file ? await files.toValue(file, decode) : this.#readField(part, decode))
      entries.push([decodePartName(headers.name, decode) ?? headers.name, value])
      if (pacer.isDue) await pacer.pause()
    }
    return entries
  }

  #open(headers: PartHeaders): void {
    const { type, limits, files, planAt } = this.#context
    if (this.#parts.length >= limits.keys) throw overLimit('keys', limits.keys, 400)
    const key = decodePartName(headers.name, this.#decoderFor(type.charset) ?? decodeUtf8)
    // A name that is not UTF-8 is in a charset that a `_charset_` field may name only later.
    const plan = planAt(key)
    const isFile = hasFilename(headers) || (key !== undefined && plan.expectsFile)
    const decode = transferDecoder(headers.transferEncoding)
    this.#parts.push({
      headers,
      decode,
      file: isFile ? files.open(key ?? '', headers, plan) : undefined,
      text: new ByteBuffer(),
      failure: decode === undefined ? transferFailure('Unknown', headers) : undefined,
    })
  }

  async #take(part: Part, raw: Buffer, isLast: boolean): Promise<void> {
    const { bodyLimit, files } = this.#context
    const { file, text, headers } = part
    const decoded = part.failure === undefined ? part.decode?.(raw, isLast) : undefined
    if (decoded === undefined) part.failure ??= transferFailure('Broken', headers)
    // What cannot be decoded still counts against the limits.
    const chunk = decoded ?? raw
    if (file === undefined || file.plan.holdsFields) this.#fieldBytes += chunk.length
    if (this.#fieldBytes > bodyLimit) throw overLimit('bodyLimit', bodyLimit, 413)
    if (file !== undefined) {
      if (part.failure !== undefined) await files.refuse(file, part.failure)
      const most = isUnencoded(headers.transferEncoding) ? chunk.length : chunk.length * MOST_EXPANSION
      this.#otherBytes -= Math.min(raw.length, most)
      return files.write(file, chunk)
    }
    if (chunk.length > 0) text.appendCopy(chunk)
  }

  /** Text with neither a file name nor a Content-Type is a slip, such as `curl -F f=a.png` without the `@`, and no file. */
  async #closeFile(part: Part, file: IncomingFile): Promise<void> {
    const isBare = !hasFilename(part.headers) && part.headers.type === undefined
    const bytes = isBare ? file.content?.bytes : undefined
    if (bytes === undefined || !isUtf8(bytes) || bytes.includes(0)) return this.#context.files.close(file)
    part.text.append(bytes)
    part.file = undefined
  }

  #readField({ headers, text }: Part, decode: Decoder): string | Failure {
    const bytes = text.bytes()
    const [marked, rest] = decode === decodeUtf8 ? splitMark(bytes) : [undefined, bytes]
    const charset = marked ?? headers.charset
    const own = charset === undefined ? decode : this.#decoderFor(charset)
    return own === undefined ? unknownCharset(charset as string) : (own(rest) ?? BAD_ENCODING)
  }

  #decoderFor(charset: string | undefined): Decoder | undefined {
    if (charset === undefined) return decodeUtf8
    if (!this.#decoders.has(charset)) this.#decoders.set(charset, decoderFor(charset))
    return this.#decoders.get(charset)
  }
}
