import type { Buffer } from 'node:buffer'
import { BAD_ENCODING, type Failure, failure } from '../i18n/failure.js'
import type { Limits } from '../limits/limits.js'
import { Pacer } from '../limits/steps.js'
import type { Declaration } from '../param/declare/declaration.js'
import type { Decoder } from '../wire/charset.js'
import { Upload } from '../wire/entry.js'
import { overLimit, WireFault } from '../wire/fault.js'
import { decodeFilename, type FileHeaders } from '../wire/multipart/part-headers.js'
import { Content } from './content.js'
import type { FilePlan } from './file-plan.js'
import { readAhead } from './read-ahead.js'
import type { Spool } from './spool.js'

const NOT_A_FIELD = failure('type.field')

/** A form may hold thousands of file inputs that were left alone, and a File is slow to make. */
let untouched: Upload | undefined

/** One file of a request, as it arrives. */
export interface IncomingFile {
  readonly key: string
  readonly headers: FileHeaders
  readonly plan: FilePlan
  /** Its place among the files of its list. */
  index: number | undefined
  size: number
  /** Nothing is kept of a file that no parameter reads, or that has been refused. */
  content: Content | undefined
  failure: Failure | undefined
}

interface Received {
  readonly upload: Upload
  readonly content: Content
  readonly declarations: readonly Declaration[]
}

/** Takes one request's files within the limits. Its methods throw a `WireFault` at the first that is passed. */
export class FileReceiver {
  /** The first file that has passed its parameter's size bound. */
  oversize: WireFault | undefined = undefined
  readonly #spool: Spool
  readonly #limits: Limits
  readonly #listLengths = new Map<string, number>()
  readonly #plain: Received[] = []
  #files = 0
  #bytes = 0

  constructor(spool: Spool, limits: Limits) {
    this.#spool = spool
    this.#limits = limits
  }

  open(key: string, headers: FileHeaders, plan: FilePlan): IncomingFile {
    const content = plan.inMemory || plan.onDisk ? new Content(this.#spool, !plan.onDisk) : undefined
    const file = { key, headers, plan, index: undefined, size: 0, content, failure: undefined }
    if (headers.filename || headers.extendedFilename) this.#count(file)
    return file
  }

  /** Resolves when there is room for another chunk. */
  async write(file: IncomingFile, chunk: Buffer): Promise<void> {
    const { fileSize, totalFileSize } = this.#limits
    const { bound } = file.plan
    if (chunk.length === 0) return
    // A file without a name counts once it has content; until then it is an untouched input.
    if (file.index === undefined) this.#count(file)
    file.size += chunk.length
    this.#bytes += chunk.length
    if (file.size > fileSize) throw overLimit('fileSize', fileSize, 413, file.key)
    if (this.#bytes > totalFileSize) throw overLimit('totalFileSize', totalFileSize, 413)
    if (bound === undefined || file.size <= bound.max || file.failure !== undefined)
      return file.content?.write(chunk)
    const isList = file.plan.declarations[0]?.list !== undefined
    this.oversize ??= new WireFault(
      isList ? bound.failure.ofItem(file.index as number) : bound.failure,
      file.key,
    )
    await this.refuse(file, bound.failure)
  }

  /** Makes a failure the file's value, and lets go of its content. */
  async refuse(file: IncomingFile, failure: Failure): Promise<void> {
    const { content } = file
    file.failure ??= failure
    file.content = undefined
    await content?.discard()
  }

  async close(file: IncomingFile): Promise<void> {
    if (file.index !== undefined) await file.content?.close()
  }

  /** The value of a closed file's entry. Its name is decoded only now, since a form may name its charset last. */
  async toValue(file: IncomingFile, decode: Decoder): Promise<Upload | Failure> {
    const { headers, plan, content } = file
    if (file.failure !== undefined) return file.failure
    const name = decodeFilename(headers, decode)
    if (name === undefined) return BAD_ENCODING
    if (name === '' && file.size === 0) {
      untouched ??= new Upload(new File([], '', { type: 'application/octet-stream' }))
      return untouched
    }
    if (content === undefined) return NOT_A_FIELD
    const type = headers.type ?? 'application/octet-stream'
    const upload = new Upload(await content.toFile(name, type), undefined, headers.charset)
    if (plan.onDisk) upload.stored = upload.file
    if (plan.inMemory) this.#plain.push({ upload, content, declarations: plan.declarations })
    return upload
  }

  /** Whether {@link load} has anything to do. */
  get hasPlain(): boolean {
    return this.#plain.length > 0
  }

  /** Brings plain files into memory once the budget has room for all of them. It gives each by the File that it replaces. */
  async load(): Promise<Map<unknown, File>> {
    const { signal } = this.#spool
    const loaded = new Map<unknown, File>()
    await this.#spool.reserve(this.#plain.reduce((sum, { content }) => sum + content.size, 0))
    const pacer = new Pacer(signal)
    for (const { upload, content, declarations } of this.#plain.splice(0)) {
      const file = await content.load(upload.file)
      loaded.set(upload.file, file)
      upload.file = file
      await readAhead(upload, declarations, this.#limits, pacer)
    }
    signal.throwIfAborted()
    return loaded
  }

  #count(file: IncomingFile): void {
    const { files } = this.#limits
    if (++this.#files > files) throw overLimit('files', files, 400)
    const list = file.key.replace(/(?:\[\d*\]|\.\d+)$/, '')
    file.index = this.#listLengths.get(list) ?? 0
    this.#listLengths.set(list, file.index + 1)
  }
}
