import { Buffer } from 'node:buffer'

const EMPTY = Buffer.alloc(0)

/** Gathers chunks in one block, so that a body sent a byte at a time costs no more than its size. */
export class ByteBuffer {
  length = 0
  private block: Buffer = EMPTY

  /** A first chunk is kept as it is, since most bodies have no second; it is never written to. */
  append(chunk: Buffer): void {
    if (this.length === 0) {
      this.block = chunk
      this.length = chunk.length
      return
    }
    const length = this.length + chunk.length
    if (length > this.block.length) {
      const grown = Buffer.allocUnsafe(Math.max(length, this.block.length * 2))
      this.block.copy(grown, 0, 0, this.length)
      this.block = grown
    }
    this.block.set(chunk, this.length)
    this.length = length
  }

  /** For a part of a body: kept as it is, a chunk of one byte would keep a whole network buffer alive. */
  appendCopy(chunk: Buffer): void {
    this.append(this.length === 0 ? Buffer.from(chunk) : chunk)
  }

  bytes(): Buffer {
    return this.length === this.block.length ? this.block : this.block.subarray(0, this.length)
  }
}
