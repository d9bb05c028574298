import { perLocale } from './cache.js'
import { printDate, readFoldedDate } from './date.js'
import { fold } from './fold.js'
import { gapOf, MAX_LENGTH, wordsIn } from './layout.js'
import { agreed, type Reading, textsOf } from './reading.js'
import { printTime, readFoldedTime } from './time.js'

/** Where a date may end and a time begin: before a space, or at either end of a number. */
const BOUNDARY = /(?= )|(?<=\d)(?=\D)|(?<=[^\d ])(?=\d)/g

const MOST_NUMBERS = 7

/** A day with its offset, as XML Schema writes it. The minus would pass for a dash before a time. */
const DAY_WITH_OFFSET = /^\d{4}-\d\d-\d\d ?-\d\d:?\d\d$/

/** What joins a date and a time in a locale, such as "um" in German, and whether the time may come first. */
const jointOf = perLocale((locale) => {
  const samples = (['short', 'medium', 'long', 'full'] as const).map((dateStyle) =>
    new Intl.DateTimeFormat(locale, { dateStyle, timeStyle: 'short', timeZone: 'UTC' }).formatToParts(0),
  )
  const words = samples.flat().flatMap(({ type, value }) => (type === 'literal' ? wordsIn(value) : []))
  const last = samples.flatMap((parts) =>
    parts.at(-1)?.type === 'literal' ? wordsIn(parts.at(-1)?.value ?? '') : [],
  )
  return {
    // In Hindi, a word follows the two.
    ending: new RegExp(`${gapOf(' -', last)}$`),
    // HTML's input joins them with a T.
    joint: new RegExp(`^${gapOf(' ,.:-', [...words, 't'])}`),
    mayStartWithTime: samples.some(
      (parts) => parts.find(({ type }) => /^(?:hour|day)$/.test(type))?.type === 'hour',
    ),
  }
})

/**
 * Reads a date with a time as a locale writes them, or as HTML's input sends them, and gives `2026-03-01T14:30:00`.
 * That is a time on the wall: text with a zone or an offset gives nothing, and so does a date alone.
 */
export function readDateTime(text: string, locale: string): Reading {
  if (text.length > MAX_LENGTH) return undefined
  const { joint, ending, mayStartWithTime } = jointOf(locale)
  const folded = fold(text).trim().replace(ending, '')
  // Each place to cut costs a reading, and no date and time have more numbers than this.
  if (folded.split(/\d+/).length > MOST_NUMBERS + 1 || DAY_WITH_OFFSET.test(folded)) return undefined
  const withoutJoint = (part: string): string[] => [...new Set([part, part.replace(joint, '')])]
  const both = (dates: string[], times: string[]): string[] =>
    times
      .flatMap((time) => textsOf(readFoldedTime(time.trim(), locale)))
      .flatMap((time) =>
        dates
          .flatMap((date) => textsOf(readFoldedDate(date.trim(), locale)))
          .map((date) => `${date}T${time}`),
      )
  const readings = Array.from(folded.matchAll(BOUNDARY), ({ index }) => {
    const [before, after] = [folded.slice(0, index), withoutJoint(folded.slice(index))]
    return [...both([before], after), ...(mayStartWithTime ? both(after, withoutJoint(before)) : [])]
  })
  return agreed(readings.flat())
}

/** Prints `2026-03-01T14:30:00` as a locale writes its date and its time, if {@link readDateTime} reads that back. */
export function printDateTime(dateTime: string, locale: string): string {
  const [date = '', time = ''] = dateTime.split('T')
  const text = `${printDate(date, locale)} ${printTime(time, locale)}`
  return readDateTime(text, locale) === dateTime ? text : dateTime
}
