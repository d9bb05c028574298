import { Failure, failure } from '../i18n/failure.js'
import { say } from '../i18n/message.js'
import { DAY } from '../time/calendar.js'
import { mismatch, ParamType, trimmed } from './contract.js'
import { asciiDigits } from './digits.js'

const UNITS: readonly (readonly [symbol: string, ms: number, words: RegExp])[] = [
  ['w', 7 * DAY, /^(?:w|wks?|weeks?)$/],
  ['d', DAY, /^(?:d|days?)$/],
  ['h', 3_600_000, /^(?:h|hrs?|hours?)$/],
  ['m', 60_000, /^(?:m|mins?|minutes?)$/],
  ['s', 1000, /^(?:s|secs?|seconds?)$/],
  ['ms', 1, /^(?:ms|msecs?|millis|milliseconds?)$/],
]

const DURATION = say('types.duration')
const NOT_DURATION = mismatch(DURATION)
const NO_UNIT = failure('ambiguous.unit')
const UNEVEN_UNIT = failure('ambiguous.month')
const UNREPRESENTABLE = failure('range.duration')

/** Rewrites ISO 8601 and clock spellings as numbers with units. */
function withUnits(text: string): string {
  const clock = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(text)
  if (clock !== null) return `${clock[1]}h${clock[2]}m${clock[3]}s`
  const iso = /^P([\d.,YMWD]*)(?:T([\d.,HMS]+))?$/i.exec(text)
  if (iso !== null) return `${iso[1]?.replace(/m/gi, 'mo')}${iso[2] ?? ''}`.toLowerCase().replaceAll(',', '.')
  // A capital M is a month in many tools, unless the whole text is in capitals with other units.
  return (
    /^[\d. ]+M$|[a-z].*\dM\b|\dM(?![a-zA-Z]).*[a-z]/.test(text) ? text.replace('M', 'mo') : text
  ).toLowerCase()
}

/** Reads a length of time in milliseconds, exactly. */
export function readDuration(raw: string): number | Failure {
  if (raw.length > 100) return NOT_DURATION
  const text = withUnits(asciiDigits(raw))
  if (/^0+$/.test(text)) return 0
  if (/^(?:\d+(?:\.\d+)?|\d+:\d\d)$/.test(text)) return NO_UNIT
  const term = /(?=\.?\d)(\d*)(?:\.(\d+))? *([a-z]+)(?:,? +(?=.))?/y
  let total = 0n
  let larger = Infinity
  do {
    const [, whole = '', fraction = '', word] = term.exec(text) ?? []
    if (word === undefined) return NOT_DURATION
    const amount = BigInt(whole + fraction)
    if (/^(?:mos?|months?|y|yrs?|years?)$/.test(word)) {
      if (amount !== 0n) return UNEVEN_UNIT
      continue
    }
    const ms = UNITS.find(([, , words]) => words.test(word))?.[1]
    if (ms === undefined || ms >= larger) return NOT_DURATION
    larger = ms
    const scale = 10n ** BigInt(fraction.length)
    if ((amount * BigInt(ms)) % scale !== 0n) return UNREPRESENTABLE
    total += (amount * BigInt(ms)) / scale
  } while (term.lastIndex < text.length)
  return total > Number.MAX_SAFE_INTEGER ? UNREPRESENTABLE : Number(total)
}

/** Whether a failure of {@link readDuration} means that the text is no duration at all. */
export function isNotDuration(result: number | Failure): boolean {
  return result instanceof Failure && result !== UNEVEN_UNIT
}

function formatDuration(value: number): string {
  let rest = value
  let text = ''
  for (const [symbol, ms] of UNITS.slice(1)) {
    const remainder = rest % ms
    if (rest >= ms) text += `${(rest - remainder) / ms}${symbol}`
    rest = remainder
  }
  return text || '0s'
}

/** A length of time, in whole milliseconds. */
export const duration: ParamType<number> = new ParamType<number>({
  name: 'duration',
  kind: 'number',
  description: DURATION,
  schema: { type: 'string' },
  samples: { valid: ['1h', '0s'], invalid: ['soon', '90'] },
  min: 0,
  max: Number.MAX_SAFE_INTEGER,
  unit: 1,
  read: trimmed(readDuration),
  format: formatDuration,
  is: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
})
