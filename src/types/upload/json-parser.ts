// JSON.parse cannot pause, and takes seconds over 25 MB of small values. On Node 20 its errors
// often have no position either. So files are read by this parser, which gives the same values.

import { setMember } from '../../json/plain.js'
import { isAlteredAsNumber } from '../../json/source.js'
import type { Steps } from '../../limits/steps.js'
import { Mistake, repeatedName, TOO_DEEP, unexpected } from './mistake.js'

const CHARS_PER_STEP = 2 ** 14

const SPACE = /[ \t\r\n]*/y

/** The exact decimal form of any double is shorter, and a longer number would only take time. */
const MAX_NUMBER_LENGTH = 4096
const NUMBER = /-?(?:0|[1-9]\d{0,4096})(?:\.\d{1,4096})?(?:[eE][+-]?\d{1,4096})?/y

const LITERALS = new Map<string | undefined, unknown>([
  ['t', true],
  ['f', false],
  ['n', null],
])

/** A bounded stretch of a string's content, which never ends inside an escape. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids exactly these in a string.
const STRETCH = /(?:[^"\\\x00-\x1f]{1,256}|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4}){0,1024}/y

type Container = unknown[] | Record<string, unknown>

class JsonParser {
  readonly #text: string
  #at = 0

  constructor(text: string) {
    this.#text = text
  }

  *parse(maxDepth: number): Steps<unknown> {
    const open: Container[] = []
    const root: unknown[] = []
    let parent: Container = root
    let pauseAt = CHARS_PER_STEP
    let isFirst = true
    do {
      if (this.#at > pauseAt) {
        pauseAt = this.#at + CHARS_PER_STEP
        yield
      }
      const closer: string = Array.isArray(parent) ? ']' : '}'
      if (parent !== root && this.#next() === closer) {
        this.#at++
        parent = open.pop() as Container
        isFirst = false
        continue
      }
      if (!isFirst) this.#comma(closer)
      let name = ''
      if (closer === '}') {
        if (this.#next() !== '"') throw this.#misplaced(/[\p{L}_$]/u.test(this.#text[this.#at] ?? ''))
        const start = this.#at
        name = this.#shortString() ?? (yield* this.#string())
        if (!name.isWellFormed()) throw new Mistake(start, 'encoding')
        if (Object.hasOwn(parent, name)) throw repeatedName(start, name)
        if (this.#next() !== ':') throw this.#misplaced()
        this.#at++
      }
      const char = this.#next()
      isFirst = char === '[' || char === '{'
      let value: unknown
      if (isFirst) value = char === '[' ? [] : {}
      else value = char === '"' ? (this.#shortString() ?? (yield* this.#string())) : this.#scalar()
      if (typeof value === 'string' && !value.isWellFormed()) throw new Mistake(this.#at, 'encoding')
      if (Array.isArray(parent)) parent.push(value)
      else setMember(parent, name, value)
      if (isFirst) {
        if (open.push(parent) > maxDepth) throw TOO_DEEP
        parent = value as Container
        this.#at++
      }
    } while (parent !== root)
    if (this.#next() !== undefined) throw this.#misplaced()
    return root[0]
  }

  /** Skips space, and gives the character after it. */
  #next(): string | undefined {
    if (this.#text.charCodeAt(this.#at) <= 32) this.#at = this.#endOf(SPACE)
    return this.#text[this.#at]
  }

  #endOf(pattern: RegExp): number {
    pattern.lastIndex = this.#at
    return pattern.test(this.#text) ? pattern.lastIndex : this.#at
  }

  #comma(closer: string): void {
    const at = this.#at
    const char = this.#text[at] ?? ''
    if (char !== ',') {
      const startsItem =
        /["{[]/.test(char) || (/[\dtfn-]/.test(char) && /\s/.test(this.#text[at - 1] as string))
      throw startsItem ? new Mistake(at, 'missingComma') : this.#misplaced()
    }
    this.#at++
    if (this.#next() === closer) throw new Mistake(at, 'trailingComma')
  }

  #misplaced(isBareName = false): Mistake {
    const at = this.#at
    const two = this.#text.slice(at, at + 2)
    if (/^(?:\/[/*]|#)/.test(two)) return new Mistake(at, 'comment')
    return isBareName || /^['‘’“”„]/.test(two) ? new Mistake(at, 'doubleQuotes') : unexpected(this.#text, at)
  }

  #scalar(): unknown {
    const start = this.#at
    const literal = LITERALS.get(this.#text[start])
    if (literal !== undefined && this.#text.startsWith(String(literal), start)) {
      this.#at += String(literal).length
      return literal
    }
    this.#at = this.#endOf(NUMBER)
    if (this.#at === start) throw this.#misplaced()
    const number = this.#text.slice(start, this.#at)
    if (number.length > MAX_NUMBER_LENGTH || isAlteredAsNumber(number)) throw new Mistake(start, 'number')
    return Number(number)
  }

  /** The next stretch of a string. JSON.parse copies it, where a slice would keep the whole file alive. */
  #stretch(): string {
    const start = this.#at
    this.#at = this.#endOf(STRETCH)
    return JSON.parse(`"${this.#text.slice(start, this.#at)}"`)
  }

  /** Most strings are one stretch, and need no generator. */
  #shortString(): string | undefined {
    const start = this.#at++
    const content = this.#stretch()
    if (this.#text[this.#at++] === '"') return content
    this.#at = start
    return undefined
  }

  *#string(): Steps<string> {
    const start = this.#at++
    let content = ''
    for (let stretch = this.#stretch(); stretch !== ''; stretch = this.#stretch()) {
      content += stretch
      yield
    }
    const char = this.#text[this.#at]
    if (char === undefined) throw new Mistake(start, 'unclosed')
    if (char !== '"') throw new Mistake(this.#at, char === '\\' ? 'escape' : 'controlCharacter')
    this.#at++
    return content
  }
}

/** Parses JSON in steps. It throws a `Mistake`, also for what JSON.parse would silently lose, or `TOO_DEEP`. */
export function parseJson(text: string, maxDepth: number): Steps<unknown> {
  return new JsonParser(text).parse(maxDepth)
}
