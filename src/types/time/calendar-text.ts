import { Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { DAY, indexOfName, MONTHS, weeksInYear } from '../../time/calendar.js'
import { type HtmlInput, mismatch, ParamType, type TypeDefinition, trimmed } from '../contract.js'
import { NO_OFFSET, plainSpelling, readTimeOfDay } from './moment.js'

/** A type whose values are text of a fixed layout, so that their order as text is their order in time. */
interface CalendarText {
  readonly name: 'time' | 'month' | 'week'
  readonly samples: TypeDefinition<string>['samples']
  readonly input: HtmlInput
  /** Gives the canonical text, or nothing if the text is not of the type. */
  parse(text: string): string | Failure | undefined
  /** The neighbouring value. It may lie outside the type's range. */
  next(value: string, direction: -1 | 1): string
}

function calendarText({ name, samples, input, parse, next }: CalendarText): ParamType<string> {
  const description = say(`types.${name}`)
  const notOfType = mismatch(description)
  const read = (text: string): string | Failure =>
    (text.length > 60 ? undefined : parse(plainSpelling(text))) ?? notOfType
  const canonical = (declared: unknown): string | undefined => {
    const value = typeof declared === 'string' ? read(declared) : undefined
    return value instanceof Failure ? undefined : value
  }
  return new ParamType<string>({
    name,
    kind: 'text',
    description,
    // JSON Schema's format `time` demands an offset, and it has none for a month or a week.
    schema: { type: 'string' },
    samples,
    input,
    ordering: {
      as: 'date',
      compare: (a, b) => (a < b ? -1 : Number(a > b)),
      next: (value, direction) => canonical(next(value, direction)),
    },
    read: trimmed(read),
    canonical,
    format: (value) => value,
    is: (value) => typeof value === 'string' && read(value) === value,
  })
}

const pad = (number: number | string, width: number): string => String(number).padStart(width, '0')
const clockText = (milliseconds: number): string => new Date(milliseconds).toISOString().slice(11, 19)

const HAS_ZONE = failure('type.timeWithZone')

/** A time of day without a date or zone, as `14:30:00`, or `14:30:00.250` if it has a fraction. */
export const time: ParamType<string> = calendarText({
  name: 'time',
  samples: { valid: ['14:30', '00:00:00', '23:59:59.999'], invalid: ['24:00', '14:30Z', 'x'] },
  // Without a step, a browser refuses seconds. Even with one, it holds no digits finer than a millisecond.
  input: { type: 'time', step: 'any' },
  parse(text) {
    const clock = readTimeOfDay(text)
    if (clock === undefined || clock instanceof Failure) return clock === NO_OFFSET ? HAS_ZONE : clock
    if (clock.offset !== undefined) return HAS_ZONE
    // Text can hold the digits that are finer than a millisecond, so they are kept.
    const fraction = /[.,](\d*[1-9])/.exec(text)?.[1]
    return clockText(clock.time as number) + (fraction === undefined ? '' : `.${fraction.padEnd(3, '0')}`)
  },
  next(value, direction) {
    const moved = Date.parse(`1970-01-01T${value.slice(0, 8)}Z`) + direction * 1000
    return moved >= 0 && moved < DAY ? clockText(moved) : ''
  },
})

const MONTH_FORMS: readonly RegExp[] = [
  /^(?<y>\d{4})[-/](?<m>\d\d?)$/,
  /^(?<m>\d\d?)[-/.](?<y>\d{4})$/,
  /^(?<y>\d{4}) ?[年년] ?(?<m>\d\d?) ?[月월]$/,
  /^(?<name>[a-z]+)\.?,?[ -](?<y>\d{4})$/i,
]

/** A month of a year, as `2024-03`. */
export const month: ParamType<string> = calendarText({
  name: 'month',
  samples: { valid: ['2024-03'], invalid: ['2024-13', '2024-03-01', 'x'] },
  input: { type: 'month' },
  parse(text) {
    const { y, m, name } = MONTH_FORMS.find((form) => form.test(text))?.exec(text)?.groups ?? {}
    const number = name === undefined ? Number(m) : indexOfName(MONTHS, name) + 1
    return number >= 1 && number <= 12 ? `${y}-${pad(number, 2)}` : undefined
  },
  next(value, direction) {
    const months = Number(value.slice(0, 4)) * 12 + Number(value.slice(5)) - 1 + direction
    return `${pad(Math.floor(months / 12), 4)}-${(months % 12) + 1}`
  },
})

/** A week of a year by ISO 8601, as `2024-W09`. */
export const week: ParamType<string> = calendarText({
  name: 'week',
  samples: { valid: ['2024-W09', '2020-W53'], invalid: ['2024-W53', '2024-09', 'x'] },
  input: { type: 'week' },
  parse(text) {
    const [, year, number] = /^(\d{4})[- ]?W(\d\d?)$/i.exec(text) ?? []
    if (number === undefined) return undefined
    const lastWeek = weeksInYear(Number(year))
    return Number(number) >= 1 && Number(number) <= lastWeek
      ? `${year}-W${pad(number, 2)}`
      : failure('type.noSuchWeek', { year, lastWeek })
  },
  next(value, direction) {
    const year = Number(value.slice(0, 4))
    const number = Number(value.slice(6)) + direction
    if (number === 0) return `${pad(year - 1, 4)}-W${weeksInYear(year - 1)}`
    return number > weeksInYear(year) ? `${pad(year + 1, 4)}-W01` : `${pad(year, 4)}-W${number}`
  },
})
