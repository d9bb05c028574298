import { Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { DAY } from '../../time/calendar.js'
import { mismatch, optionsFault, ParamType, SWITCH, trimmed } from '../contract.js'
import { plainNumber } from '../numbers/literal.js'
import type { SentAs } from '../sent-as.js'

/** A length of time in two parts, since a month has no fixed length. */
export interface Span {
  readonly months: number
  readonly milliseconds: number
}

/** Options of `param.types.duration`. */
export interface DurationOptions {
  /** Also takes a negative length of time, such as `-1h30m`. */
  negative?: boolean
}

type Unit = readonly [symbol: string, measure: 'months' | 'nanoseconds', amount: bigint, words: string]

const MILLISECOND = 1_000_000n

/** The largest first, which is the order that they must be sent in. */
const UNITS: readonly Unit[] = [
  ['y', 'months', 12n, 'yr yrs year years'],
  ['mo', 'months', 1n, 'mos mon mons month months'],
  ['w', 'nanoseconds', BigInt(7 * DAY) * MILLISECOND, 'wk wks week weeks'],
  ['d', 'nanoseconds', BigInt(DAY) * MILLISECOND, 'day days'],
  ['h', 'nanoseconds', 3_600_000n * MILLISECOND, 'hr hrs hour hours'],
  ['m', 'nanoseconds', 60_000n * MILLISECOND, 'min mins minute minutes'],
  ['s', 'nanoseconds', 1000n * MILLISECOND, 'sec secs second seconds'],
  ['ms', 'nanoseconds', MILLISECOND, 'msec msecs millis millisecond milliseconds'],
  ['us', 'nanoseconds', 1000n, '\u00b5s \u03bcs usec usecs micros microsecond microseconds'],
  ['ns', 'nanoseconds', 1n, 'nsec nsecs nanos nanosecond nanoseconds'],
]
const POSITIONS = new Map(
  UNITS.flatMap(([symbol, , , words], at) => [symbol, ...words.split(' ')].map((word) => [word, at])),
)
const WRITTEN_UNITS = UNITS.filter(([symbol]) => /^(?:[dhms]|ms)$/.test(symbol))

const DURATION = say('types.duration')
const NOT_DURATION = mismatch(DURATION)
const SIGNED_DURATION = say('types.signedDuration')
const NOT_SIGNED_DURATION = mismatch(SIGNED_DURATION)
const UNCLEAR_SIGN = mismatch(SIGNED_DURATION, 'ambiguous')
const NEGATIVE = failure('type.negativeDuration')
const NO_UNIT = failure('ambiguous.unit')
const UNEVEN_UNIT = failure('ambiguous.month')
const UNREPRESENTABLE = failure('range.duration')

const ISO = new RegExp(
  '^P(?:(#)Y)?(?:(#)M)?(?:(#)W)?(?:(#)D)?(?:T(?=.)(?:(#)H)?(?:(#)M)?(?:(#)S)?)?$'.replaceAll(
    '#',
    String.raw`\d+(?:[.,]\d+)?|[.,]\d+`,
  ),
  'i',
)
/** The days before a clock are `2.` in .NET, `2 ` in Django, and `2 days, ` in Python and PostgreSQL. */
const CLOCK = /^(?:(\d+)(?:\.(?=\d\d)| | days?,? ))?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/i
const TERM = /(?=\.?\d)(\d*)(?:\.(\d+))? *([a-zµμ]+)(?:,? +(?:and +)?(?=.))?/y

/** Rewrites ISO 8601 and clock spellings as numbers with units, in lower case. */
function withUnits(text: string): string {
  if (/^(?:PT?)?0+$/i.test(text)) return '0s'
  const [clock, days, hours, minutes, seconds] = CLOCK.exec(text) ?? []
  if (clock !== undefined && (days === undefined || Number(hours) < 24))
    return `${days ?? 0}d${hours}h${minutes}m${seconds}s`
  const iso = ISO.exec(text)?.slice(1)
  if (iso !== undefined)
    return iso.map((amount, at) => (amount ? amount.replace(',', '.') + UNITS[at]?.[0] : '')).join('')
  // A capital M is a month in many tools. It is a minute only among capitals, beside a unit other than Y.
  const isMinute = !/[a-z]|^[\d. ]+M$|Y *[\d.]+ *M/.test(text)
  return (
    isMinute ? text : text.replace(/(?<=\d)M(?![a-zA-Z])|(?<=^[\d. ]+)M$|(?<=Y[\d. ]+)M(?![a-zA-Z])/, 'mo')
  ).toLowerCase()
}

/** Reads an unsigned length of time exactly; nothing if the text is none. */
export function readSpan(raw: string): Span | Failure | undefined {
  if (raw.length > 100) return undefined
  const text = withUnits(plainNumber(raw))
  const total = { months: 0n, nanoseconds: 0n }
  let previous = -1
  TERM.lastIndex = 0
  do {
    const [, whole = '', fraction = '', word = ''] = TERM.exec(text) ?? []
    const position = POSITIONS.get(word)
    if (position === undefined) return undefined
    const [, measure, amount] = UNITS[position] as Unit
    if (position <= previous) return measure === 'months' ? UNEVEN_UNIT : undefined
    previous = position
    const scaled = BigInt(whole + fraction) * amount
    const scale = 10n ** BigInt(fraction.length)
    if (scaled % scale !== 0n) return measure === 'months' ? UNEVEN_UNIT : UNREPRESENTABLE
    total[measure] += scaled / scale
  } while (TERM.lastIndex < text.length)
  const milliseconds = total.nanoseconds / MILLISECOND
  if (total.nanoseconds % MILLISECOND !== 0n || milliseconds > Number.MAX_SAFE_INTEGER) return UNREPRESENTABLE
  return { months: Number(total.months), milliseconds: Number(milliseconds) }
}

function readUnsigned(text: string): number | Failure {
  const span = readSpan(text) ?? (/^(?:\d+(?:\.\d+)?|\d+:\d\d)$/.test(text) ? NO_UNIT : NOT_DURATION)
  if (span instanceof Failure) return span
  return span.months > 0 ? UNEVEN_UNIT : span.milliseconds
}

/** Java puts the minus on each part, as in PT-1H-30M. */
function withoutSign(text: string): string {
  return /^P/i.test(text) ? text.replace(/(?<=[A-Z])-/gi, '') : text.replace(/^[+-]/, '')
}

function readDuration(text: string): number | Failure {
  const unsigned = withoutSign(text)
  const amount = readUnsigned(unsigned)
  const hasMinus = unsigned !== text && text[0] !== '+'
  return hasMinus && amount !== 0 && amount !== NOT_DURATION ? NEGATIVE : amount
}

/** In Python and PostgreSQL the days and the clock each have their own sign: `-1 day, 23:00:00` is an hour back. */
const DAYS_AND_CLOCK = /^([+-]?\d+ days?),? ([+-]?(?:[01]?\d|2[0-3]):\d\d:[\d.]+)$/i
/** `-1 23:00:00` is an hour back in Django but 47 in SQL, and PT-1H30M has parts of both signs. */
const MIXED_SIGNS = /^-\d+ \d+:|^P(?=.*-).*[A-Z][\d.]/i

function readSigned(text: string): number | Failure {
  const parts = DAYS_AND_CLOCK.exec(text)?.slice(1) ?? [text]
  let total = 0
  for (const part of parts) {
    const amount = readUnsigned(withoutSign(part))
    if (amount instanceof Failure) return amount === NOT_DURATION ? NOT_SIGNED_DURATION : amount
    total += part.includes('-') ? -amount : amount
  }
  if (MIXED_SIGNS.test(text)) return UNCLEAR_SIGN
  return Number.isSafeInteger(total) ? total : UNREPRESENTABLE
}

function formatDuration(value: number): string {
  if (value < 0) return `-${formatDuration(-value)}`
  let rest = value
  let text = ''
  for (const [symbol, , nanoseconds] of WRITTEN_UNITS) {
    const ms = Number(nanoseconds / MILLISECOND)
    const remainder = rest % ms
    if (rest >= ms) text += `${(rest - remainder) / ms}${symbol}`
    rest = remainder
  }
  return text || '0s'
}

/** A length of time, in whole milliseconds. */
export function duration(options: DurationOptions = {}): SentAs<number, string> {
  const { negative } = options
  const description = negative ? SIGNED_DURATION : DURATION
  const tooLong = mismatch(description)
  const read = negative ? readSigned : readDuration
  const min = negative ? Number.MIN_SAFE_INTEGER : 0
  return new ParamType<number>({
    name: 'duration',
    kind: 'number',
    description,
    schema: { type: 'string' },
    samples: { valid: ['1h', '0s', ...(negative ? ['-1h'] : [])], invalid: ['soon', '90'] },
    options,
    fault: optionsFault(options, { negative: SWITCH }),
    min,
    max: Number.MAX_SAFE_INTEGER,
    unit: 1,
    read: trimmed((text) => (text.length > 100 ? tooLong : read(plainNumber(text)))),
    format: formatDuration,
    is: (value) => Number.isSafeInteger(value) && (value as number) >= min,
  })
}
