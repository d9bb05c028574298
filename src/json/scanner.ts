import { SHARED_SLICE } from '../platform/detached.js'
import { latin1Text, utf8Text } from '../platform/node.js'
import { DEEPEST, isDeeperThan, JsonSource, POWERS_OF_TEN } from './source.js'

/** Thrown where text is not valid JSON, or is unusual enough to be left to JSON.parse and the walk. */
export const GIVE_UP: Error = new Error('The JSON scanner gave up')

/** Text that may hold a key that poisons prototypes, written plainly or with escapes. */
export const MAY_POISON: RegExp = /__proto__|constructor|\\u00[5-7]/

const QUOTE = 34
const BACKSLASH = 92

/**
 * Steps through JSON in valid UTF-8, for a caller that knows what it expects. Each method that reads a value gives
 * what JSON.parse would, and leaves in `exact` the same scalar, or a `JsonSource` where only the text says all.
 */
export class JsonScanner {
  readonly bytes: Uint8Array
  at = 0
  /** How many further levels the text may nest. */
  room: number
  exact: unknown = undefined
  /** How many members and items have been looked into. */
  count = 0
  /** How many more bytes may be looked ahead at, so that nested variants cannot make the work quadratic. */
  private spare: number
  /** One character for each byte. Cutting short ASCII strings out of it is quicker than decoding each. */
  private readonly latin1: string

  constructor(bytes: Uint8Array, maxDepth: number) {
    this.bytes = bytes
    this.room = Math.min(maxDepth, DEEPEST)
    this.spare = bytes.length * 4
    this.latin1 = latin1Text(bytes)
  }

  /** Skips white space, and gives the byte after it; -1 at the end. */
  peek(): number {
    const { bytes } = this
    for (let { at } = this; at < bytes.length; this.at = ++at) {
      const code = bytes[at] as number
      if (code > 32 || (code !== 32 && code !== 10 && code !== 13 && code !== 9)) return code
    }
    return -1
  }

  /** Steps into the object or array that starts here, and says whether it has anything before `closing`. */
  enter(closing: number): boolean {
    if (--this.room < 0) throw GIVE_UP
    this.at++
    return this.peek() !== closing || this.more(closing)
  }

  /** Steps over a comma, or else out of the object or array, and says whether there is more in it. */
  more(closing: number): boolean {
    const code = this.peek()
    this.at++
    if (code === 44) return true
    if (code !== closing) throw GIVE_UP
    this.room++
    return false
  }

  /** Steps over the colon that follows a key, which ends before `at`, and gives the first byte of the value. */
  colon(at: number): number {
    this.at = at
    if (this.peek() !== 58) throw GIVE_UP
    this.at++
    return this.peek()
  }

  /** Reads any value, whose first byte is `code`. A number is exact only to a reader that goes by value. */
  value(code: number, takesNumbers: boolean): unknown {
    if (code === QUOTE) return this.string()
    if (takesNumbers && code >= 45 && code <= 57) return this.number()
    return code === 116 || code === 102 || code === 110 ? this.word(code) : this.any()
  }

  /** Reads an array of scalars. `exact` is then the same array, unless an item needs its text. */
  list(takesNumbers: boolean): unknown[] {
    const start = this.at
    const items: unknown[] = []
    let isExact = true
    for (let more = this.enter(93); more; more = this.more(93)) {
      items.push(this.value(this.peek(), takesNumbers))
      isExact &&= !(this.exact instanceof JsonSource)
    }
    this.count += items.length
    this.exact = isExact ? items : this.since(start)
    return items
  }

  string(): string {
    const { bytes } = this
    const start = this.at + 1
    let bits = 0
    for (let at = start; at < bytes.length; at++) {
      const code = bytes[at] as number
      if (code === QUOTE) {
        const isAscii = bits < 128
        const value =
          isAscii && at - start < SHARED_SLICE
            ? this.latin1.slice(start, at)
            : (isAscii ? latin1Text : utf8Text)(bytes, start, at)
        this.at = at + 1
        this.exact = value
        return value
      }
      if (code === BACKSLASH || code < 32) break
      bits |= code
    }
    // An escape can write half of a surrogate pair, which the walk refuses.
    const value = this.any() as string
    if (value.isWellFormed()) this.exact = value
    return value
  }

  number(): unknown {
    const { bytes, at: start } = this
    const first = bytes[start] === 45 ? start + 1 : start
    const end = Math.min(first + 16, bytes.length)
    let digits = 0
    let point = -1
    let at = first
    let code = 0
    for (; at < end; at++) {
      code = bytes[at] as number
      if (code >= 48 && code <= 57) digits = digits * 10 + (code - 48)
      else if (code === 46 && point === -1) point = at
      else break
    }
    const whole = (point === -1 ? at : point) - first
    const isPlain = at < end && (code | 32) !== 101 && whole > 0 && point !== at - 1
    if (!isPlain || (whole > 1 && bytes[first] === 48) || (digits === 0 && first > start))
      return this.longNumber()
    const size = point === -1 ? digits : digits / (POWERS_OF_TEN[at - 1 - point] as number)
    const value = first > start ? -size : size
    this.at = at
    this.exact = value
    return value
  }

  /** Gives what `look` finds from here on, and comes back. */
  lookAhead(look: (scanner: JsonScanner) => unknown): unknown {
    const { at, room } = this
    const found = look(this)
    this.spare -= this.at - at
    if (this.spare < 0) throw GIVE_UP
    this.at = at
    this.room = room
    return found
  }

  /** The text from `start` to here. */
  since(start: number): JsonSource {
    return new JsonSource(utf8Text(this.bytes, start, this.at))
  }

  /** Moves past the value that starts here, without judging it. */
  skip(): void {
    const { bytes } = this
    let depth = 0
    let { at } = this
    for (; at < bytes.length; at++) {
      const code = bytes[at] as number
      if (code === QUOTE) {
        for (at++; at < bytes.length && bytes[at] !== QUOTE; ) at += bytes[at] === BACKSLASH ? 2 : 1
      } else if (code === 91 || code === 123) depth++
      else if (code === 93 || code === 125) {
        if (depth-- === 0) break
      } else if (depth === 0 && (code === 44 || code === 58 || code <= 32)) break
    }
    this.at = at
  }

  /** A fraction is the nearest double however it was spelt, but a whole number may only have been rounded to one. */
  private longNumber(): unknown {
    const value = this.any()
    if (Number.isFinite(value) && !Number.isInteger(value)) this.exact = value
    return value
  }

  private word(code: number): boolean | null {
    const { bytes, at } = this
    const length = code === 102 ? 5 : 4
    const end = at + length
    const tail =
      ((bytes[end - 3] as number) << 16) | ((bytes[end - 2] as number) << 8) | (bytes[end - 1] as number)
    // These are the last three letters of true, null and false.
    const isRight = tail === (code === 116 ? 0x727565 : code === 110 ? 0x756c6c : 0x6c7365)
    if (!isRight || (length === 5 && bytes[at + 1] !== 97)) throw GIVE_UP
    const value = code === 110 ? null : code === 116
    this.at = end
    this.exact = value
    return value
  }

  private any(): unknown {
    const start = this.at
    this.skip()
    const source = this.since(start)
    const isNested = source.kind === 'object' || source.kind === 'array'
    if (isNested && (isDeeperThan(source.text, this.room) || MAY_POISON.test(source.text))) throw GIVE_UP
    this.exact = source
    return JSON.parse(source.text)
  }
}
