// The verbs of printf, such as `%s` and `%.2f`, in the text of `param.reject`.
import { utf8Bytes } from '../platform/node.js'
import { textOf } from './message.js'

/** A value as a verb prints it. The value is kept, so that a secret is known in any spelling. */
export class Printed {
  readonly value: unknown
  readonly #text: string

  constructor(value: unknown, text: string) {
    this.value = value
    this.#text = text
  }

  toString(): string {
    return this.#text
  }

  toJSON(): string {
    return this.#text
  }
}

/** Right after a digit, as in "50%off", a sign starts only the commonest verbs. */
const VERB = /%[%sdv]|(?<!\d)%([-+#0]*)(\d{0,2})(?:\.(\d\d?))?([sdvqfxXbceEgGijoOtTU])/g

/** The most decimal places that `Intl` prints on every supported version of Node. */
const MAX_PLACES = 20

function withPlaces(value: unknown, places: number): string {
  if (typeof value === 'number') return value.toFixed(places)
  if (!/^-?\d+(?:\.\d+)?$/.test(textOf(value))) return textOf(value)
  // A decimal or a bigint is rounded from its text, which floating point would alter.
  const digits = Math.min(places, MAX_PLACES)
  const options = { useGrouping: false, minimumFractionDigits: digits, maximumFractionDigits: digits }
  return new Intl.NumberFormat('en', options).format(textOf(value) as `${number}`)
}

function inHex(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'bigint') return value.toString(16)
  const bytes = value instanceof Uint8Array ? value : utf8Bytes(textOf(value))
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
}

function spell(value: unknown, letter: string, places: string | undefined): string {
  const text = (value instanceof Date && value.toJSON()) || textOf(value)
  if (letter === 'q') return JSON.stringify(text)
  if (letter === 'f') return withPlaces(value, Number(places ?? 6))
  if (letter === 'x') return inHex(value)
  return letter === 'X' ? inHex(value).toUpperCase() : text
}

function pad(text: string, flags: string, width: number): string {
  if (flags.includes('-')) return text.padEnd(width)
  if (!flags.includes('0')) return text.padStart(width)
  const sign = /^[+-]?/.exec(text)?.[0] ?? ''
  return sign + text.slice(sign.length).padStart(width - sign.length, '0')
}

/**
 * Turns the verbs of a text into placeholders, so that the values are inserted as text like any others.
 * It adds to `vars` what they stand for. A verb that has no value left stays as it is.
 */
export function verbsToPlaceholders(
  text: string,
  values: readonly unknown[],
  vars: Record<string, unknown>,
): string {
  let next = 0
  return text.replace(VERB, (verb, flags = '', width = '', places?: string, letter?: string) => {
    if (verb === '%%') return '%'
    if (next >= values.length) return verb
    const at = next++
    if (letter === undefined) return `{{${at}}}`
    const value = values[at]
    const isSigned = flags.includes('+') && /[df]/.test(letter) && Number(value) >= 0
    const printed = pad((isSigned ? '+' : '') + spell(value, letter, places), flags, Number(width))
    // Each language may print one value in its own way.
    const name = `${at}_${Object.keys(vars).length}`
    vars[name] = new Printed(value, printed)
    return `{{${name}}}`
  })
}
