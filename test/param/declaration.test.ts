import { Type } from '@sinclair/typebox'
import { DeclarationError, param } from 'fastify-param'
import { expect, test } from 'vitest'

const p = param
const text = p.new('key')
const byte = p.new('key', 'uint8')
const other = p.new('other', 'int').optional()

test.each([
  [() => text.withCheckers(p.textMatches('(')), 'not valid RE2'],
  [() => text.withCheckers(p.textMatches(/a/)), 'as a string'],
  [() => text.withCheckers(p.charLengthBetween(5, 1)), 'min 5 above its max 1'],
  [() => text.withCheckers(p.charLengthAtMost(-1)), 'whole numbers'],
  [() => text.withCheckers(p.not(p.anyOf(p.charLengthAtMost(1.5)))), 'not > anyOf > charLengthAtMost'],
  [() => text.withCheckers(p.valueLessThan(1)), 'not the type string'],
  [() => text.withCheckers(p.listIsSorted()), 'after .list()'],
  [() => text.withCheckers(p.trim), 'call it'],
  [() => text.withCheckers(p.valueIsOneOf()), 'at least one'],
  [() => text.withCheckers(p.textIsOneOf('a', 'A')), 'cannot tell'],
  [() => text.withCheckers(p.trim().withStatus(200)), '400 to 599'],
  [() => text.withCheckers(p.trim().cached({ ttl: 0, max: 1 })), 'positive ttl'],
  [() => text.withCheckers(p.fromSchema(Type.String({ format: 'nope' }))), '"nope" is unknown'],
  [() => byte.withCheckers(p.valueBetween(5, 1)), 'min 5 above its max 1'],
  [() => byte.withCheckers(p.valueLessThan(1000)), 'outside the type uint8'],
  [() => byte.withCheckers(p.valueAtLeast(1.5)), 'outside the type uint8'],
  [() => byte.withCheckers(p.valueLessThan(0)), 'can never pass'],
  [() => byte.withCheckers(p.valueIsOneOf('x')), 'outside the type uint8'],
  [() => byte.withCheckers(p.valueIsMultipleOf(0)), 'above 0'],
  [() => p.new('key', 'float').withCheckers(p.valueAtMost(Number.NaN)), 'outside the type'],
  [() => p.new('key', 'date').withCheckers(p.timeIsOnWeekday('funday')), 'needs a weekday'],
  [() => p.new('key', 'date').withCheckers(p.timeIsInLeapYear({ zone: 'Mars' })), 'IANA zone'],
  [() => byte.withDefault(256), 'default 256 is not a value of the type uint8'],
  [() => byte.withDefault(5).withCheckers(p.valueAtMost(4)), 'default 5 is refused by valueAtMost'],
  [() => byte.withCheckers(p.newChecker(() => false)).withDefault(5), 'default 5 is refused'],
  [() => byte.list({ max: 1 }).withDefault([1, 2]), 'more than 1 items'],
  [() => byte.withCheckers(p.valueAtMost(4)).withExample(5), 'example 5 is refused'],
  [() => p.new('key', 'unit8'), 'did you mean "uint8"'],
  [() => p.new('key', p.types.json({ $async: true })), '$async'],
  [() => p.new('key', p.types.datetime({ zone: 'Mars' })), 'IANA zone'],
  [() => p.new('key', p.types.date({ ordre: 'dmy' })), 'no option "ordre"'],
  [() => p.new('key', p.types.date), 'a call such as'],
  [() => text.from('bodies'), 'from needs'],
  [() => p.new('key', 'file').from('query'), 'only come from form'],
  [() => p.set({ a: text, b: byte }), 'both "a" and "b"'],
  [() => p.set(text, text), 'declare it once'],
  [() => p.set(text, other.withAliases('key')), 'both'],
  [() => p.set(p.new('KEY').from('header'), text.from('header')), 'both'],
  [() => p.set(text).merge(p.set({ b: byte })), 'both'],
  [() => p.set(text).merge(p.set(byte)), 'both merged sets'],
  [() => p.set(other).withRules(p.requires('other', 'key')), 'no such name'],
  [() => p.set(text, other).withRules(p.inOrder('key', 'other')), 'two numbers'],
  [() => p.set(byte).withExample('key=300'), 'example of the set is refused'],
  [() => p.set(other).withExample('key=1'), 'no such key'],
  [
    () => p.set(byte, other).withExample({ key: 2, other: 1 }).withRules(p.inOrder('key', 'other')),
    'must not be greater',
  ],
])('a wrong declaration names the parameter and the cause: %#', (declare, cause) => {
  expect(declare).toThrow(DeclarationError)
  expect(declare).toThrow('Parameter "key"')
  expect(declare).toThrow(cause)
})

test('start-up runs no lookup, and does not judge what needs a request or the clock', () => {
  let lookups = 0
  byte.withCheckers(p.newChecker(async () => lookups++ < 0)).withDefault(1)
  byte.withCheckers(p.newChecker((_, { request }) => request !== undefined)).withDefault(1)
  p.new('key', 'date').withCheckers(p.timeIsFuture()).withExample(new Date(0))
  expect(lookups).toBe(0)
})

test("a secret's default stays out of start-up errors", () => {
  expect(() => text.secret().withCheckers(p.charLengthAtLeast(9)).withDefault('hunter2')).toThrow(
    /^(?!.*hunter2).*default is refused/,
  )
})

test('a spec describes itself, and modifiers leave the original alone', () => {
  const base = p.new('wait', 'duration')
  const spec = base
    .withCheckers(p.valueAtMost('1h'))
    .withDefault(90_000)
    .withHelp({ en: 'how long', de: 'wie lange' })
  const described = (one) => [
    one.name(),
    one.type(),
    one.required(),
    one.default(),
    one.help('de-AT'),
    one.rules('en'),
  ]
  expect(described(spec)).toEqual([
    'wait',
    'duration',
    false,
    '1m30s',
    ['wie lange'],
    [['must be at most 1h']],
  ])
  expect(described(base)).toEqual(['wait', 'duration', true, undefined, [], []])
})
