import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { checkRoutes } from 'fastify-param/testing'
import { expect, test } from 'vitest'
import { NAMED_TYPES } from '../../src/types/registry.js'
import { makeApp, readText } from '../support/app.js'

const { types } = param

const args = () =>
  param.set(
    param.new('size', 'size').withDefault(5e6).withCheckers(param.valueAtMost('1.5GiB')),
    param
      .new('share', 'decimal')
      .withDefault('0.5')
      .withCheckers(param.valueGreaterThan(0), param.valueLessThan(1)),
    param
      .new('price', types.decimal({ scale: 2, decimal: ',' }))
      .withDefault('1.50')
      .withCheckers(param.valueBetween('0.5', '99.95'), param.valueIsMultipleOf('0.05')),
    param
      .new('rate', types.decimal({ scale: 2 }))
      .withDefault('0.10')
      .withCheckers(param.valueIsOneOf('0.10', '0.20')),
    param.new('at', 'time').withDefault('09:00:00').withCheckers(param.valueBetween('00:00', '17:00')),
    param.new('month', 'month').withDefault('2024-03').withCheckers(param.valueGreaterThan('2023-12')),
    param.new('week', 'week').withDefault('2020-W09').withCheckers(param.valueLessThan('2021-W01')),
    param.new('link', types.url({ protocols: ['https'] })).withDefault(new URL('https://example.com/a')),
    param.new('since', types.datetime({ epoch: 's' })).withDefault(new Date(0)),
    param
      .new('show', types.flags({ allowed: { a: 'yes', b: { en: '1', de: 'eins' } }, overDefault: true }))
      .withDefault(new Map([['b', true]])),
  )

test('the further types come back from a definitions file as they were', () => {
  const text = toDefinitions(args())
  const loaded = loadDefinitions(text)
  expect(toDefinitions(loaded)).toBe(text)
  for (const query of [
    '',
    'price=2,05&show=a&since=60',
    'price=2,01&size=2GiB&at=18:00&link=http://a.example',
  ])
    expect(loaded.parseSync(query)).toEqual(args().parseSync(query))
})

test.each(['url', 'URL', 'size', 'time'])("an app's own type hides the built-in one named %s", (written) => {
  const own = param.newType({
    name: 'own',
    description: 'any text',
    parse: (text) => `own ${text}`,
    format: String,
  })
  const text = `version: 1\nparameters:\n  - { name: v, type: ${written} }\n`
  const loaded = loadDefinitions(text, { types: { [written.toLowerCase()]: own } })
  expect(loaded.parseSync('v=a').value).toEqual({ v: 'own a' })
})

test('the derived test cases cover every checker on the further types', async () => {
  const app = await makeApp()
  app.route({ method: ['GET', 'POST'], url: '/', schema: { args: args() }, handler: () => 'ok' })
  const { passed, notCovered } = await checkRoutes(app)
  expect(notCovered).toEqual([])
  expect(passed.length).toBeGreaterThan(50)
})

test.each(
  [
    ...Object.values(NAMED_TYPES).filter(({ definition }) => !definition.upload),
    ...[0, 1, 3].map((scale) => types.decimal({ scale, decimal: ',' })),
    types.datetime({ epoch: 'ms' }),
    types.url({ protocols: ['redis'] }),
  ].map((type) => [type.name, type]),
)('the samples of %s are read as they claim', (_, type) => {
  const isRefused = (text) => readText(param.new('v', type), text)?.code !== undefined
  const { valid, invalid } = type.definition.samples
  expect([valid.filter(isRefused), invalid.filter((text) => !isRefused(text))]).toEqual([[], []])
})

test.each([
  [NAMED_TYPES.int, { type: 'number', step: '1' }],
  [NAMED_TYPES.uint64, { type: 'text', inputmode: 'numeric' }],
  [types.decimal({ scale: 2 }), { type: 'number', step: '0.01' }],
  [types.decimal({ scale: 0 }), { type: 'number', step: '1' }],
  [types.decimal({ decimal: ',' }), undefined],
  [types.date({ relative: true }), undefined],
  [NAMED_TYPES.datetime, undefined],
  [types.datetime({ zone: 'UTC' }), { type: 'datetime-local', step: 'any' }],
  [NAMED_TYPES.time, { type: 'time', step: 'any' }],
])('a type names an HTML input only where that sends what it reads: %#', (type, input) => {
  expect(type.definition.input).toEqual(input)
})
