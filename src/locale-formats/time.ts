import { perLocale } from './cache.js'
import { fold } from './fold.js'
import { layoutsOf, MAX_LENGTH, Names, type Parts, wordsIn } from './layout.js'
import { agreed, type Reading } from './reading.js'

const HOUR = 3_600_000

const STYLES: readonly Intl.DateTimeFormatOptions[] = [
  { hour: 'numeric' },
  { hour: 'numeric', minute: '2-digit' },
  { hour: 'numeric', minute: '2-digit', second: '2-digit' },
  { hour: 'numeric', minute: '2-digit', dayPeriod: 'short' },
  { timeStyle: 'short' },
  { timeStyle: 'medium' },
]

/** The locale's own clock, and both others, since people use either. */
const CLOCKS: readonly Intl.DateTimeFormatOptions[] = [{}, { hourCycle: 'h23' }, { hourCycle: 'h12' }]

/** What a time input sends, whatever the locale. */
const HTML = /^(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d+))?)?$/

/** The signs for a unit, as in `14h30` and `14時30分`. */
function signsOf(unit: string, locale: string): string[] {
  return (['narrow', 'short'] as const)
    .flatMap((unitDisplay) =>
      new Intl.NumberFormat(locale, { style: 'unit', unit, unitDisplay }).formatToParts(14),
    )
    .flatMap(({ type, value }) => (type === 'unit' ? wordsIn(value) : []))
}

const timeFormatsOf = perLocale((locale) => {
  const periods = new Names()
  const samples = STYLES.flatMap((style) =>
    CLOCKS.flatMap((clock): Parts[] => {
      const format = new Intl.DateTimeFormat(locale, { ...style, ...clock, timeZone: 'UTC' })
      // Some locales have more parts of the day than two, and a word of their own for noon.
      return Array.from({ length: format.resolvedOptions().hour12 ? 48 : 2 }, (_, half) => {
        const parts = format.formatToParts((half * HOUR) / 2)
        periods.learn(parts, 'dayPeriod', Math.floor(half / 2))
        return parts
      })
    }),
  )
  const fields: Readonly<Record<string, string>> = {
    hour: String.raw`(?<hour>\d\d?)(?!\d)`,
    minute: String.raw`(?<minute>\d\d)(?!\d)`,
    second: String.raw`(?<second>\d\d)(?:[.,\u066b](?<fraction>\d+))?(?!\d)`,
    dayPeriod: `(?<period>${periods.source})`,
  }
  // What follows a whole hour, as "Uhr" does, may follow its minutes too.
  const ending = samples[0]?.flatMap(({ type, value }) => (type === 'literal' ? wordsIn(value) : [])) ?? []
  const layouts = layoutsOf(samples, ' .:', ({ type }) => fields[type], {
    hour: signsOf('hour', locale),
    minute: [...signsOf('minute', locale), ...ending],
    second: signsOf('second', locale),
  })
  return { periods, layouts: [HTML, ...layouts] }
})

/**
 * Reads a time of day as a locale writes it, or as HTML's input sends it, and gives `14:30:00` or `14:30:00.250`.
 * Without a word such as PM, the hour is one of 24. A number alone is no time.
 */
export function readTime(text: string, locale: string): Reading {
  return text.length > MAX_LENGTH ? undefined : readFoldedTime(fold(text).trim(), locale)
}

/** As {@link readTime}, for text that is folded and trimmed. */
export function readFoldedTime(folded: string, locale: string): Reading {
  if (/^\d*[.:]?$/.test(folded)) return undefined
  const { periods, layouts } = timeFormatsOf(locale)
  const times = layouts.flatMap((layout) => {
    const { hour, minute = '00', second = '00', fraction = '', period } = layout.exec(folded)?.groups ?? {}
    const written = Number(hour)
    if (!(written < 24 && Number(minute) < 60 && Number(second) < 60)) return []
    const isMeant = (one: number): boolean => one === written || (written <= 12 && one % 12 === written % 12)
    const places = fraction.replace(/0+$/, '')
    const rest = `:${minute}:${second}${places && `.${places.padEnd(3, '0')}`}`
    const hours = period === undefined ? [written] : periods.valuesOf(period).filter(isMeant)
    return hours.map((one) => String(one).padStart(2, '0') + rest)
  })
  return agreed(times)
}

const printersOf = perLocale((locale) =>
  [{}, { second: '2-digit' } as const, { second: '2-digit', fractionalSecondDigits: 3 } as const].map(
    (style) =>
      new Intl.DateTimeFormat(locale, { hour: 'numeric', minute: '2-digit', ...style, timeZone: 'UTC' }),
  ),
)

/** Prints `14:30:00` in the shortest way that a locale writes it and {@link readTime} reads it back, or else as it is. */
export function printTime(time: string, locale: string): string {
  const instant = Date.parse(`1970-01-01T${time}Z`)
  const texts = Number.isNaN(instant) ? [] : printersOf(locale).map((format) => format.format(instant))
  return texts.find((text) => readTime(text, locale) === time) ?? time
}
