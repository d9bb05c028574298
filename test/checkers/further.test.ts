import { param as p } from 'fastify-param'
import { describe, expect, expectTypeOf, onTestFinished, test, vi } from 'vitest'
import { standardTranslator } from '../../src/i18n/languages.js'
import { inContext, typeInHelp } from '../../src/param/describe/wording.js'
import { mismatch } from '../../src/types/contract.js'

enum Role {
  Admin = 'admin',
  Guest = 'guest',
}
enum Level {
  Low = 0,
  High = 1,
}

const errorOf = (spec, sent) => spec.parseSync(sent).errors?.[0]

test.each([
  [p.textConsistsOf(p.Decimal), '123', '1.2.3'],
  [p.valueIsInEnum(Role), 'admin', 'Admin'],
  [p.valueIsInEnum(Level), 1, 'High'],
  [p.textLength(p.valueIsOneOf(1, 3)), '😀', 'ab'],
  [p.textIsEmail({ international: true }), '用户@例子.广告', 'a@exa\u00ADmple.com'],
  [p.textIsEmail({ international: true }), 'jörg@bücher.example', 'j\u00A0rg@example.com'],
  [p.textIsEmail(), 'a@example.com', 'jörg@example.com'],
  [p.listEquals([1, 2]), [1, 2], [2, 1]],
  [p.mapKeysAggregate((keys) => keys.join(''), p.valueEquals('ab')), { a: 1, b: 2 }, new Map([['b', 1]])],
  [p.mapValues(p.valueAtMost(1)), { a: 1 }, { a: 2 }],
  [p.mapSize(p.valueAtMost(1)), { size: 5 }, { a: 1, b: 2 }],
])('checker %# passes one value and refuses the other', (checker, good, bad) => {
  expect(checker.assert(good as never)).toEqual(good)
  expect(() => checker.assert(bad as never)).toThrow(expect.objectContaining({ name: 'CheckError' }))
})

test('an enum is no list of described choices', () => {
  const refused = expect.objectContaining({ code: 'FST_PARAM_BAD_CHECKER' })
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  // @ts-expect-error a string enum
  p.new('v').withCheckers(p.valueIsOneOf(Role))
  const method = p
    .new('v')
    .withCheckers(p.valueIsOneOf({ GET: 'get' }))
    .list()
  expect([method.parseSync('v=GET').ok, method.parseSync('v=get').ok]).toEqual([true, false])
  // @ts-expect-error a numeric enum
  expect(() => p.new('v', 'int').withCheckers(p.valueIsOneOf(Level))).toThrow(refused)
  expect(
    p
      .new('v')
      .withCheckers(p.valueIsOneOf({ admin: 'Admin' }))
      .parseSync('v=admin').ok,
  ).toBe(true)
  const role = p.set(p.new('v').withCheckers(p.valueIsInEnum(Role)))
  expectTypeOf<p.Infer<typeof role>['v']>().toEqualTypeOf<Role>()
  const warning = [expect.stringContaining('valueIsInEnum'), { code: 'FST_PARAM_ENUM_KEYS' }]
  expect(warn.mock.calls).toEqual([warning, warning])
})

test('normalizeNewlines makes each line break one character', () => {
  expect(p.normalizeNewlines().assert('a\r\nb\rc\n')).toBe('a\nb\nc\n')
})

test('reject fills verbs from an array, as text, and falls back on the help', () => {
  const refusing = (rejection) => p.new('v').withCheckers(p.newChecker(() => rejection).withHelp('is taken'))
  const filled = p.reject('%s is 100%% %v, %d %d', ['%s{{1}}', true, 2])
  expect(errorOf(refusing(filled), 'v=a').message).toBe('%s{{1}} is 100% true, 2 %d')
  expect(errorOf(refusing(p.reject('')), 'v=a').message).toBe('is taken')
})

test("newChecker's options keep the inferred argument type", () => {
  const even = p
    .new('v', 'int')
    .withCheckers(p.newChecker((n) => n % 2 === 0, { help: 'must be even', code: 'odd' }))
  expect(errorOf(even, 'v=1')).toMatchObject({ code: 'odd', message: 'must be even' })
})

test('percent-encoding is blamed only where it is all that is missing', () => {
  const url = p.new('v').withCheckers(p.textIsUrl({ protocols: ['https'] }))
  for (const v of ['https://a.example/a b', 'https://a.example/ü?q=100%'])
    expect(errorOf(url, { v }).message).toContain('percent-encoded')
  for (const v of ['ftp://a.example/a b', 'https://a b.example/', 'a b'])
    expect(errorOf(url, { v }).message).toContain('uses https')
})

test("a map's failing entry is named, unless the parameter is secret", () => {
  const map = p.new('v', 'keyValue').withCheckers(p.mapValues(p.charLengthAtMost(1)))
  expect(errorOf(map, 'v=a:1,pin:22').message).toContain('“pin”')
  expect(errorOf(map.secret(), 'v=a:1,pin:22').message).not.toContain('pin')
})

describe('the one range that holds', () => {
  const say = (message) => standardTranslator().say(message)

  test.each([
    ['uint32', p.valueBetween(1, 10), 'a whole number from 1 to 10', 'a whole number'],
    ['uint8', p.valueGreaterThan(0), 'a whole number from 1 to 255', 'a whole number from 1 to 255'],
    ['uint', p.valueAtLeast(1), 'a whole number from 1 up', 'a whole number from 1 up'],
    ['uint16', p.valueIsOneOf(80, 443), '80 or 443', 'a whole number'],
    ['int', p.valueLessThan(5), 'a whole number up to 4', 'a whole number'],
    ['uint8', p.valueIsMultipleOf(2), 'a whole number from 0 to 255', 'a whole number from 0 to 255'],
  ])('%s, case %#', (type, checker, inError, inHelp) => {
    const { declaration } = p.new('v', type as 'int').withCheckers(checker)
    const failure = mismatch(declaration.type.description)
    expect(say(inContext(declaration, failure).message)).toBe(`must be ${inError}`)
    expect(inContext(declaration, failure)).toBe(inContext(declaration, failure))
    expect(say(typeInHelp(declaration))).toBe(inHelp)
  })
})

test('the map checkers fit a record, and their samples are records', () => {
  const limits = p
    .new('v', p.types.record('int'))
    .withCheckers(p.mapValues(p.valueAtMost(5)), p.mapSize(p.valueAtMost(2)))
  expect(limits.parseSync('v[size]=5').ok).toBe(true)
  expect(errorOf(limits, 'v[a]=6').code).toBe('mapValues')
  expect(errorOf(limits, 'v[a]=1&v[b]=1&v[c]=1').code).toBe('mapSize')
  const samples = limits.declaration.steps.flatMap((step) => step.behaviour.samples?.({ a: 1 }) ?? [])
  expect(new Set(samples.map(Object.getPrototypeOf))).toEqual(new Set([null]))
})

test('the error of a limit names its option', () => {
  expect(errorOf(p.new('v').list({ max: 1 }), 'v=a&v=b')).toMatchObject({ code: 'limit', limit: 'max' })
  const pattern = p.new('v', p.types.regexp({ maxLength: 2 }))
  expect(errorOf(pattern, 'v=abc')).toMatchObject({ code: 'limit', limit: 'maxLength' })
})

test.each([
  ['string', p.textIsUrl({ protocols: [undefined] }), 'needs protocols such as'],
  ['date', p.timeIsOnWeekday('monday', null), 'takes its zone as'],
  ['date', p.timeIsInLeapYear(null), 'takes its zone as'],
])('a wrong option of a checker on a %s is named', (type, checker, cause) => {
  expect(() => p.new('v', type).withCheckers(checker)).toThrow(cause)
})
