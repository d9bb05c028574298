import { DAY, startOfDay } from '../time/calendar.js'

/** A year, a month from 1, and a day. */
export type Fields = readonly [year: number, month: number, day: number]

const DAYS_IN_YEAR = 365.2425

/** The days around an estimate that are searched. That is room for a lunar calendar's drift over a century. */
const SEARCHED = 2 ** 11

/** A calendar that `Intl` knows, such as `buddhist` or `persian`. */
export class Calendar {
  readonly name: string
  readonly #format: Intl.DateTimeFormat
  readonly #yearOfEpoch: number

  constructor(name: string) {
    this.name = name
    this.#format = new Intl.DateTimeFormat('en', { calendar: name, timeZone: 'UTC' })
    this.#yearOfEpoch = this.fieldsOf(0)[0]
  }

  fieldsOf(time: number): Fields {
    const parts = this.#format.formatToParts(time)
    const field = (type: string): number => Number(parts.find((part) => part.type === type)?.value)
    return [field('year'), field('month'), field('day')]
  }

  /** The start in UTC of the day with these fields, or NaN if there is none. `Intl` only converts the other way. */
  timeOf(fields: Fields): number {
    if (this.name === 'gregory') return startOfDay(...fields)
    const rank = ([year, month, day]: Fields): number => (year * 100 + month) * 100 + day
    const estimate = Math.round((fields[0] - this.#yearOfEpoch) * DAYS_IN_YEAR)
    for (let low = estimate - SEARCHED, high = estimate + SEARCHED; low <= high; ) {
      const middle = Math.floor((low + high) / 2)
      const ahead = rank(this.fieldsOf(middle * DAY)) - rank(fields)
      if (ahead === 0) return middle * DAY
      if (ahead < 0) low = middle + 1
      else high = middle - 1
    }
    return Number.NaN
  }
}
