/** Milliseconds in a day of UTC. */
export const DAY = 86_400_000

/** English names, in the order of `Date.getUTCDay`. */
export const WEEKDAYS = [
  'sunday',
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
] as const

/** English names, from January. */
export const MONTHS: readonly string[] =
  'january february march april may june july august september october november december'.split(' ')

/** The position of an English name that is given whole or by its first three letters or more, else -1. */
export function indexOfName(names: readonly string[], text: string): number {
  const lower = text.toLowerCase()
  return lower.length < 3 ? -1 : names.findIndex((name) => name.startsWith(lower))
}

/** The start of a day in UTC, or NaN if the calendar lacks it. Unlike `Date.UTC`, year 99 is not 1999. */
export function startOfDay(year: number, month: number, day: number): number {
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() : Number.NaN
}

/** The start of the UTC day that holds an instant. */
export function floorToDay(time: number): number {
  return Math.floor(time / DAY) * DAY
}

/** The same day and time some months on, or the last day of that month if it is shorter. */
export function addMonths(time: number, months: number): number {
  const date = new Date(time)
  const day = date.getUTCDate()
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0)
  return date.setUTCDate(Math.min(day, date.getUTCDate()))
}

/** ISO 8601 gives a year 53 weeks if it starts or ends on a Thursday. */
export function weeksInYear(year: number): number {
  const ends = [startOfDay(year, 1, 1), startOfDay(year, 12, 31)]
  return ends.some((day) => new Date(day).getUTCDay() === 4) ? 53 : 52
}
