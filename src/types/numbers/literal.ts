import { type Failure, failure } from '../../i18n/failure.js'
import { asciiDigitsAndSigns } from './digits.js'

/** A number without leading or trailing zeros, so that zero has no digits and no sign. */
export interface Digits {
  readonly negative: boolean
  readonly whole: string
  readonly fraction: string
}

/** The rule for the option `decimal`. */
export const DECIMAL_MARK = [
  (value: unknown): boolean => value === '.' || value === ',',
  '"." or ","',
] as const

const DIRECTION_MARKS = /[\u061c\u200e\u200f]/g
const MARK_WITHIN_DIGITS = /\d[\u061c\u200e\u200f]+\d/

/**
 * A number in ASCII, without the direction marks that `Intl` writes around a sign in Arabic, Persian and Hebrew.
 * A mark between two digits stays, to be refused, since it can change the order in which they are shown.
 */
export function plainNumber(raw: string): string {
  const text = asciiDigitsAndSigns(raw)
  return MARK_WITHIN_DIGITS.test(text) ? text : text.replace(DIRECTION_MARKS, '')
}

/** Makes a reader of numbers with this decimal mark. It gives them as literals: in ASCII, with a point. */
export function literalReader(mark: '.' | ',', notNumber: Failure): (text: string) => string | Failure {
  const separators = failure('ambiguous.float', { example: `1234${mark}5` })
  return (raw) => {
    // An unescaped plus in `1e+3` arrives as a space.
    const text = plainNumber(raw).replace(/e (?=\d)/i, 'e+')
    if (text.includes(mark === '.' ? ',' : '.'))
      return /^[+-]?[.,]?\d[\d.,]*$/.test(text) ? separators : notNumber
    const literal = text.replace(',', '.')
    return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(literal) ? literal : notNumber
  }
}

/** The exact digits of a valid literal, its exponent applied; nothing if either side has more than `max`. */
export function splitLiteral(literal: string, max: number): Digits | undefined {
  const [, sign, whole = '', fraction = '', exponent = 0] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e(.+))?$/i.exec(literal) ?? []
  const padded = (whole + fraction).replace(/^0+/, '')
  // A pattern for the trailing zeros would take quadratic time on 1000…01.
  let end = padded.length
  while (padded[end - 1] === '0') end--
  if (end === 0) return { negative: false, whole: '', fraction: '' }
  const digits = padded.slice(0, end)
  const point = padded.length - fraction.length + Number(exponent)
  if (point > max || end - point > max) return undefined
  return {
    negative: sign === '-',
    whole: point > 0 ? digits.slice(0, point).padEnd(point, '0') : '',
    fraction: point > 0 ? digits.slice(point) : '0'.repeat(-point) + digits,
  }
}
