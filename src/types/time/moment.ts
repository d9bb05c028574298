import { type Failure, failure } from '../../i18n/failure.js'
import { indexOfName, MONTHS, startOfDay, WEEKDAYS } from '../../time/calendar.js'
import { isZoneAbbreviation } from '../../time/zone.js'
import { plainNumber } from '../numbers/literal.js'

/** A date as written, perhaps with a time of day and an offset from UTC; all in milliseconds. */
export interface Moment {
  readonly day: number
  readonly time: number | undefined
  readonly offset: number | undefined
  /** The text had digits finer than a millisecond, which `time` lacks. */
  readonly isCut?: boolean
}

/** Which of day and month comes first in 01/02/2024. */
export type DateOrder = 'dmy' | 'mdy'

const UNCLEAR_DATE = failure('ambiguous.date')
const NO_SUCH_DATE = failure('type.noSuchDate')
const WRONG_WEEKDAY = failure('type.wrongWeekday')
const LEAP_SECOND = failure('type.leapSecond')

/** The failure of a time whose zone is not known. */
export const NO_OFFSET: Failure = failure('ambiguous.offset')

const DAY_FORMS: readonly RegExp[] = [
  /^(?<y>\d{4})(?<s>[-/.])(?<m>\d\d?)\k<s>(?<d>\d\d?)/,
  /^(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)/,
  /^(?<y>\d{4}) ?[年년] ?(?<m>\d\d?) ?[月월] ?(?<d>\d\d?) ?[日일]/,
  /^(?<d>\d\d?)(?:st|nd|rd|th|\.)?[ -](?<name>[a-z]+)\.?,?[ -](?<y>\d{4}|\d\d)/i,
  /^(?<name>[a-z]+)\.? (?<d>\d\d?)(?:st|nd|rd|th)?,? (?<y>\d{4})/i,
  /^(?<first>\d\d?)(?<s>[-/.])(?<second>\d\d?)\k<s>(?<y>\d{4}|\d\d)/,
]
const TIME_FORMS: readonly RegExp[] = [
  /^(?:T|,? )(?<h>\d\d?):(?<m>\d\d)(?::(?<s>\d\d)(?:[.,](?<fraction>\d+))?)?(?: ?(?<half>[ap])m\b)?/i,
  /^T(?<h>\d\d)(?<m>\d\d)(?:(?<s>\d\d)(?:[.,](?<fraction>\d+))?)?/i,
]
// An unescaped plus arrives as a space. A zone's name may follow, as Java and JavaScript write it.
const OFFSET = /^ ?(?:Z|UTC?|GMT|(?:UTC|GMT)?([ +-])(\d\d)(?::?(\d\d))?)(?:\[[\w+/ -]+\]| \([^()]+\))?$/i

/** Text with ASCII digits, no direction marks, and plain spaces for the no-break ones that `Intl` writes. */
export function plainSpelling(text: string): string {
  return plainNumber(text).replace(/[\u00a0\u202f]/g, ' ')
}

function matchForm(
  forms: readonly RegExp[],
  text: string,
): [Record<string, string | undefined>, string] | undefined {
  for (const form of forms) {
    const match = form.exec(text)
    if (match?.groups) return [match.groups, text.slice(match[0].length)]
  }
  return undefined
}

/** Reads what follows a date: nothing, or a separator and a time, perhaps with an offset. */
function readClock(text: string): Omit<Moment, 'day'> | Failure | undefined {
  if (text === '') return { time: undefined, offset: undefined }
  const [parts, rest] = matchForm(TIME_FORMS, text) ?? []
  if (parts === undefined || rest === undefined) return undefined
  const { h, m, s = 0, fraction = '', half } = parts
  if (Number(h) > (half ? 12 : 23) || Number(m) > 59 || Number(s) > 60 || (half && Number(h) === 0))
    return undefined
  if (Number(s) === 60) return LEAP_SECOND
  const hours = half ? (Number(h) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(h)
  // A Date holds milliseconds; finer digits are cut, never rounded into the next second or day.
  const time =
    (hours * 3600 + Number(m) * 60 + Number(s)) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3))
  const isCut = /[1-9]/.test(fraction.slice(3))
  if (rest === '') return { time, offset: undefined, isCut }
  const zone = OFFSET.exec(rest)
  if (zone === null) return isZoneAbbreviation(rest.trim()) ? NO_OFFSET : undefined
  const [, sign, offsetHours = 0, offsetMinutes = 0] = zone
  if (Number(offsetHours) > 23 || Number(offsetMinutes) > 59) return undefined
  return {
    time,
    offset: (sign === '-' ? -60_000 : 60_000) * (Number(offsetHours) * 60 + Number(offsetMinutes)),
    isCut,
  }
}

/** Reads a time of day that stands alone, where `9am` needs no minutes. */
export function readTimeOfDay(text: string): ReturnType<typeof readClock> {
  return readClock(` ${text.replace(/^\d\d?(?= ?[ap]m$)/i, '$&:00')}`)
}

/** What `toISOString` and HTML's inputs send. */
const USUAL = /^(\d{4})-(\d\d)-(\d\d)(?:T([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{3})?))?(Z)?)?$/

/** The usual spellings, without the work of trying every form. */
function readUsual(text: string): Moment | Failure | undefined {
  const match = USUAL.exec(text)
  if (match === null) return undefined
  const day = startOfDay(Number(match[1]), Number(match[2]), Number(match[3]))
  if (Number.isNaN(day)) return NO_SUCH_DATE
  if (match[4] === undefined) return { day, time: undefined, offset: undefined }
  const time =
    Number(match[4]) * 3_600_000 + Number(match[5]) * 60_000 + Math.round(Number(match[6] ?? 0) * 1000)
  return { day, time, offset: match[7] === undefined ? undefined : 0 }
}

/** Reads a date and perhaps a time; nothing if the text is neither. */
export function readMoment(raw: string, order: DateOrder | undefined): Moment | Failure | undefined {
  if (raw.length > 120) return undefined
  const usual = readUsual(raw)
  if (usual !== undefined) return usual
  const text = plainSpelling(raw)
  const [prefix = '', word = ''] = /^([a-z]+)\.?,? /i.exec(text) ?? []
  const weekday = indexOfName(WEEKDAYS, word)
  const [parts, rest] = matchForm(DAY_FORMS, weekday === -1 ? text : text.slice(prefix.length)) ?? []
  if (parts === undefined || rest === undefined) return undefined
  const clock = readClock(rest)
  if (clock === undefined || !('time' in clock)) return clock
  const { y = '', name, first, second } = parts
  // 13/02/2024 has one reading, but accepting it would let a client work only on some days.
  if (y.length < 4 || (first !== undefined && order === undefined)) return UNCLEAR_DATE
  const month =
    name === undefined ? (parts.m ?? (order === 'dmy' ? second : first)) : indexOfName(MONTHS, name) + 1
  const day = startOfDay(Number(y), Number(month), Number(parts.d ?? (order === 'dmy' ? first : second)))
  if (Number.isNaN(day)) return name !== undefined && month === 0 ? undefined : NO_SUCH_DATE
  return weekday === -1 || new Date(day).getUTCDay() === weekday ? { day, ...clock } : WRONG_WEEKDAY
}
