import { Buffer } from 'node:buffer'
import { ByteBuffer } from '../wire/byte-buffer.js'
import { openDiskFile } from './disk/disk-file.js'
import type { TempFile } from './disk/temp-file.js'
import { SMALL, type Spool } from './spool.js'

/** A Blob copies what it is given, so a large one is built from pieces, and its content is never there twice. */
const PIECE = 2 ** 20

/** The content of one file: in memory while it is small, and from then on in a temporary file. */
export class Content {
  size = 0
  readonly #spool: Spool
  readonly #isPlain: boolean
  readonly #pieces: Blob[] = []
  #held = new ByteBuffer()
  #temp: TempFile | undefined = undefined

  /** A file that is not plain always ends up on disk. */
  constructor(spool: Spool, isPlain: boolean) {
    this.#spool = spool
    this.#isPlain = isPlain
  }

  /** The whole content, if it is small and in memory. */
  get bytes(): Buffer | undefined {
    return this.#held.length === this.size ? this.#held.bytes() : undefined
  }

  /** Resolves when there is room for another chunk. */
  async write(chunk: Buffer): Promise<void> {
    this.size += chunk.length
    if (this.#temp !== undefined) return this.#temp.write(chunk)
    this.#held.appendCopy(chunk)
    const mayStay = this.#spool.hold(chunk.length) && (this.#isPlain || this.size <= SMALL)
    if (!mayStay) await this.#moveToDisk()
    if (this.#held.length >= PIECE) this.#pieces.push(new Blob([this.#takeHeld()]))
  }

  /** Waits until all has been written. */
  async close(): Promise<void> {
    if (!this.#isPlain && this.#temp === undefined) await this.#moveToDisk()
    await this.#temp?.close()
  }

  /** Lets go of a file that was refused. */
  async discard(): Promise<void> {
    this.#pieces.length = 0
    this.#takeHeld()
    if (this.#temp !== undefined) await this.#spool.remove(this.#temp)
  }

  /** The content as a file, wherever it is. */
  async toFile(name: string, type: string): Promise<File> {
    if (this.#temp !== undefined) return openDiskFile(this.#temp, this.size, name, type, this.#isPlain)
    return new File([...this.#pieces.splice(0), this.#takeHeld()], name, { type })
  }

  /** The file from {@link toFile} with its content in memory, where it outlives the request. */
  async load(file: File): Promise<File> {
    if (this.#temp === undefined) return file
    const buffer = Buffer.allocUnsafe(Math.min(PIECE, this.size))
    const pieces: Blob[] = []
    for (let at = 0; at < this.size; at += PIECE) {
      const piece = buffer.subarray(0, this.size - at)
      await this.#temp.read(piece, at)
      pieces.push(new Blob([piece]))
    }
    return new File(pieces, file.name, { type: file.type })
  }

  #takeHeld(): Buffer {
    const bytes = this.#held.bytes()
    this.#held = new ByteBuffer()
    return bytes
  }

  async #moveToDisk(): Promise<void> {
    this.#temp = await this.#spool.createFile(this.#isPlain)
    if (this.#temp === undefined) return
    this.#spool.hold(-this.size)
    if (this.size > 0) await this.#temp.write(this.#takeHeld())
  }
}
