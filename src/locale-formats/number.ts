import { escapePattern } from '../regex/to-javascript.js'
import { perLocale, sharedPattern } from './cache.js'
import { fold, numberingSystemOf } from './fold.js'
import { agreed, type Reading } from './reading.js'

/** Room for 100 digits on each side of the mark, with their grouping. */
const MAX_LENGTH = 300

/** What a number input sends, whatever the locale. */
const HTML = /^(?<sign>[+-]?)(?=\.?\d)(?<whole>\d*)(?:\.(?<fraction>\d+))?(?<exponent>e[+-]?\d+)?$/

/** The pattern of the numbers that a format prints. Groups of three, and groups set off by spaces, fit everywhere. */
function patternOf(format: Intl.NumberFormat): string {
  const parts = format.formatToParts(1_234_567_890.5)
  const symbol = (type: string): string =>
    escapePattern(fold(parts.find((part) => part.type === type)?.value ?? ' '))
  const [last = 3, others = 3] = parts
    .filter(({ type }) => type === 'integer')
    .map(({ value }) => [...value].length)
    .reverse()
  const grouped = [symbol('group'), ' '].flatMap((mark) => [
    String.raw`[1-9]\d{0,${others - 1}}(?:${mark}\d{${others}})*${mark}\d{${last}}`,
    String.raw`[1-9]\d{0,2}(?:${mark}\d{3})+`,
  ])
  const decimal = symbol('decimal')
  return String.raw`^(?<sign>[+-]?)(?=(?:${decimal})?\d)(?<whole>\d*|${grouped.join('|')})(?:${decimal}(?<fraction>\d+))?$`
}

/** A locale's marks differ with its digits, and in some, as in Austria, for money. */
const patternsOf = perLocale((locale) => {
  const bySystem = new Map<string, RegExp[]>()
  const own = new Intl.NumberFormat(locale).resolvedOptions().numberingSystem
  return (system = 'latn'): RegExp[] => {
    let patterns = bySystem.get(system)
    if (patterns !== undefined) return patterns
    const sources = [own, system].flatMap((numberingSystem) =>
      [{}, { style: 'currency', currency: 'EUR' } as const].map((style) =>
        patternOf(new Intl.NumberFormat(locale, { ...style, numberingSystem })),
      ),
    )
    patterns = [HTML, ...Array.from(new Set(sources), sharedPattern)]
    bySystem.set(system, patterns)
    return patterns
  }
})

function canonical({
  sign,
  whole = '',
  fraction = '',
  exponent = '',
}: Record<string, string | undefined>): string {
  const digits = whole.replace(/\D/g, '').replace(/^0+/, '') || '0'
  const places = fraction.replace(/0+$/, '')
  return `${sign === '-' ? '-' : ''}${digits}${places && '.'}${places}${exponent}`
}

/**
 * Reads a number as a locale writes it, or as HTML's input sends it. The canonical text is exact: ASCII digits, a
 * point, no grouping and no needless zeros. An exponent, which only the input sends, is kept.
 */
export function readNumber(text: string, locale: string): Reading {
  if (text.length > MAX_LENGTH) return undefined
  const folded = fold(text).trim()
  const matches = patternsOf(locale)(numberingSystemOf(text)).map((pattern) => pattern.exec(folded)?.groups)
  return agreed(matches.map((groups) => groups && canonical(groups)))
}

const printersOf = perLocale((locale) =>
  [{}, { useGrouping: false }].map(
    (grouping) => new Intl.NumberFormat(locale, { ...grouping, minimumFractionDigits: 1 }),
  ),
)

/** `Intl` rounds a long fraction, so it prints only the whole part, and the fraction goes in digit by digit. */
function print(format: Intl.NumberFormat, whole: string, fraction: string): string {
  const digit = (char: string): string => format.formatToParts(Number(char))[0]?.value ?? char
  return format
    .formatToParts(whole as `${number}`)
    .map(({ type, value }) => {
      if (type === 'fraction') return fraction.replace(/\d/g, digit)
      return type === 'decimal' && fraction === '' ? '' : value
    })
    .join('')
}

/**
 * Prints a number, or decimal text with all its places, as a locale writes it and {@link readNumber} reads it back.
 * So a German 1000 has no grouping, since `1.000` is ambiguous. A number with an exponent is left as it is.
 */
export function printNumber(value: number | bigint | string, locale: string, mayGroup = true): string {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(String(value)) ?? []
  if (whole === undefined) return String(value)
  const texts = printersOf(locale)
    .slice(mayGroup ? 0 : 1)
    .map((format) => print(format, whole, fraction))
  return texts.find((text) => typeof readNumber(text, locale) === 'string') ?? String(value)
}
