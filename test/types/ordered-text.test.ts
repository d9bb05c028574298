import fc from 'fast-check'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { readText } from '../support/app.js'
import { SEEDED, VALUES } from '../support/arbitraries.js'

const money = param.types.decimal({ scale: 2 })
const comma = param.types.decimal({ decimal: ',' })

test.each([
  [
    'decimal',
    param.valueBetween('9.5', '10.5'),
    ['9.50', '10', '10.5'],
    ['9.49', '100', '10.500000000000000000001'],
  ],
  ['decimal', param.valueGreaterThan(0), ['1e-100'], ['0', '-0.0', '-1']],
  ['decimal', param.valueLessThan(-1.5), ['-1.51', '-10'], ['-1.5', '-1.49', '2']],
  ['decimal', param.valueAtMost(9007199254740992n), ['9007199254740992'], ['9007199254740993']],
  ['decimal', param.valueEquals('1.50'), ['1.5', '01.500'], ['15', '1.5000000000000000001']],
  ['decimal', param.valueNotEquals(0), ['0.1'], ['0.00']],
  ['decimal', param.valueIsOneOf('0.5', '1.0'), ['.50', '1'], ['2']],
  ['decimal', param.valueIsMultipleOf('0.01'), ['0.07', '-19.99', '0', '9007199254740993.01'], ['0.075']],
  ['decimal', param.valueIsMultipleOf(2), ['9007199254740994'], ['9007199254740993']],
  ['decimal', param.valueDivides(1), ['0.25'], ['0.3', '0']],
  [money, param.valueAtLeast('0.1'), ['0.1', '2'], ['0.09']],
  [comma, param.valueBetween('0.5', '1,5'), ['0,5', '1,50'], ['1,51']],
  ['time', param.valueBetween('9:00', '5pm'), ['09:00', '17:00:00'], ['8:59:59.999', '17:00:00.001']],
  ['time', param.valueEquals('09:00'), ['9:00:00'], ['21:00']],
  ['month', param.valueAtLeast('2024-3'), ['2024-03', '2024-10'], ['2024-02']],
  ['week', param.valueLessThan('2024-W10'), ['2024-W9'], ['2024-W10', '2025-W01']],
])('a value checker follows the order of the type: %#', (type, checker, passing, failing) => {
  const spec = param.new('v', type).withCheckers(checker)
  for (const text of passing) expect(readText(spec, text), text).toBeTypeOf('string')
  for (const text of failing) expect(readText(spec, text).code, text).toMatch(/^value/)
})

test('decimals compare as their exact amounts do', () => {
  const amount = (text) => {
    const [whole, fraction = ''] = text.split('.')
    return BigInt(whole + fraction.padEnd(30, '0'))
  }
  const short = fc.integer({ min: -1200, max: 1200 }).map((n) => String(n / 100))
  const decimal = fc.oneof(VALUES.decimal, short)
  const property = fc.property(decimal, decimal, (v, bound) => {
    const { ok } = param.new('v', 'decimal').withCheckers(param.valueAtLeast(bound)).parseSync({ v })
    expect(ok).toBe(amount(v) >= amount(bound))
  })
  fc.assert(property, SEEDED)
})

test('a list of decimals is sorted by amount, and 1.5 repeats 1.50', () => {
  const list = (checker) => param.new('v', 'decimal').list({ separator: ';' }).withCheckers(checker)
  expect(readText(list(param.listIsSorted()), '-10;-9;9;10')).toEqual(['-10', '-9', '9', '10'])
  expect(readText(list(param.listIsSorted()), '10;9')).toEqual({ code: 'listIsSorted' })
  expect(readText(list(param.listHasNoDuplicates()), '1.5;1.50')).toEqual({ code: 'listHasNoDuplicates' })
})

test('inOrder compares decimals of different scales, and refuses to compare a month with a time', () => {
  const range = (from, to) =>
    param.set(param.new('from', from), param.new('to', to)).withRules(param.inOrder('from', 'to'))
  expect(range('decimal', money).parseSync('from=9&to=10').ok).toBe(true)
  expect(range(money, 'decimal').parseSync('from=9&to=9').ok).toBe(true)
  expect(range('decimal', money).parseSync('from=10&to=9').errors).toMatchObject([{ code: 'inOrder' }])
  expect(() => range('month', 'time')).toThrow('inOrder')
})

test('a bound on a time is worded as a time', () => {
  const spec = param.new('v', 'month').withCheckers(param.valueGreaterThan('2024-03'))
  expect(spec.parseSync('v=2024-01').errors[0].message).toContain('after 2024-03')
})

test.each([
  ['decimal', param.valueBetween('10', '9')],
  ['decimal', param.valueAtLeast('ten')],
  [money, param.valueAtLeast('0.001')],
  ['time', param.valueAtLeast(9)],
  ['month', param.valueIsMultipleOf(2)],
  ['month', param.timeIsPast()],
  ['string', param.valueAtLeast('a')],
])('a checker that cannot hold is a start-up error: %#', (type, checker) => {
  expect(() => param.new('v', type).withCheckers(checker)).toThrow(
    expect.objectContaining({ code: 'FST_PARAM_BAD_CHECKER' }),
  )
})

test.each([
  ['time', '09:00', '09:00:00'],
  ['decimal', '0.00', '0'],
  [money, '5', '5.00'],
  [comma, '1.50', '1.5'],
])('a default may be written in any spelling: %#', (type, declared, value) => {
  expect(param.new('v', type).withDefault(declared).parseSync('').value).toBe(value)
})
