import Fastify from 'fastify'
import fastifyParam, { param as p } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { isolate } from '../../src/i18n/right-to-left.js'
import { label } from './labels.js'

async function messages(lang, words, args, query) {
  const app = Fastify()
  await app.register(fastifyParam, { resources: { [lang]: words } })
  app.get('/', { schema: { args } }, () => 'ok')
  const reply = await app.inject({ url: `/?${query}`, headers: { 'accept-language': lang } })
  await app.close()
  return reply.json().errors.map((error) => error.message)
}

const tags = p.new('tags').withLabel(label('Tags')).withCheckers(p.textHasPrefix('x')).list()
const start = p.new('start', 'date').withLabel(label('Start'))
const period = p.set(start, p.new('end', 'date').withLabel(label('End'))).withRules(p.inOrder('start', 'end'))
const march = p.set(start.withCheckers(p.valueBetween('2024-03-01', '2024-03-31')))

test('German agrees with a fixed noun, wherever the label falls', async () => {
  expect(await messages('de', {}, p.set(tags, p.new('q')), '')).toEqual([
    'Das Feld „Schlagwörter“ ist erforderlich',
    'Das Feld „q“ ist erforderlich',
  ])
  expect(await messages('de', {}, p.set(tags), 'tags=x&tags=y')).toEqual([
    'Das Feld „Schlagwörter“ (Eintrag 2) muss mit „x“ beginnen',
  ])
  expect(await messages('de', {}, period, 'start=2024-03-02&end=2024-03-01')).toEqual([
    'Die Angabe im Feld „Beginn“ darf nicht später sein als die im Feld „Ende“',
  ])
})

describe('a language whose errors start with a capital', () => {
  const one = p.set(p.new('a').optional(), p.new('b').optional()).withRules(p.exactlyOneOf('a', 'b'))
  const few = p.set(
    p
      .new('ids')
      .list()
      .withCheckers(p.listLength(p.valueAtLeast(2))),
  )
  const own = p.set(p.new('id').withCheckers(p.newChecker(() => p.reject('iPhone ist ausverkauft'))))

  test.each([
    ['a rule that stands alone', {}, one, '', /^Genau eines /],
    ['a German clause after a colon', {}, few, 'ids=1', /^„ids“: Die Anzahl /],
    [
      'not the key of a row',
      {},
      p.set(p.new('rows', one).list()),
      'rows[0][a]=1&rows[0][b]=1',
      /^rows\[0\]: Genau /,
    ],
    ['not an override', { exactlyOneOf: 'nur {{params}}' }, one, '', /^nur a und b$/],
    ['not an overridden part', { 'part.length': 'len' }, few, 'ids=1', /^„ids“: len /],
    ["not the app's own words", {}, own, 'id=1', /^iPhone /],
  ])('capitalizes %s', async (_, words, args, query, expected) => {
    expect(await messages('de', words, args, query)).toEqual([expect.stringMatching(expected)])
  })

  test('leaves help in lower case', () => {
    expect(
      p
        .new('ids')
        .list()
        .withCheckers(p.listLength(p.valueAtLeast(2)))
        .rules('de'),
    ).toEqual([[expect.stringMatching(/^die Anzahl /)]])
  })
})

test('joined rules are in brackets only where the meaning needs them', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((text) => p.textContains(text))
  const either = p.new('v').withCheckers(p.anyOf(p.allOf(a, b), c))
  expect(await messages('en', {}, p.set(either), 'v=x')).toEqual([
    'v must contain “a” and contain “b”, or contain “c”',
  ])
  expect(await messages('en', { bracketed: '[{{rule}}]' }, p.set(either), 'v=x')).toEqual([
    'v [must contain “a” and contain “b”], or must contain “c”',
  ])
  expect(
    p
      .new('v')
      .withCheckers(p.allOf(c, p.anyOf(a, b)))
      .rules(),
  ).toEqual([['must contain “c” and (must contain “a”, or contain “b”)']])
})

test('Korean gets the particle that fits the label, and words for dates', async () => {
  const ko = {
    'sentence.predicate': '{{param}}은(는) {{rule}}',
    required: '필수입니다',
    'valueBetween.date': '{{min}}부터 {{max}}까지의 날짜여야 합니다',
  }
  expect(await messages('ko', ko, p.set(tags, start), '')).toEqual([
    '태그는 필수입니다',
    '시작일은 필수입니다',
  ])
  expect(await messages('ko', ko, march, 'start=2024-05-01')).toEqual([
    '시작일은 2024-03-01부터 2024-03-31까지의 날짜여야 합니다',
  ])
})

test('Arabic isolates keys, values and the examples in a message', async () => {
  const ar = {
    fieldName: '({{name}})',
    'sentence.predicate': 'الحقل {{param}} {{rule}}',
    'valueAtLeast.date': 'يجب ألا يسبق {{bound}}',
    'ambiguous.date': 'يجب أن يكون مثل 2024-03-31',
  }
  const args = p.set(p.new('from', 'date').withCheckers(p.valueAtLeast('2024-03-01')))
  expect(await messages('ar', ar, args, 'from=2024-01-01')).toEqual([
    'الحقل (\u2068from\u2069) يجب ألا يسبق \u20682024-03-01\u2069',
  ])
  expect(await messages('ar', ar, args, 'from=01/02/03')).toEqual([
    'الحقل (\u2068from\u2069) يجب أن يكون مثل \u20682024-03-31\u2069',
  ])
  expect(isolate('a\u2069\u202Eb')).toBe('\u2068ab\u2069')
})

describe('a newer key and the released one that it refines', () => {
  const terms = p.set(p.new('terms', 'bool').withCheckers(p.valueEquals(true)))

  test.each([
    ['en', {}, 'terms must be accepted'],
    ['en', { valueIsOneOf: 'takes {{values}}' }, 'terms takes true'],
    ['en', { valueIsOneOf: 'takes {{values}}', valueIsTrue: 'needs a tick' }, 'terms needs a tick'],
    ['af', { valueIsOneOf: 'moet {{values}} wees' }, 'terms moet true wees'],
  ])('%s with %o', async (lang, words, message) => {
    expect(await messages(lang, words, terms, 'terms=false')).toEqual([message])
  })

  test('an override that names the parameter is still the whole sentence', async () => {
    expect(await messages('en', { required: 'Fill in {{param}}.' }, p.set(tags), '')).toEqual([
      'Fill in Tags.',
    ])
    const zip = p.set(p.new('zip').withCheckers(p.textMatches('^1')).withExample('10115'))
    expect(await messages('en', { textMatches: '{{param}} ≠ {{pattern}}' }, zip, 'zip=2')).toEqual([
      'zip ≠ ^1',
    ])
  })
})
