import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { printDate, readDate } from '../../src/locale-formats/date.js'
import { printDateTime, readDateTime } from '../../src/locale-formats/date-time.js'
import { printNumber, readNumber } from '../../src/locale-formats/number.js'
import { agreed, textsOf } from '../../src/locale-formats/reading.js'
import { printTime, readTime } from '../../src/locale-formats/time.js'
import { SEEDED } from '../support/arbitraries.js'

const either = (...ambiguous) => ({ ambiguous })

test.each([
  ['de', '1.234,56', '1234.56'],
  ['de', '1,50', '1.5'],
  ['de', '1.5', '1.5'],
  ['de', '0.500', '0.5'],
  ['de', '1 000', '1000'],
  ['de', '1.000', either('1', '1000')],
  ['de', '1.23,4', undefined],
  ['de', '1,234.5', undefined],
  ['de', '10²', undefined],
  ['de', '1e-7', '1e-7'],
  ['de', '-9.007.199.254.740.993', '-9007199254740993'],
  ['de-AT', '1.234,5', '1234.5'],
  ['de-CH', "1'234.5", '1234.5'],
  ['fr', '1\u202f234,5', '1234.5'],
  ['fr', '12 34', undefined],
  ['en', '1,000', '1000'],
  ['en', '1,5', undefined],
  ['en', '12,34,567', undefined],
  ['en-IN', '12,34,567.8', '1234567.8'],
  ['ar', '١٬٢٣٤٫٥', '1234.5'],
  ['ja', '１，２３４', '1234'],
  ['not a tag', '1,000.5', '1000.5'],
])('in %s, the number %s', (locale, text, expected) => {
  expect(readNumber(text, locale)).toEqual(expected)
})

test.each([
  ['de', '31.12.2026', '2026-12-31'],
  ['de', '1. marz 2026', '2026-03-01'],
  ['de', '2026-03-01', '2026-03-01'],
  ['de', '1.3.26', either('2026-03-01', '1926-03-01')],
  ['de', '30.02.2026', undefined],
  ['de', 'Montag, 1. März 2026', undefined],
  ['de', '132026', undefined],
  ['en-GB', '01/02/2026', '2026-02-01'],
  ['en-US', '01/02/2026', '2026-01-02'],
  ['en-US', '13/02/2026', undefined],
  ['en', '01/02/2026', either('2026-01-02', '2026-02-01')],
  ['es', '1 marzo 2026', '2026-03-01'],
  ['ru', '1 марта 2026', '2026-03-01'],
  ['tr', '1 MAYIS 2026', '2026-05-01'],
  ['ko', '2026. 3. 1.', '2026-03-01'],
  ['th', '1/3/2569', '2026-03-01'],
  ['th', '1/3/2026', '2026-03-01'],
  ['fa', '۱۴۰۴/۱۲/۱۰', '2026-03-01'],
  ['fa', '2026-03-01', '2026-03-01'],
])('in %s, the date %s', (locale, text, expected) => {
  expect(readDate(text, locale)).toEqual(expected)
})

test.each([
  ['fr', '14h30', '14:30:00'],
  ['fr', '14h', '14:00:00'],
  ['pt-BR', '14h30', '14:30:00'],
  ['de', '14.30 Uhr', '14:30:00'],
  ['de', '14', undefined],
  ['de', '24:00', undefined],
  ['en-US', '12:05am', '00:05:00'],
  ['en-US', '14:30 AM', undefined],
  ['en-US', '14:30:15.25', '14:30:15.250'],
  ['en-US', '14:30-05', undefined],
  ['ko', '오후 2:30', '14:30:00'],
  ['ja', '14時30分', '14:30:00'],
])('in %s, the time %s', (locale, text, expected) => {
  expect(readTime(text, locale)).toEqual(expected)
})

test.each([
  ['de', '1. März 2026 um 14:30', '2026-03-01T14:30:00'],
  ['fr', '01/03/2026 à 14h30', '2026-03-01T14:30:00'],
  ['th', '2026-03-01T14:30', '2026-03-01T14:30:00'],
  ['en', '1/3/2026 2pm', either('2026-01-03T14:00:00', '2026-03-01T14:00:00')],
  ['de', '01.03.2026', undefined],
  ['de', '01.03.2026 14:30 +02:00', undefined],
  ['de', '2026-03-01T14:30Z', undefined],
])('in %s, the date and time %s', (locale, text, expected) => {
  expect(readDateTime(text, locale)).toEqual(expected)
})

test('two locales agree, or the text is ambiguous', () => {
  const read = (text) => agreed(['en', 'de'].map((locale) => readNumber(text, locale)))
  expect([read('1,5'), read('1,500')]).toEqual(['1.5', either('1500', '1.5')])
})

test('values are printed as the locale writes them, and never ambiguously', () => {
  expect([1000, '1234.50', -0.5, 10n ** 6n].map((value) => printNumber(value, 'de'))).toEqual([
    '1000',
    '1.234,50',
    '-0,5',
    '1.000.000',
  ])
  expect(['en-GB', 'en', 'th'].map((locale) => printDate('2026-03-01', locale))).toEqual([
    '01/03/2026',
    'Mar 1, 2026',
    '1/3/2569',
  ])
  expect(printDateTime('2026-03-01T14:30:00', 'de')).toBe('1.3.2026 14:30')
})

const LOCALES =
  `ar ar-EG ar-SA bg bn cs da de de-AT de-CH el en en-CA en-GB en-IN en-US en-ZA es es-MX fa fi fr fr-CA he
  hi hu id it ja ko lt mr my nb nl pl pt-BR pt-PT ro ru sv th tr uk vi zh zh-TW`.split(/\s+/)

const RUNS = { ...SEEDED, numRuns: 12 }
const NUMBERS = fc
  .tuple(
    fc.constantFrom('', '-'),
    fc.stringMatching(/^[1-9]\d{0,20}$/),
    fc.stringMatching(/^(\.\d{0,5}[1-9])?$/),
  )
  .map((parts) => parts.join(''))
const INSTANTS = fc
  .integer({ min: Date.UTC(1930, 0) / 1000, max: Date.UTC(2099, 0) / 1000 })
  .map((seconds) => new Date(seconds * 1000))

describe.each(LOCALES)('what Intl prints for %s', (locale) => {
  test('a number is read back, or is ambiguous if a point could be its decimal mark', () => {
    const { format } = new Intl.NumberFormat(locale, { maximumFractionDigits: 6 })
    const holds = (value) => {
      const reading = readNumber(format(value), locale)
      expect(/^-?\d+\.\d{3}$/.test(format(value)) ? textsOf(reading) : [reading]).toContain(value)
      expect(readNumber(printNumber(value, locale), locale)).toBe(value)
    }
    fc.assert(fc.property(NUMBERS, holds), { ...RUNS, examples: [['1000'], ['-12345'], ['0.125']] })
  })

  test('a date or time is read back, or is ambiguous for its short year or its order', () => {
    const styles = [
      ...[undefined, 'short', 'medium', 'long', 'full'].map((dateStyle) => [readDate, { dateStyle }, 0, 10]),
      ...[undefined, 'h12', 'h23'].map((hourCycle) => [readTime, { timeStyle: 'medium', hourCycle }, 11, 19]),
      ...['short', 'long'].map((dateStyle) => [readDateTime, { dateStyle, timeStyle: 'medium' }, 0, 19]),
    ].map(([read, style, ...cut]) => [
      read,
      new Intl.DateTimeFormat(locale, { ...style, timeZone: 'UTC' }),
      cut,
    ])
    const holds = (instant) => {
      const iso = instant.toISOString().slice(0, 19)
      for (const [read, format, cut] of styles) {
        const text = format.format(instant)
        const reading = read(text, locale)
        const mayBeAmbiguous =
          read !== readTime && (!/\p{Nd}{4}/u.test(text) || (locale === 'en' && text.includes('/')))
        if (!mayBeAmbiguous || typeof reading !== 'object') expect(reading, text).toBe(iso.slice(...cut))
      }
      const [date, time] = iso.split('T')
      expect(readDate(printDate(date, locale), locale)).toBe(date)
      expect(readTime(printTime(time, locale), locale)).toBe(time)
      expect(printDateTime(iso, locale)).not.toBe(iso)
    }
    fc.assert(fc.property(INSTANTS, holds), RUNS)
  })
})
