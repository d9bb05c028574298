import type { Failure } from '../../i18n/failure.js'
import { addMonths, indexOfName, MONTHS, startOfDay } from '../../time/calendar.js'
import { type Moment, readMoment } from './moment.js'

const CLOCK = String.raw`(?<clock>\d\d:\d\d:\d\d)`

/** The three forms of RFC 9110, section 5.6.7: today's, that of RFC 850, and that of C's `asctime`. All are in UTC. */
const FORMS: readonly RegExp[] = [
  String.raw`, (?<day>\d\d) (?<month>[a-z]{3}) (?<year>\d{4}) ${CLOCK} GMT`,
  String.raw`, (?<day>\d\d)-(?<month>[a-z]{3})-(?<year>\d\d) ${CLOCK} GMT`,
  String.raw` (?<month>[a-z]{3})  ?(?<day>\d\d?) ${CLOCK} (?<year>\d{4})`,
].map((rest) => new RegExp(`^(?<weekday>[a-z]{3,9})${rest}$`, 'i'))

/** The RFC takes a year of two digits as the latest one that is at most 50 years ahead. */
function fullYear(digits: string, month: string, day: string): number {
  const limit = addMonths(Date.now(), 50 * 12)
  const lastYear = new Date(limit).getUTCFullYear()
  const year = lastYear - ((lastYear - Number(digits)) % 100)
  return startOfDay(year, indexOfName(MONTHS, month) + 1, Number(day)) > limit ? year - 100 : year
}

/** Reads a date as a header has it; nothing for other text. Elsewhere the two obsolete forms lack a century or a zone. */
export function readHttpDate(text: string): Moment | Failure | undefined {
  const parts = FORMS.find((form) => form.test(text))?.exec(text)?.groups
  if (parts === undefined) return undefined
  const { weekday, day = '', month = '', year = '', clock } = parts
  const whole = year.length === 2 ? fullYear(year, month, day) : year
  return readMoment(`${weekday}, ${day} ${month} ${whole} ${clock} GMT`, undefined)
}
