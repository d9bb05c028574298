import { DAY, startOfDay } from '../time/calendar.js'
import { perLocale } from './cache.js'
import { Calendar } from './calendar.js'
import { fold } from './fold.js'
import { layoutsOf, MAX_LENGTH, Names, type Parts } from './layout.js'
import { agreed, type Reading } from './reading.js'

const STYLES: readonly Intl.DateTimeFormatOptions[] = [
  {},
  ...(['short', 'medium', 'long', 'full'] as const).map((dateStyle) => ({ dateStyle })),
  ...(['short', 'long'] as const).flatMap((width) => [
    { year: 'numeric', month: width, day: 'numeric' } as const,
    { year: 'numeric', month: width, day: 'numeric', weekday: width } as const,
  ]),
]

/** A month may have another form when it stands alone, and people type that too. */
const MONTHS_ALONE: readonly Intl.DateTimeFormatOptions[] = [{ month: 'short' }, { month: 'long' }]

/** Steps of 29 days from here meet every month and every weekday, in any calendar. */
const SAMPLE_DAYS = Array.from({ length: 14 }, (_, step) => startOfDay(2024, 1, 15) + step * 29 * DAY)

/** Where two calendars are in use, a year means the one that puts it in this span: 2569 in Thai is 2026. */
const LIKELY = [startOfDay(1700, 1, 1), startOfDay(2200, 1, 1)] as const

/** How a locale writes the dates of one calendar. */
interface DateFormats {
  readonly calendar: Calendar
  readonly layouts: readonly RegExp[]
  readonly months: Names
  readonly weekdays: Names
  /** The first year of the present century. */
  readonly century: number
}

function learnFormats(locales: readonly string[], calendar: Calendar): DateFormats {
  const months = new Names()
  const weekdays = new Names()
  const days = SAMPLE_DAYS.map((time) => ({ time, month: calendar.fieldsOf(time)[1] }))
  const learn = (style: Intl.DateTimeFormatOptions): Parts[] =>
    locales.flatMap((locale) => {
      const format = new Intl.DateTimeFormat(locale, { ...style, calendar: calendar.name, timeZone: 'UTC' })
      return days.map(({ time, month }) => {
        const parts = format.formatToParts(time)
        months.learn(parts, 'month', month)
        weekdays.learn(parts, 'weekday', new Date(time).getUTCDay())
        return parts
      })
    })
  MONTHS_ALONE.forEach(learn)
  const samples = STYLES.flatMap(learn)
  const fields: Readonly<Record<string, string>> = {
    year: String.raw`(?<year>\d{4}|\d\d)(?!\d)`,
    month: String.raw`(?<month>\d\d?)(?!\d)`,
    day: String.raw`(?<day>\d\d?)(?!\d)`,
    weekday: `(?<weekday>${weekdays.source})`,
  }
  const named = `(?<name>${months.source})`
  const layouts = layoutsOf(samples, ' .,/-', ({ type, value }) =>
    type === 'month' && /\p{L}/u.test(value) ? named : fields[type],
  )
  const [year] = calendar.fieldsOf(SAMPLE_DAYS[0] as number)
  return { calendar, layouts, months, weekdays, century: year - (year % 100) }
}

const formatsByCalendar = perLocale((locale) => {
  // A language without a region is also read as the rest of the world writes it: `en` is not only American.
  const locales = new Intl.Locale(locale).region === undefined ? [locale, `${locale}-001`] : [locale]
  const { calendar } = new Intl.DateTimeFormat(locale).resolvedOptions()
  return Array.from(new Set([calendar, 'gregory']), (name) => learnFormats(locales, new Calendar(name)))
})

/** The days that folded text can mean. A year of two digits is in this century or the last. */
function daysIn(text: string, { calendar, layouts, months, weekdays, century }: DateFormats): number[] {
  return layouts.flatMap((layout) => {
    const { year, month, name, day, weekday } = layout.exec(text)?.groups ?? {}
    if (year === undefined) return []
    const years = year.length === 2 ? [century + Number(year), century - 100 + Number(year)] : [Number(year)]
    return years
      .flatMap((one) =>
        (name === undefined ? [Number(month)] : months.valuesOf(name)).map((number) =>
          calendar.timeOf([one, number, Number(day)]),
        ),
      )
      .filter((time) => !Number.isNaN(time))
      .filter(
        (time) => weekday === undefined || weekdays.valuesOf(weekday).includes(new Date(time).getUTCDay()),
      )
  })
}

function isoOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10)
}

/**
 * Reads a date as a locale writes it, or as HTML's input sends it, and gives `2026-03-01`. A year of two digits is
 * ambiguous. A day that the calendar lacks, or with the wrong weekday, gives nothing.
 */
export function readDate(text: string, locale: string): Reading {
  return text.length > MAX_LENGTH ? undefined : readFoldedDate(fold(text).trim(), locale)
}

/** As {@link readDate}, for text that is folded and trimmed. */
export function readFoldedDate(folded: string, locale: string): Reading {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(folded) ?? []
  const calendars = formatsByCalendar(locale)
  const days = [
    ...calendars.flatMap((formats) => daysIn(folded, formats)),
    startOfDay(Number(year), Number(month), Number(day)),
  ].filter((time) => time >= startOfDay(0, 1, 1) && time <= startOfDay(9999, 12, 31))
  const likely = calendars.length === 1 ? [] : days.filter((time) => time >= LIKELY[0] && time < LIKELY[1])
  // The likeliest two come first: 01/02/26 is more in doubt for its month than for its century.
  const ordered = (likely.length > 0 ? likely : days).map(isoOf)
  return agreed(ordered.toSorted((a, b) => Number(b.startsWith('20')) - Number(a.startsWith('20'))))
}

const printersOf = perLocale((locale) =>
  [{}, { year: 'numeric', month: 'short', day: 'numeric' } as const].map(
    (style) => new Intl.DateTimeFormat(locale, { ...style, timeZone: 'UTC' }),
  ),
)

/**
 * Prints `2026-03-01` as a locale writes it and {@link readDate} reads it back: in numbers, or with the month's name
 * where those are ambiguous. A date that neither would give back is left as it is.
 */
export function printDate(date: string, locale: string): string {
  const time = Date.parse(date)
  const texts = Number.isNaN(time) ? [] : printersOf(locale).map((format) => format.format(time))
  return texts.find((text) => readDate(text, locale) === date) ?? date
}

const longFormatOf = perLocale(
  (locale) => new Intl.DateTimeFormat(locale, { dateStyle: 'long', timeZone: 'UTC' }),
)

/** Prints `2026-03-01` with its month in words, for a reader who has to tell two dates apart. */
export function printLongDate(date: string, locale: string): string {
  return longFormatOf(locale).format(Date.parse(date))
}
