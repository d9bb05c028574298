import type { Failure } from '../i18n/failure.js'
import { DAY, floorToDay } from '../time/calendar.js'
import type { Zone } from '../time/zone.js'
import { isNotDuration, readDuration } from './duration.js'

const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
])

/** The instant that "now", "today", "now-7d", "3 days ago" or "in 2h" means; nothing for other text. */
export function readRelative(text: string, zone: Zone | undefined): number | Failure | undefined {
  if (text.length > 120) return undefined
  const now = Date.now()
  const word = text.toLowerCase()
  if (word === 'now') return now
  const days = DAYS_FROM_TODAY.get(word)
  if (days !== undefined) {
    const day = floorToDay(zone?.wallTime(now) ?? now) + days * DAY
    return zone?.startOfDay(day) ?? day
  }
  // An unescaped plus in `now+1h` arrives as a space.
  const [, minus, ago, ahead] = /^(?:now *[-\u2212] *(.+)|(.+) ago|(?:now[ +]+|in )(.+))$/i.exec(text) ?? []
  const amount = readDuration(minus ?? ago ?? ahead ?? '')
  if (isNotDuration(amount)) return undefined
  if (typeof amount !== 'number') return amount
  return ahead === undefined ? now - amount : now + amount
}
