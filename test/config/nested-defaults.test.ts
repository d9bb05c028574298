import { param } from 'fastify-param'
import { fromArgv, withDefaultsFrom } from 'fastify-param/config'
import { expect, test } from 'vitest'
import { serve } from '../support/app.js'

const page = param
  .set(
    param.new('min', 'int').withDefault(1),
    param.new('max', 'int').withCheckers(param.valueAtMost(99)).withDefault(20),
  )
  .withRules(param.inOrder('min', 'max'))
const sort = param.set(param.new('by'), param.new('down', 'bool').withDefault(false))
const payment = param.variant('type', {
  card: param.set(param.new('brand')),
  bank: param.set(param.new('days', 'int')),
})
const declared = param.set(
  param.new('page', page).optional(),
  param.new('sort', sort).optional(),
  param.new('fixed', sort).withDefault({ by: 'name', down: true }),
  param.new('rows', sort).list().optional(),
  param.new('weights', param.types.record('int')).withDefault({ a: 1 }),
  param.new('pay', payment).optional(),
  param.new('limit', 'int').withCheckers(param.valueAtLeast(1)).nullable().withDefault(5),
)
const changed = (line, set = declared) =>
  withDefaultsFrom(set, fromArgv(line.split(' '), { onUnused: 'throw' }))

test.each([
  ['--page.max 50', '', { page: { min: 1, max: 50 } }],
  ['--page.max 50', 'page[min]=3', { page: { min: 3, max: 50 } }],
  ['--sort.down', '', { sort: undefined }],
  ['--sort.down', 'sort[by]=a', { sort: { by: 'a', down: true } }],
  ['--fixed.by age', '', { fixed: { by: 'age', down: true } }],
  ['--fixed.by age', 'fixed[down]=0', { fixed: { by: 'age', down: false } }],
  ['--rows.0.by a', '', { rows: [{ by: 'a', down: false }] }],
  ['--weights.b 2', '', { weights: { a: 1, b: 2 } }],
  ['--pay.brand visa --pay.days 3', 'pay[type]=bank', { pay: { type: 'bank', days: 3 } }],
  ['--pay.type card --pay.brand visa --pay.days 3', '', { pay: { type: 'card', brand: 'visa' } }],
  ['--limit null', '', { limit: null }],
])('after %s, the request "%s"', (line, query, expected) => {
  const { value } = changed(line).parseSync(query)
  for (const [name, one] of Object.entries(expected)) expect(value[name]).toEqual(one)
})

test("a default of the object does not become one of its members' own", () => {
  expect(changed('--fixed.by age').parseSync('fixed[by]=x').value.fixed).toEqual({ by: 'x', down: false })
})

test.each([
  ['--page.max 100', /^--page.max: page.max must be at most 99 \(got "100"\)$/],
  ['--page.min 30', /^--page.min: [^\n]*$/],
  ['--rows.0.down', /^rows.0.by is required$/],
  ['--pay.type cash', /^--pay.type: pay.type must be [^\n]*$/],
])('%s is refused at start-up', (line, message) => {
  expect(() => changed(line)).toThrow(message)
})

test('a route serves a nested default, and provenance names who set it', async () => {
  const set = changed('--page.max 50')
  expect((await (await serve(set)).send('page.min=2')).value.page).toEqual({ min: 2, max: 50 })
  expect(set.parseSync('page.min=2').sources.page.fields.max).toEqual({
    source: 'default',
    origin: '--page.max',
  })
})

test('each branch of a whole variant gets its own', () => {
  expect(changed('--days 3', payment).parseSync('type=bank').value).toEqual({ type: 'bank', days: 3 })
})

test('a set for a PATCH gets none', () => {
  expect(changed('--limit 7', declared.partial()).parseSync('').value).toStrictEqual({})
})

test('a parameter beside a whole body gets one', () => {
  const set = param.set(param.new('ids', 'int').list().from('body').optional(), param.new('limit', 'int'))
  expect(changed('--limit 7', set).parseSync('').value.limit).toBe(7)
})
