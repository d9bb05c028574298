import { Buffer } from 'node:buffer'
import { wordAt } from './held-text.js'

/** `key=` as `wordAt` gives it, each word with the mask of its characters. A key that may need decoding has none. */
export function wordsOf(key: string): (readonly [word: number, mask: number])[] {
  if (/[%+&=\x80-\uffff]/.test(key)) return []
  const bytes = Buffer.from(`${key}=`)
  return Array.from({ length: Math.ceil(bytes.length / 4) }, (_, at) => {
    const size = Math.min(4, bytes.length - at * 4)
    return [bytes.readIntLE(at * 4, size), (2 ** (size * 8) - 1) | 0]
  })
}

const BUCKETS = 32

// The cells of a node.
const WORD = 0
const MASK = 1
const SIBLING = 2
/** The first child, or after a key's last word the complement of the key's position. */
const NEXT = 3

/** Finds declared keys in the held text without cutting them out. It is a trie of `key=`, with four bytes to a node. */
export class KeyTable {
  readonly keys: readonly string[]
  /** A link for each bucket of first bytes, each key's length, and then the nodes. The link 0 leads nowhere. */
  private readonly cells: Int32Array

  /** A key that may need decoding is never found. Of two equal keys, the later is. */
  constructor(keys: readonly string[]) {
    const cells = [...new Array<number>(BUCKETS).fill(0), ...keys.map((key) => key.length)]
    for (const [index, key] of keys.entries()) {
      const words = wordsOf(key)
      if (words.length === 0) continue
      let link = key.charCodeAt(0) % BUCKETS
      for (const [word, mask] of words) {
        while (cells[link] !== 0 && cells[(cells[link] as number) + WORD] !== word)
          link = (cells[link] as number) + SIBLING
        cells[link] ||= cells.push(word, mask, 0, 0) - 4
        link = (cells[link] as number) + NEXT
      }
      cells[link] = ~index
    }
    this.keys = keys
    this.cells = Int32Array.from(cells)
  }

  /** The position in `keys` of the key that stands at `start` and is followed by `=`, or -1. */
  find(start: number): number {
    const { cells } = this
    let at = start
    let word = wordAt(at)
    let node = cells[word & (BUCKETS - 1)] as number
    while (node > 0) {
      if ((word & (cells[node + MASK] as number)) !== cells[node + WORD])
        node = cells[node + SIBLING] as number
      else {
        node = cells[node + NEXT] as number
        if (node < 0) return ~node
        at += 4
        word = wordAt(at)
      }
    }
    return -1
  }

  /** The length of the key at a position. */
  lengthOf(index: number): number {
    return this.cells[BUCKETS + index] as number
  }
}
