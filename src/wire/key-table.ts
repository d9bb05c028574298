/** One step of the hash that the scanner computes while it looks for the end of a key. */
export function hashStep(hash: number, code: number): number {
  return (Math.imul(hash, 31) + code) | 0
}

/** Finds a declared key inside a longer text without cutting it out. */
export class KeyTable {
  private readonly keys: readonly string[]
  private readonly cells: Int32Array
  private readonly mask: number

  /** A key's position in `keys` is what `find` returns. Keys that need decoding are never found. */
  constructor(keys: readonly string[]) {
    this.keys = keys
    this.mask = 2 ** Math.ceil(Math.log2(keys.length * 4 + 4)) - 1
    this.cells = new Int32Array(this.mask + 1).fill(-1)
    for (const [index, key] of keys.entries()) {
      if (/[%+]/.test(key)) continue
      let hash = 0
      for (let at = 0; at < key.length; at++) hash = hashStep(hash, key.charCodeAt(at))
      let cell = hash & this.mask
      while (this.cells[cell] !== -1) cell = (cell + 1) & this.mask
      this.cells[cell] = index
    }
  }

  /** The position of the key that `text` holds from `start` to `end`, or -1. */
  find(text: string, start: number, end: number, hash: number): number {
    for (let cell = hash & this.mask; ; cell = (cell + 1) & this.mask) {
      const index = this.cells[cell] as number
      if (index === -1) return -1
      const key = this.keys[index] as string
      if (key.length !== end - start) continue
      let at = 0
      while (at < key.length && key.charCodeAt(at) === text.charCodeAt(start + at)) at++
      if (at === key.length) return index
    }
  }
}
