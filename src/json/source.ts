import { detached } from '../platform/detached.js'

// JSON.parse rounds large integers and drops repeated keys, and Node 20 gives a reviver no source
// text. These functions read what it loses from the text itself.

/** However high `jsonDepth` is set, reading by a declaration goes no deeper than this, which the stack is sure to hold. */
export const DEEPEST = 256

/** These and a number of up to 15 digits are both exact, so one division rounds as `Number` and JSON.parse do. */
export const POWERS_OF_TEN: readonly number[] = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`))

const QUOTE = 34
const COMMA = 44
const COLON = 58
const BACKSLASH = 92

const opens = (code: number): boolean => code === 91 || code === 123
const closes = (code: number): boolean => code === 93 || code === 125

function contentOf(string: string): string {
  return string.includes('\\') ? JSON.parse(string) : string.slice(1, -1)
}

/** A container of this length is worth remembering the end of. */
const LONG = 1024

/** One valid JSON value, still as the text that was sent. */
export class JsonSource {
  readonly text: string
  /**
   * The lengths of the long containers in its document, by where each starts. Without them, every level of
   * a deep document would go through all that is inside it again.
   */
  #lengths: Map<number, number> | undefined = undefined
  /** Where it starts in that document. */
  #offset = 0

  constructor(text: string) {
    this.text = text
  }

  get kind(): 'object' | 'array' | 'string' | 'null' | 'boolean' | 'number' {
    return KINDS[this.text[0] as string] ?? 'number'
  }

  /** The members of an object, repeats included, or the items of an array under empty keys. */
  *members(): Generator<[string, JsonSource]> {
    const { text } = this
    let start = 1
    let key = ''
    let opening = 0
    for (let at = 1; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code === QUOTE) at = endOfString(text, at)
      else if (opens(code)) {
        opening = at
        at = this.#endOfContainer(at)
      } else if (code === COLON) {
        key = detached(contentOf(text.slice(start, at).trim()))
        start = at + 1
      } else if (code === COMMA || at === text.length - 1) {
        const value = text.slice(start, at).trim()
        if (value !== '')
          yield [key, opening < start ? new JsonSource(detached(value)) : this.#part(value, opening)]
        start = at + 1
      }
    }
  }

  /** A string's content, or a number or boolean as written; nothing for other kinds. */
  scalar(): string | undefined {
    const { kind } = this
    if (kind === 'string') return contentOf(this.text)
    return kind === 'number' || kind === 'boolean' ? this.text : undefined
  }

  #part(text: string, start: number): JsonSource {
    const part = new JsonSource(text)
    part.#lengths = this.#lengths
    part.#offset = this.#offset + start
    return part
  }

  /** The position of the bracket that closes the object or array that opens here. */
  #endOfContainer(opening: number): number {
    const { text } = this
    const known = this.#lengths?.get(this.#offset + opening)
    if (known !== undefined) return opening + known
    const open: number[] = []
    for (let at = opening; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code === QUOTE) at = endOfString(text, at)
      else if (opens(code)) open.push(at)
      else if (closes(code)) {
        const start = open.pop() as number
        if (at - start > LONG)
          this.#lengths = (this.#lengths ?? new Map()).set(this.#offset + start, at - start)
        if (open.length === 0) return at
      }
    }
    return text.length
  }
}

const KINDS: Readonly<Record<string, JsonSource['kind']>> = {
  '{': 'object',
  '[': 'array',
  '"': 'string',
  n: 'null',
  t: 'boolean',
  f: 'boolean',
}

/** The position of the quote that closes the string that opens here; the end of the text if none does. */
function endOfString(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let escapes = 0
    while (text.charCodeAt(at - escapes - 1) === BACKSLASH) escapes++
    if (escapes % 2 === 0) return at
  }
  return text.length
}

/** The position of the last character of the number that has a digit at `at`. */
function endOfNumber(text: string, at: number): number {
  let end = at
  for (let next = text.charCodeAt(end + 1); next > 32 && next !== COMMA && !closes(next); )
    next = text.charCodeAt(++end + 1)
  return end
}

/** Whether a number has an exponent, or more digits than a double is sure to hold. */
function isDoubtful(text: string, first: number, last: number): boolean {
  for (let at = first; at <= last; at++) if (text.charCodeAt(at) > 57) return true
  return last - first >= 15
}

/** Whether text, valid JSON or not, nests deeper than `limit`. It stops at the first excess. */
export function isDeeperThan(text: string, limit: number): boolean {
  let depth = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === QUOTE) at = endOfString(text, at)
    else if (closes(code)) depth--
    else if (opens(code) && ++depth > limit) return true
  }
  return false
}

/** Whether a decimal literal would overflow, vanish, or as an integer turn into another one. */
export function isAlteredAsNumber(literal: string): boolean {
  const value = Number(literal)
  if (!Number.isFinite(value)) return true
  if (value === 0) return /^[^eE]*[1-9]/.test(literal)
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return false
  const digits = /^[+-]?0*([1-9]\d*)(?:\.0*)?$/.exec(literal)?.[1]
  if (digits === undefined) return false
  // JavaScript clients write a large number by its shortest spelling, which it prints as again.
  return digits !== BigInt(Math.abs(value)).toString() && digits !== String(Math.abs(value))
}

/** What is wrong with valid JSON that JSON.parse does not tell: a number that it alters, a repeated key, or half of a surrogate pair. */
export function findLoss(text: string): 'number' | 'key' | 'surrogate' | undefined {
  if (!text.isWellFormed()) return 'surrogate'
  const hasSurrogates = /\\ud[89a-f]/i.test(text)
  // An object's keys are only gathered in a Set from its second one on.
  const objects: (Set<string> | string | undefined)[] = []
  let start = 0
  let end = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === QUOTE) {
      start = at
      end = at = endOfString(text, at)
      if (hasSurrogates && !contentOf(text.slice(start, end + 1)).isWellFormed()) return 'surrogate'
    } else if (code === 123) objects.push(undefined)
    else if (code === 125) objects.pop()
    else if (code === COLON) {
      const key = contentOf(text.slice(start, end + 1))
      const before = objects.pop()
      const keys = typeof before === 'string' ? new Set([before]) : before
      if (keys?.has(key)) return 'key'
      objects.push(keys?.add(key) ?? key)
    } else if (code >= 48 && code <= 57) {
      const first = at
      at = endOfNumber(text, at)
      if (isDoubtful(text, first, at) && isAlteredAsNumber(text.slice(first, at + 1))) return 'number'
    }
  }
  return undefined
}
