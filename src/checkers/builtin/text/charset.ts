import { type Message, prefer, quoted, say, series } from '../../../i18n/message.js'
import { escapePattern } from '../../../regex/to-javascript.js'
import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import { isJsonType } from '../../core/target.js'
import { worded } from '../../core/wording.js'
import { namingOtherDigits } from './other-digits.js'

/** A to Z. Charsets are plain strings: join them with `+`. */
export const UpperCase: string = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'
/** a to z. */
export const LowerCase: string = 'abcdefghijklmnopqrstuvwxyz'
/** A to Z and a to z. */
export const Alphabetic: string = UpperCase + LowerCase
/** 0 to 9. */
export const Numeric: string = '0123456789'
/** A to Z, a to z and 0 to 9. */
export const AlphaNumeric: string = Alphabetic + Numeric
/** The ten decimal digits, the same as `Numeric`. */
export const Decimal: string = Numeric
/** 0 to 9, A to F and a to f. */
export const Hexadecimal: string = `${Numeric}ABCDEFabcdef`

/** The characters as ranges of letters or digits, as `[first, last]`, and then the single ones. */
function toRanges(charset: string): [string, string][] {
  const rest = new Set(charset)
  const ranges: [string, string][] = []
  for (const alphabet of [UpperCase, LowerCase, Numeric]) {
    const present = alphabet.replace(/./g, (char) => (rest.has(char) ? char : ' '))
    for (const run of present.match(/\w{4,}/g) ?? []) {
      ranges.push([run[0] as string, run.at(-1) as string])
      for (const char of run) rest.delete(char)
    }
  }
  return [...ranges, ...Array.from(rest, (char): [string, string] => [char, char])]
}

/** The marks that are hard to make out between quotes, and so are called by name. */
const NAMES: Readonly<Record<string, string>> = {
  ' ': 'space',
  '-': 'hyphen',
  _: 'underscore',
  '.': 'period',
  ',': 'comma',
  "'": 'apostrophe',
  '"': 'quote',
  '\t': 'tab',
  '\n': 'lineBreak',
}

function showRange([first, last]: [string, string]): Message | string {
  if (first !== last) return `${first}–${last}`
  if (/[\p{L}\p{N}]/u.test(first)) return first
  if (first in NAMES) return prefer(say(`character.${NAMES[first]}`), quoted(first))
  const code = (first.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')
  return /[\p{C}\p{Z}]/u.test(first) ? `U+${code}` : quoted(first)
}

function patternRange([first, last]: [string, string]): string {
  if (first !== last) return `${first}-${last}`
  return first === '-' ? '\\-' : escapePattern(first)
}

/**
 * Only characters of this charset.
 * @example param.textConsistsOf(`${param.AlphaNumeric}-_`)
 */
export const textConsistsOf: (charset: string) => Checker<string> = builtIn(
  'textConsistsOf',
  ['text'],
  ['charset: charset'],
  (target, charset) => {
    demand(
      typeof charset === 'string' && charset !== '',
      'needs the allowed characters, such as param.AlphaNumeric',
    )
    // Both tables wait for the first value, since most routes of a large app start unused.
    let ascii: Uint8Array | undefined
    let all: Set<string> | undefined
    const test = (text: string): boolean => {
      ascii ??= Uint8Array.from({ length: 128 }, (_, code) =>
        Number(charset.includes(String.fromCharCode(code))),
      )
      for (let at = 0; at < text.length; at++) {
        const code = text.charCodeAt(at)
        if (code < 128) {
          if (ascii[code] === 0) return false
          continue
        }
        all ??= new Set(charset)
        const char = String.fromCodePoint(text.codePointAt(at) as number)
        if (!all.has(char)) return false
        at += char.length - 1
      }
      return true
    }
    const rule = worded('textConsistsOf', () => ({
      characters: series('and', toRanges(charset).map(showRange)),
    }))
    return {
      test: namingOtherDigits('textConsistsOf', test, () => rule(false)),
      rule,
      keywords: () =>
        isJsonType(target, 'string')
          ? { pattern: `^[${toRanges(charset).map(patternRange).join('')}]*$` }
          : undefined,
      samples(like) {
        const [inside = ''] = charset
        const outside = [...'!~a0é'].find((char) => !charset.includes(char)) ?? '\u2603'
        const chars = [...(like || inside)]
        return [inside.repeat(chars.length), chars.with(-1, outside).join('')]
      },
    }
  },
)
