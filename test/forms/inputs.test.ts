import { describe, expect, test } from 'vitest'
import { inputOf } from '../../src/help/inputs/input.js'
import { toHtmlPattern } from '../../src/help/inputs/pattern.js'
import { param } from '../../src/index.js'

const of = (type = 'string', ...checkers) => param.new('v', type).withCheckers(...checkers)
const text = (...checkers) => of('string', ...checkers).optional()
const number = (type, ...checkers) => of(type, ...checkers).optional()

describe('attributes', () => {
  test.each([
    ['a string, which may be empty', of(), { type: 'text' }],
    ['a string that may not be empty', of().emptyAsMissing(), { type: 'text', required: true }],
    ['what a cookie can stand in for', of('date').from('form', 'cookie'), { type: 'date' }],
    ['a nullable number', of('float').nullable(), { type: 'number', step: 'any' }],
    [
      'lengths, with two units for each code point',
      of('string', param.charLengthBetween(2, 5)),
      { type: 'text', minlength: '2', maxlength: '10', required: true },
    ],
    ['a bound after an editor', text(param.trim(), param.charLengthAtMost(5)), { type: 'text' }],
    [
      'a bound before an editor',
      text(param.charLengthAtMost(5), param.trim()),
      { type: 'text', maxlength: '10' },
    ],
    ['a bound on normalized text', number('pathname', param.charLengthAtMost(5)), { type: 'text' }],
    ['anyOf', text(param.anyOf(param.charLengthAtMost(2), param.textIsEmail())), { type: 'text' }],
    ['a negated pattern', text(param.textMatches('(?v)^a')), { type: 'text' }],
    ['a pattern', text(param.textMatches('^\\d{5}$')), { type: 'text', pattern: '\\d{5}' }],
    ['an address', text(param.trim(), param.textIsEmail()), { type: 'text', inputmode: 'email' }],
    ['a secret', text(param.textHasPrefix('sk_')).secret(), { type: 'password' }],
    ['an integer', number('int'), { type: 'number', step: '1' }],
    [
      'exclusive bounds on an integer',
      number('int8', param.valueGreaterThan(0), param.valueLessThan(10)),
      { type: 'number', min: '1', max: '9', step: '1' },
    ],
    [
      'steps, which count from a multiple',
      number('int8', param.valueAtLeast(3), param.valueIsMultipleOf(5)),
      { type: 'number', min: '5', max: '127', step: '5' },
    ],
    ['a float', number('float', param.valueGreaterThan(0.5)), { type: 'number', min: '0.5', step: 'any' }],
    [
      'a price',
      number(param.types.decimal({ scale: 2 }), param.valueBetween('9', '50'), param.valueAtLeast('10')),
      { type: 'number', min: '10.00', max: '50.00', step: '0.01' },
    ],
    ['a day', number('date', param.valueAtLeast('2024-03-01')), { type: 'date', min: '2024-03-01' }],
    ['days outside a range', number('date', param.not(param.valueAtLeast('2024-03-01'))), { type: 'date' }],
    [
      'an instant, on the clocks of its zone',
      number(param.types.datetime({ zone: 'Asia/Tokyo' }), param.valueAtMost('2024-03-01T00:00Z')),
      { type: 'datetime-local', max: '2024-03-01T09:00', step: 'any' },
    ],
    ['a 64-bit integer', number('uint64'), { type: 'text', inputmode: 'numeric' }],
    ['a bool that may be false', of('bool'), { type: 'checkbox' }],
    ['a bool that must be true', of('bool', param.valueEquals(true)), { type: 'checkbox', required: true }],
    ['a bool that must be false', of('bool', param.valueEquals(false)), { type: 'checkbox' }],
    ['one item of a list', of('float').list(), { type: 'number', step: 'any' }],
    ['a list in one text', of('int').list({ separator: ',' }), { type: 'text', required: true }],
    [
      'files',
      of('file', param.fileTypeIsOneOf('image/png', 'image/gif')).list(),
      { type: 'file', accept: 'image/png,image/gif', multiple: true, required: true },
    ],
    ['either', of(param.types.either('date', param.set(param.new('from')))), { type: 'date' }],
  ])('%s', (_, spec, attributes) => {
    expect(inputOf(spec.declaration).attributes).toEqual(attributes)
  })

  test('nothing is required inside what may be left out', () => {
    expect(inputOf(of('date').declaration).attributes.required).toBe(true)
    expect(inputOf(of('date').declaration, true).attributes).toEqual({ type: 'date' })
  })

  test("the app's own checker is not run", () => {
    const seen = []
    const spec = of(
      'string',
      param.newChecker((value) => seen.push(value) < 0),
    )
    expect(inputOf(spec.declaration).attributes).toEqual({ type: 'text' })
    expect(seen).toEqual([])
  })
})

describe('patterns', () => {
  const texts = [
    '',
    'a',
    'ab',
    'a-',
    '-',
    'a$',
    '$',
    'a$b',
    '&',
    '..',
    '/',
    '12345',
    '123456',
    'a]',
    'ab😀',
    '+',
  ]

  test.each([
    '^\\d{5}$',
    '^a',
    '^a\\$',
    '^[a-z-]+$',
    '^[&&a]+$',
    '^[\\w./+-]+$',
    '^a\\-$',
    '^[$.]+',
    '^a\\]$',
    '^[a\\-]*$',
  ])('%s means the same to a browser', (source) => {
    const inBrowser = new RegExp(`^(?:${toHtmlPattern(source)})$`, 'v')
    expect(texts.filter((one) => inBrowser.test(one))).toEqual(
      texts.filter((one) => RegExp(source).test(one)),
    )
  })

  test('one that backtracks is left to the server', () => {
    expect(toHtmlPattern('^(a+)+$')).toBeUndefined()
  })
})
