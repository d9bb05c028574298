import { param } from 'fastify-param'
import { expect, test } from 'vitest'

// The wording of each language is in the snapshots; these hold whatever the words are.
const amount = param.new('amount', 'int').withCheckers(param.valueLessThan(1000))
const exactly = (count: number, lang: string) =>
  param.new('pin').withCheckers(param.charLengthBetween(count, count)).rules(lang)[0]?.[0]

test.each(['de', 'fr', 'ru', 'ar-EG'])('%s prints bounds and counts as a client would send them', (lang) => {
  expect(amount.rules(lang)[0]?.[0]).toContain('1000')
  expect(exactly(1000, lang)).toContain('1000')
})

test.each([
  ['ru', 1, /1 символ$/],
  ['ru', 2, /2 символа$/],
  ['ru', 11, /11 символов$/],
  ['ru', 21, /21 символ$/],
  ['ar', 2, /حرف[اي]ن/],
  ['ar', 3, /3 أحرف/],
  ['ar', 11, /11 حرفًا/],
  ['fr', 1, /1 caractère$/],
  ['fr', 1_000_000, /1000000 de caractères$/],
])('%s counts %i', (lang, count, words) => {
  expect(exactly(count, lang)).toMatch(words)
})

test.each([
  ['zh-HK', 'zh-TW'],
  ['zh-Hant', 'zh-TW'],
  ['zh-Hant-CN', 'zh-TW'],
  ['zh-CN', 'zh'],
  ['zh-Hans-HK', 'zh'],
  ['pt-BR', 'pt'],
  ['af', 'en'],
  ['af, en;q=0.5, de-AT;q=0.8', 'de'],
])('%s reaches the catalogue %s', (lang, catalogue) => {
  const same = ['en', 'de', 'pt', 'zh', 'zh-TW'].filter(
    (one) => `${amount.rules(one)}` === `${amount.rules(lang)}`,
  )
  expect(same).toEqual([catalogue])
})
