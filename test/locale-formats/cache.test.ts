import { expect, test } from 'vitest'
import { perLocale } from '../../src/locale-formats/cache.js'
import { layoutsOf } from '../../src/locale-formats/layout.js'

test('no choice of tags has the facts of a locale worked out twice', () => {
  const made = []
  const factsOf = perLocale((locale) => made.push(locale))
  const letters = [...'abcdefghijklmnopqrstuvwxyz']
  const languages = Intl.DateTimeFormat.supportedLocalesOf(letters.flatMap((a) => letters.map((b) => a + b)))
  const madeUp = Array.from({ length: 1100 }, (_, at) => `de-x-${at}`)
  for (const tag of [...languages, ...madeUp, ...languages]) factsOf(tag)
  expect(made.length).toBeGreaterThan(100)
  expect(made).toEqual([...new Set(made)])
})

test('no made-up script, region, variant or extension adds a locale', () => {
  const localeOf = perLocale((locale) => locale)
  const tags = ['de-Qaaa', 'de-QM', 'de-999', 'de-abcde', 'de-u-nu-arab', 'de-t-en', 'de-x-a']
  expect(new Set(tags.map(localeOf))).toEqual(new Set(['de']))
})

test('locales that write alike share one pattern', () => {
  const layoutOf = (locale) =>
    layoutsOf([new Intl.DateTimeFormat(locale).formatToParts(0)], '.', ({ type }) =>
      type === 'literal' ? undefined : type,
    )[0]
  expect(layoutOf('de-AT')).toBe(layoutOf('de-CH'))
})
