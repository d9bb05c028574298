/** The state before any character of a key. State 0 means that no declared key starts this way. */
export const START = 1

/** Finds declared keys inside a longer text, one character at a time, without cutting them out. */
export class KeyTable {
  readonly keys: readonly string[]
  /** The column of each ASCII character; 0 for one that no key has. */
  private readonly columns = new Uint8Array(128)
  /** One row for each state. Its column 0 leads to state 0, as does every column of row 0. */
  private readonly moves: Int32Array
  private readonly ends: Int32Array
  private readonly width: number

  /** A key's position in `keys` is what `found` returns. Keys that may need decoding are never found. */
  constructor(keys: readonly string[]) {
    const isPlain = (key: string): boolean => !/[%+&=\x80-\uffff]/.test(key)
    const characters = keys.filter(isPlain).join('')
    let width = 1
    for (const char of new Set(characters)) this.columns[char.charCodeAt(0)] = width++
    this.keys = keys
    this.width = width
    this.moves = new Int32Array((characters.length + 2) * width)
    this.ends = new Int32Array(characters.length + 2).fill(-1)
    let states = START + 1
    for (const [index, key] of keys.entries()) {
      if (!isPlain(key)) continue
      let state = START
      for (const char of key) {
        const cell = state * width + (this.columns[char.charCodeAt(0)] as number)
        this.moves[cell] ||= states++
        state = this.moves[cell] as number
      }
      this.ends[state] = index
    }
  }

  /** The state after one more character. */
  step(state: number, code: number): number {
    return code < 128 ? (this.moves[state * this.width + (this.columns[code] as number)] as number) : 0
  }

  /** The position of the key that ends in this state, or -1. */
  found(state: number): number {
    return this.ends[state] as number
  }
}
