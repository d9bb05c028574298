import type { Failure } from '../../i18n/failure.js'
import { escapePattern } from '../../regex/to-javascript.js'
import { type Moment, plainSpelling, readMoment } from './moment.js'

type Part =
  'weekday' | 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'offset'

/** The letters of a field, the part that it gives, the text that it takes, and its text in an example. */
type Field = readonly [letters: string, part: Part, source: string, example: string]

const SHORT = String.raw`\d\d?`
const TWO = String.raw`\d\d`
const NAME = '[a-z]{3,9}'
// An unescaped plus arrives as a space.
const OFFSET = String.raw`Z|[ +-]\d\d(?::?\d\d)?`

/** The letters are Unicode's, as in date-fns and Java. Those of Day.js serve too, where they mean nothing else here. */
const FIELDS: readonly Field[] = [
  ['yyyy YYYY', 'year', String.raw`\d{4}`, '2024'],
  ['M', 'month', SHORT, '3'],
  ['MM', 'month', SHORT, '03'],
  ['MMM', 'month', NAME, 'Mar'],
  ['MMMM', 'month', NAME, 'March'],
  ['d dd D DD', 'day', SHORT, '31'],
  ['EEE ddd', 'weekday', NAME, 'Sun'],
  ['EEEE dddd', 'weekday', NAME, 'Sunday'],
  ['H HH', 'hour', SHORT, '14'],
  ['h', 'hour', SHORT, '2'],
  ['hh', 'hour', SHORT, '02'],
  ['mm', 'minute', TWO, '30'],
  ['ss', 'second', TWO, '15'],
  ['SSS', 'fraction', String.raw`\d+`, '250'],
  ['a A', 'half', '[ap]m', 'PM'],
  ['XXX xxx Z', 'offset', OFFSET, '+02:00'],
  ['X XX x xx ZZ', 'offset', OFFSET, '+0200'],
]
const BY_LETTERS = new Map(FIELDS.flatMap((field) => field[0].split(' ').map((letters) => [letters, field])))

/** Quoted text, a run of one letter, or any other character. A `T` needs no quotes. */
const TOKEN = /'(?<quoted>[^']*)'|\[(?<bracketed>[^\]]*)\]|(?<letters>([A-SU-Za-z])\4*)|./gsu

/** A part, and the one that it means nothing without. */
const NEEDS: readonly (readonly [Part, Part])[] = [
  ['minute', 'hour'],
  ['second', 'minute'],
  ['fraction', 'second'],
  ['offset', 'hour'],
]

const STARTS_AS_ISO = /^\d{4}-\d\d-\d\d/

/** An app's own way to write a date, such as `dd.MM.yyyy HH:mm`. */
export interface Pattern {
  readonly hasTime: boolean
  readonly hasOffset: boolean
  readonly example: string
  /** Reads text of this pattern, or ISO 8601, which HTML's inputs and `JSON.stringify` send. */
  read(text: string): Moment | Failure | undefined
}

interface Piece {
  readonly part: Part | undefined
  readonly letters: string | undefined
  readonly source: string
  readonly example: string
}

function toPiece({ 0: token, groups = {} }: RegExpExecArray): Piece {
  const { quoted, bracketed, letters } = groups
  const [, part, source, example] = BY_LETTERS.get(letters ?? '') ?? []
  const text = quoted === '' ? "'" : (quoted ?? bracketed ?? token)
  return { part, letters, source: source ?? escapePattern(plainSpelling(text)), example: example ?? text }
}

function faultIn(pieces: readonly Piece[]): string | undefined {
  const unknown = pieces.find(({ letters, part }) => letters !== undefined && part === undefined)?.letters
  if (/^yy$/i.test(unknown ?? '')) return 'a year of two digits has no sure century; write yyyy'
  if (unknown !== undefined)
    return `"${unknown}" is no field; write it as dd.MM.yyyy HH:mm, with other letters in single quotes`
  const parts = pieces.flatMap(({ part }) => part ?? [])
  const repeated = parts.find((part, at) => parts.indexOf(part) !== at)
  if (repeated !== undefined) return `it has the ${repeated} twice`
  const lacking =
    (['year', 'month', 'day'] as const).find((part) => !parts.includes(part)) ??
    NEEDS.find(([part, needed]) => parts.includes(part) && !parts.includes(needed))?.[1]
  if (lacking !== undefined) return `it lacks the ${lacking}`
  const hasTwelveHours = pieces.some(({ letters }) => letters?.startsWith('h'))
  return hasTwelveHours === parts.includes('half') ? undefined : 'h and a go together; write HH for 24 hours'
}

/** A number that touches another must have its full width, or 1112024 would have two readings. */
function sourceOf({ part, source }: Piece, at: number, pieces: readonly Piece[]): string {
  const touches = /\d$/.test(pieces[at - 1]?.example ?? '') || /^\d/.test(pieces[at + 1]?.example ?? '')
  return part === undefined ? source : `(?<${part}>${touches && source === SHORT ? TWO : source})`
}

/** The parts in a spelling that `readMoment` knows, so that it alone judges the calendar and the clock. */
function respell(parts: Partial<Record<Part, string>>): string {
  const { weekday, year, month = '', day, hour, minute = '00', second = '00', fraction = '0' } = parts
  const date = /\d/.test(month) ? `${year}-${month}-${day}` : `${day} ${month} ${year}`
  const time = `T${hour}:${minute}:${second}.${fraction}${parts.half ?? ''}${parts.offset ?? ''}`
  return (weekday === undefined ? '' : `${weekday} `) + date + (hour === undefined ? '' : time)
}

/** The pattern that a text describes, or else what is wrong with it. */
export function compilePattern(format: string): Pattern | string {
  const pieces = Array.from(format.trim().matchAll(TOKEN), toPiece)
  const fault = faultIn(pieces)
  if (fault !== undefined) return fault
  const form = new RegExp(`^${pieces.map(sourceOf).join('')}$`, 'i')
  const isFixed = (piece: Piece, at: number): boolean => sourceOf(piece, at, pieces).endsWith(`${TWO})`)
  const example = pieces
    .map((piece, at) => (isFixed(piece, at) ? piece.example.padStart(2, '0') : piece.example))
    .join('')
  if (example.startsWith('2024-31-')) return 'it would misread ISO 8601, which is always taken too'
  return {
    hasTime: pieces.some(({ part }) => part === 'hour'),
    hasOffset: pieces.some(({ part }) => part === 'offset'),
    example,
    read(raw) {
      if (raw.length > 120) return undefined
      const text = plainSpelling(raw)
      const parts = form.exec(text)?.groups
      if (parts !== undefined) return readMoment(respell(parts), undefined)
      return STARTS_AS_ISO.test(text) ? readMoment(text, undefined) : undefined
    },
  }
}
