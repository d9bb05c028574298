import { BAD_ENCODING, Failure } from '../../i18n/failure.js'
import { clause, quoted, type Vars } from '../../i18n/message.js'
import type { Steps } from '../../limits/steps.js'

const CODES: Readonly<Record<string, string>> = { number: 'range', repeatedName: 'repeated' }

/** The first fault in a JSON or YAML text. `cause` ends a message key that starts with `document.cause`. */
export class Mistake {
  readonly offset: number
  readonly cause: string
  readonly vars: Vars | undefined

  constructor(offset: number, cause: string, vars?: Vars) {
    this.offset = offset
    this.cause = cause
    this.vars = vars
  }

  /** The failure that names the line, the column and the cause. */
  *toFailure(format: 'json' | 'yaml', text: string): Steps<Failure> {
    if (this.cause === 'encoding') return BAD_ENCODING
    let line = 1
    let start = 0
    for (let at = 0; at < this.offset; at++) {
      const char = text[at]
      if (char === '\n' || (char === '\r' && text[at + 1] !== '\n')) {
        line++
        start = at + 1
      }
      if (at % 2 ** 18 === 0) yield
    }
    const cause = clause(`document.cause.${this.cause}`, this.vars)
    const place = { line: String(line), column: String(this.offset - start + 1) }
    return new Failure(CODES[this.cause] ?? 'type', clause(`document.${format}`, { ...place, cause }))
  }
}

/** The mistake of a name that an object or map already has. */
export function repeatedName(offset: number, name: string): Mistake {
  const shown = name.length > 40 ? `${name.slice(0, 40)}…` : name
  // JSON's escapes keep a line break or half a surrogate pair out of the message.
  return new Mistake(offset, 'repeatedName', { name: quoted(JSON.stringify(shown).slice(1, -1)) })
}

/** A character's name, such as U+00A0. */
export function codePointName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
}

/** The mistake of a character that does not belong where it stands. One that cannot be seen is named by its code point. */
export function unexpected(text: string, offset: number): Mistake {
  const code = text.codePointAt(offset)
  if (code === undefined) return new Mistake(offset, 'end')
  if (text.startsWith('```', offset)) return new Mistake(offset, 'fence')
  const char = String.fromCodePoint(code)
  const found = /[\p{C}\p{Z}]/u.test(char) ? codePointName(code) : char === '"' ? `'"'` : quoted(char)
  return new Mistake(offset, 'unexpected', { found })
}

/** A document that nests deeper than the limit. */
export const TOO_DEEP: unique symbol = Symbol('too deep')
