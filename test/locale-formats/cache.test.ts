import { expect, test } from 'vitest'
import { perLocale } from '../../src/locale-formats/cache.js'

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
