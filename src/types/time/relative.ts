import { Failure } from '../../i18n/failure.js'
import { addMonths, DAY, floorToDay, indexOfName, WEEKDAYS } from '../../time/calendar.js'
import type { Zone } from '../../time/zone.js'
import { readSpan, type Span } from './duration.js'
import { type Moment, plainSpelling, readTimeOfDay } from './moment.js'

const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
])

const ONES = 'one two three four five six seven eight nine'.split(' ')
const BELOW_TWENTY = [
  ...ONES,
  ...'ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'.split(' '),
]
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ')
const NUMBER_WORD = new RegExp(
  `\\b(?:(${TENS.join('|')})(?:[ -](${ONES.join('|')}))?|(${BELOW_TWENTY.join('|')}))(?= )`,
  'gi',
)

const TIME_OF_DAY = String.raw`noon|\d\d?(?::[\d:.]+(?: ?[ap]m)?| ?[ap]m)`
const DAY_AND_TIME = [
  new RegExp(`^(?<day>.+?),? (?:at )?(?<time>${TIME_OF_DAY})$`, 'i'),
  new RegExp(`^(?:at )?(?<time>${TIME_OF_DAY}),? (?<day>.+)$`, 'i'),
]

/** Beyond this a date is out of range in any case, and `Intl` would throw. */
const MAX_MONTHS = 12 * 20_000

/** The days from today to the one that "tomorrow" or "last monday" names; nothing for other text. */
function daysAway(words: string, today: number): number | undefined {
  const [, side, name = ''] = /^(last|next) +([a-z]+)$/.exec(words) ?? []
  const weekday = indexOfName(WEEKDAYS, name)
  if (weekday === -1) return DAYS_FROM_TODAY.get(words)
  const ahead = (weekday - new Date(today).getUTCDay() + 7) % 7
  return side === 'next' ? ahead || 7 : ahead - 7
}

/** Writes the English numbers from one to ninety-nine in digits. */
function withDigits(text: string): string {
  return text.replace(/^an? /i, '1 ').replace(NUMBER_WORD, (_, tens = '', ones = '', alone = '') => {
    const rest = BELOW_TWENTY.indexOf((ones || alone).toLowerCase()) + 1
    return String(tens === '' ? rest : (TENS.indexOf(tens.toLowerCase()) + 2) * 10 + rest)
  })
}

/** The length of time in "now-7d", "in 2h" or "next week", as text, and whether it lies back or ahead. */
function splitOffset(text: string): [amount: string, direction: -1 | 1] | undefined {
  const [, side, unit] = /^(last|next) +(week|month|year)$/.exec(text.toLowerCase()) ?? []
  if (unit !== undefined) return [`1 ${unit}`, side === 'last' ? -1 : 1]
  // An unescaped plus in `now+1h` arrives as a space.
  const [, minus, ago, ahead] = /^(?:now *[-\u2212] *(.+)|(.+) ago|(?:now[ +]+|in )(.+))$/i.exec(text) ?? []
  const amount = minus ?? ago ?? ahead
  return amount === undefined ? undefined : [withDigits(amount), ahead === undefined ? -1 : 1]
}

/** Months move the date on the zone's calendar; all smaller units are elapsed time. */
function shift(
  now: number,
  { months, milliseconds }: Span,
  direction: -1 | 1,
  zone: Zone | undefined,
): number {
  if (months === 0) return now + direction * milliseconds
  const wall = addMonths(zone?.wallTime(now) ?? now, direction * Math.min(months, MAX_MONTHS))
  return (zone?.firstInstant(wall) ?? wall) + direction * milliseconds
}

function todayIn(zone: Zone | undefined, now: number): number {
  return floorToDay(zone?.wallTime(now) ?? now)
}

/** The day that "yesterday" or "2 weeks ago" names, counted on the calendar; nothing for other text. */
function readDay(text: string, today: number): number | undefined {
  const [amount, direction] = splitOffset(text) ?? []
  if (amount === undefined || direction === undefined) {
    const days = daysAway(text.toLowerCase(), today)
    return days === undefined ? undefined : today + days * DAY
  }
  const span = readSpan(amount)
  if (span === undefined || span instanceof Failure || span.milliseconds % DAY !== 0) return undefined
  return shift(today, span, direction, undefined)
}

/** Reads "yesterday at 10am" and "14:30 next friday". */
function readDayAndTime(text: string, zone: Zone | undefined, now: number): Moment | Failure | undefined {
  const parts = DAY_AND_TIME.find((form) => form.test(text))?.exec(text)?.groups
  // Looking up today in a zone is slow, so text that starts as a plain date is passed over first.
  if (parts?.day === undefined || parts.time === undefined || !/^[a-z]|ago$/i.test(parts.day))
    return undefined
  const day = readDay(parts.day, todayIn(zone, now))
  if (day === undefined) return undefined
  const clock = readTimeOfDay(parts.time.replace(/noon/i, '12:00'))
  if (clock === undefined || clock instanceof Failure) return clock
  return { ...clock, day, offset: zone === undefined ? 0 : undefined }
}

/**
 * The instant that "now", "today", "last monday", "now-7d" or "two days ago" means; nothing for other text.
 * With a time of day it is a moment, since the zone's clocks may skip or repeat that.
 */
export function readRelative(text: string, zone: Zone | undefined): number | Moment | Failure | undefined {
  if (text.length > 120) return undefined
  const now = Date.now()
  if (text.toLowerCase() === 'now') return now
  const [amount = '', direction = 1] = splitOffset(text) ?? []
  const span = readSpan(amount)
  if (span !== undefined) return span instanceof Failure ? span : shift(now, span, direction, zone)
  if (/\d|noon/i.test(text)) return readDayAndTime(plainSpelling(text), zone, now)
  const day = readDay(text, todayIn(zone, now))
  return day === undefined ? undefined : (zone?.firstInstant(day) ?? day)
}

/** Whether text is a relative date with a time of day, or with a number in words. */
export function isWordyRelative(text: string): boolean {
  const found = readRelative(text, undefined)
  return typeof found === 'number'
    ? text.search(NUMBER_WORD) !== -1
    : found !== undefined && !(found instanceof Failure)
}
