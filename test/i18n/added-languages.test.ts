import Fastify from 'fastify'
import fastifyParam, { param as p } from 'fastify-param'
import { createInstance } from 'i18next'
import { expect, test, vi } from 'vitest'
import { Grammar } from '../../src/i18n/grammar.js'
import { matchLanguage } from '../../src/i18n/language-tags.js'
import { Languages } from '../../src/i18n/languages.js'
import { serve } from '../support/app.js'

// Small catalogues stand in for the shipped ones, so that these tests do not depend on their wording.
vi.mock('../../src/i18n/catalogues.cjs', async (original) => {
  const { en, de, pt } = (await original<{ default: Record<string, unknown> }>()).default
  const pl = {
    required: 'jest wymagane',
    timeIsOnWeekday: 'musi przypadać {{weekdays_on}}',
    timeIsNthWeekdayOfMonth: 'to {{nth}} {{weekday}}',
    timeIsNthWeekdayOfMonth_feminine: 'to {{nth_feminine}} {{weekday}}',
    'ordinal.2': 'drugi',
    'ordinal.2_feminine': 'druga',
    'weekday.sunday.gender': 'feminine',
    'weekday.sunday_on': 'w niedzielę',
    'weekday.tuesday_on': 'we wtorek',
  }
  const added = {
    pl: () => pl,
    nb: () => ({ required: 'må fylles ut' }),
    'pt-PT': () => ({ required: 'falta' }),
  }
  const unused = () => expect.unreachable('a language that nobody asked for was loaded')
  return { default: { en, de, pt, ...added, he: unused } }
})

async function refusal(options, lang, spec = p.new('m') as never, query = '') {
  const { app } = await serve({ m: spec }, options)
  const reply = await app.inject({ url: `/?${query}`, headers: { 'accept-language': lang } })
  return reply.json().errors[0].message
}

const date = (checker) => p.new('m', 'date').withCheckers(checker) as never
const named = (label) => p.new('m').withLabel(label) as never
const float = p.new('m', 'float') as never
const FRIDAY = 'm=2024-03-01'
const cy = { 'sentence.predicate': 'Maes {{param}} {{rule}}', type: 'rhaid bod yn {{type}}' }

test('a sentence that lacks any of its words falls back whole', async () => {
  expect(await refusal({ resources: { cy } }, 'cy')).toBe('m is required')
  expect(await refusal({ resources: { cy } }, 'cy', float, 'm=x')).toBe('m must be a number')
  expect(await refusal({ resources: { cy }, fallbackLanguage: 'de' }, 'cy')).toBe(await refusal({}, 'de'))
  expect(await refusal({ resources: { cy }, fallbackLanguage: 'pl' }, 'cy', float, 'm=x')).toBe(
    'm must be a number',
  )
})

test("the fallback's frame is not put around another language's words", async () => {
  expect(await refusal({ fallbackLanguage: 'de' }, 'pl')).toBe('m jest wymagane')
})

test('a label goes with its sentence, and is never lost', async () => {
  const resources = { cy: { ...cy, name: 'Enw' } }
  expect(await refusal({ resources }, 'cy', named({ en: 'Name', cy: 'Enw' }))).toMatch(/^Name /)
  expect(await refusal({ resources }, 'cy', named('name'))).toMatch(/^Enw /)
})

test.each([
  [p.timeIsOnWeekday('sunday', 'tuesday'), 'm musi przypadać w niedzielę lub we wtorek'],
  [p.timeIsNthWeekdayOfMonth(2, 'sunday'), 'm to druga niedziela'],
  [p.timeIsNthWeekdayOfMonth(2, 'monday'), 'm to drugi poniedziałek'],
])('a weekday has its case and gender: %#', async (checker, message) => {
  expect(await refusal({}, 'pl', date(checker), FRIDAY)).toBe(message)
})

test("an app's wording wins over our variant of it", async () => {
  const resources = { pl: { timeIsNthWeekdayOfMonth: '{{weekday}}!' } }
  expect(await refusal({ resources }, 'pl', date(p.timeIsNthWeekdayOfMonth(2, 'sunday')), FRIDAY)).toBe(
    'm niedziela!',
  )
})

test('an app gives its language rewrites, a direction and capitals', async () => {
  const az = { 'grammar.capital.i': 'İ', 'grammar.rewrite.1': '/(?<=m )a\\(z\\)/az/', required: 'a(z)' }
  expect(await refusal({ resources: { az } }, 'az')).toBe('m az')
  expect(new Grammar('az', (key) => az[key]).capitalize('iki')).toBe('İki')
  const languages = new Languages({ resources: { az, ur: {}, ku: { 'grammar.direction': 'rtl' } } })
  expect(['az', 'ur', 'ku'].map((tag) => languages.translator(tag).direction)).toEqual(['ltr', 'rtl', 'rtl'])
})

test.each(['a => b', '/(/b/'])('the rewrite %s stops the start', async (text) => {
  const resources = { cy: { grammar: { joint: { 1: text } } } }
  await expect(Fastify().register(fastifyParam, { resources }).ready()).rejects.toThrow(/grammar\.joint\.1/)
})

test.each([
  ['no', 'nb'],
  ['nn-NO', 'nb'],
  ['iw-IL', 'he'],
  ['in', 'id'],
  ['pt-PT', 'pt-PT'],
  ['pt', 'pt'],
  ['pt-BR', 'pt'],
  ['constructor', undefined],
])('%s reaches %s', (tag, language) => {
  expect(matchLanguage(tag, ['en', 'pt-PT', 'pt', 'nb', 'he', 'id'])).toBe(language)
})

test.each([
  ['pl', 'pl'],
  ['pl-PL', 'pl'],
  ['pl', 'pl-PL'],
  ['no', 'no'],
  ['no', 'nb'],
  ['pt', 'pt-PT'],
])("an app's words under %s win over ours for %s", async (tag, lang) => {
  const words = { required: '{{param}}!' }
  const i18next = createInstance()
  await i18next.init({ resources: { [tag]: { 'fastify-param': words } } })
  expect(await refusal({ resources: { [tag]: words } }, lang)).toBe('m!')
  expect(await refusal({ i18next }, lang)).toBe('m!')
})

test('a regional catalogue, or one under another name, is filled from the wider one', async () => {
  expect(await refusal({}, 'pt-PT')).toMatch(/^O campo .* falta$/)
  expect(await refusal({ resources: { no: { title: 'Feil' } } }, 'no')).toBe('m må fylles ut')
})
