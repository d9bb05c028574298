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
