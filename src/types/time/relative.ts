import { Failure } from '../../i18n/failure.js'
import { addMonths, DAY, floorToDay, indexOfName, WEEKDAYS } from '../../time/calendar.js'
import type { Zone } from '../../time/zone.js'
import { readSpan, type Span } from './duration.js'

const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
])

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

/** The length of time in "now-7d", "in 2h" or "next week", as text, and whether it lies back or ahead. */
function splitOffset(text: string): [amount: string, direction: -1 | 1] | undefined {
  const [, side, unit] = /^(last|next) +(week|month|year)$/.exec(text.toLowerCase()) ?? []
  if (unit !== undefined) return [`1 ${unit}`, side === 'last' ? -1 : 1]
  // An unescaped plus in `now+1h` arrives as a space.
  const [, minus, ago, ahead] = /^(?:now *[-\u2212] *(.+)|(.+) ago|(?:now[ +]+|in )(.+))$/i.exec(text) ?? []
  const amount = (minus ?? ago ?? ahead)?.replace(/^an? /i, '1 ')
  return amount === undefined ? undefined : [amount, ahead === undefined ? -1 : 1]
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

/** The instant that "now", "today", "last monday", "now-7d" or "1 month ago" means; nothing for other text. */
export function readRelative(text: string, zone: Zone | undefined): number | Failure | undefined {
  if (text.length > 120) return undefined
  const now = Date.now()
  const words = text.toLowerCase()
  if (words === 'now') return now
  const offset = splitOffset(text)
  if (offset !== undefined) {
    const span = readSpan(offset[0])
    return span === undefined || span instanceof Failure ? span : shift(now, span, offset[1], zone)
  }
  // Looking up today in a zone is slow, and a text with a digit names no day.
  if (/\d/.test(words)) return undefined
  const today = floorToDay(zone?.wallTime(now) ?? now)
  const days = daysAway(words, today)
  if (days === undefined) return undefined
  return zone?.firstInstant(today + days * DAY) ?? today + days * DAY
}
