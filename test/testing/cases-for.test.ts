import { Type } from '@sinclair/typebox'
import { param } from 'fastify-param'
import { casesFor } from 'fastify-param/testing'
import { describe, expect, test, vi } from 'vitest'
import { confirmed, gaps, queries } from './confirmed.js'

const text = (...checkers) => param.new('v').withCheckers(...checkers)
const typed = (type, ...checkers) => param.new('v', type).withCheckers(...checkers)
const optional = (key, type = 'string') => param.new(key, type).optional()

test('a case has a name, a parameter, an input, a code and a status', () => {
  const { cases } = casesFor(param.set(typed('uint8', param.valueLessThan(10).withStatus(409))))
  expect(cases[0]).toEqual({ name: 'accepts a valid request', param: '', input: [['v', '1']] })
  expect(cases).toContainEqual({
    name: 'v: refuses "10" (valueLessThan)',
    param: 'v',
    input: [['v', '10']],
    code: 'valueLessThan',
    status: 409,
  })
})

describe('boundaries', () => {
  test.each([
    [typed('uint8'), 'range', ['v=0', 'v=255'], ['v=-1', 'v=256']],
    [typed('int64'), 'range', ['v=9223372036854775807'], ['v=9223372036854775808']],
    [typed('bool'), 'type', ['v=true', 'v=false'], ['v=maybe']],
    [typed('bool'), 'required', [], ['']],
    [typed('int', param.valueBetween(3, 9)), 'valueBetween', ['v=3', 'v=9'], ['v=2', 'v=10']],
    [
      typed('int', param.valueLessThan(1000), param.valueIsMultipleOf(5)),
      'valueLessThan',
      ['v=995'],
      ['v=1000'],
    ],
    [typed('date', param.valueAtLeast('2030-01-01')), 'valueAtLeast', ['v=2030-01-01'], ['v=2029-12-31']],
    [text(param.charLengthBetween(2, 3)), 'charLengthBetween', ['v=aa', 'v=aaa'], ['v=a', 'v=aaaa']],
    [text(param.charLengthAtMost(1).withCode('long')), 'long', ['v=a'], ['v=aa']],
    [text(param.valueIsOneOf('x', 'y')), 'valueIsOneOf', ['v=x', 'v=y'], ['v=yx']],
    [typed('int', param.valueAtMost(5)).list(), 'valueAtMost', ['v=5'], ['v=6']],
    [typed('int').list({ max: 2, separator: ',' }), 'limit', ['v=1,1'], ['v=1,1,1']],
    [
      typed(param.types.decimal({ scale: 2 }), param.valueAtMost('9.99')),
      'valueAtMost',
      ['v=9.99'],
      ['v=10.00'],
    ],
    [typed('time', param.valueAtLeast('09:00')), 'valueAtLeast', ['v=09:00:00'], ['v=08:59:59']],
    [typed('month', param.valueLessThan('2025-01')), 'valueLessThan', ['v=2024-12'], ['v=2025-01']],
    [typed('week', param.valueGreaterThan('2020-W53')), 'valueGreaterThan', ['v=2021-W01'], ['v=2020-W53']],
    [typed('size', param.valueAtMost(100)), 'type', ['v=0'], ['v=big']],
    [typed('url'), 'type', ['v=https://example.com/'], ['v=example.com']],
    [typed('int').list().optional(), 'type', ['v[]='], ['v=x']],
    [typed('int').nullable(), 'required', ['v='], ['']],
  ])('%#: finds both sides', async (spec, code, accepted, refused) => {
    const { cases, notCovered } = await confirmed(param.set(spec))
    expect(queries(cases, undefined)).toEqual(expect.arrayContaining(accepted))
    expect(queries(cases, code)).toEqual(expect.arrayContaining(refused))
    expect(notCovered).toEqual([])
  })

  test.each([
    [
      'length, charset and prefix',
      text(param.charLengthBetween(8, 12), param.textConsistsOf(param.Numeric), param.textHasPrefix('49')),
    ],
    ['a suffix and a length', text(param.textHasSuffix('.txt'), param.charLengthBetween(10, 20))],
    ['edited text', text(param.trim(), param.toLowerCase(), param.textIsEmail())],
    [
      'combinators',
      typed('int', param.not(param.valueEquals(1)), param.anyOf(param.valueAtMost(3), param.valueAtLeast(9))),
    ],
    ['the clock and the calendar', typed('datetime', param.timeIsFuture(), param.timeIsOnWeekday('monday'))],
    [
      'a list of distinct, sorted items',
      typed('int')
        .list({ max: 6 })
        .withCheckers(
          param.listLength(param.valueAtLeast(3)),
          param.listHasNoDuplicates(),
          param.listIsSorted('desc'),
        ),
    ],
    [
      'a map',
      typed('keyValue', param.mapSize(param.valueAtMost(2)), param.mapValues(param.charLengthAtMost(3))),
    ],
    [
      'JSON with a schema',
      typed(
        param.types.json(
          Type.Object({ n: Type.Integer({ minimum: 3 }), s: Type.Array(Type.String(), { minItems: 1 }) }),
        ),
      ),
    ],
    [
      'a file',
      typed('file', param.fileSize(param.valueAtMost(10)), param.fileName(param.textHasSuffix('.csv'))),
    ],
    [
      'a file read as lines',
      typed(param.types.file({ as: 'lines' }), param.listLength(param.valueAtMost(2))),
    ],
    ['a file on disk', typed(param.types.file({ store: 'disk' }), param.fileSize(param.valueAtMost(10)))],
    ['Unix time', typed(param.types.datetime({ epoch: 'ms' }), param.timeIsPast())],
    ['a decimal comma', typed(param.types.decimal({ decimal: ',' }), param.valueIsMultipleOf('0.25'))],
    ['a length in another unit', text(param.normalizeNewlines(), param.textLength(param.valueBetween(2, 4)))],
    [
      'a fixed list',
      text()
        .list()
        .withCheckers(param.listEquals(['a', 'b'])),
    ],
    ...['decimal', 'time', 'month', 'week'].map((type) => [
      `a sorted list of the type ${type}`,
      typed(type).list({ max: 12 }).withCheckers(param.listHasNoDuplicates(), param.listIsSorted()),
    ]),
    ['distinct URLs', typed('url').list({ max: 3 }).withCheckers(param.listHasNoDuplicates())],
    ['a file read as JSON', typed(param.types.file({ as: 'json' }))],
    ['a pattern with an example', text(param.textMatches('^[A-Z]{3}-\\d+$')).withExample('ABC-1')],
  ])('covers %s in full', async (_, spec) => {
    expect(gaps(await confirmed(param.set(spec)))).toEqual([])
  })

  test('keeps the other checkers at the boundary of one', async () => {
    const { cases } = await confirmed(
      param.set(text(param.charLengthAtMost(10), param.textHasSuffix('.txt'))),
    )
    expect(cases.some(({ code, input }) => !code && /^.{6}\.txt$/.test(input[0][1]))).toBe(true)
  })

  test('reports a checker that can refuse nothing', async () => {
    expect(gaps(await confirmed(param.set(typed('uint', param.valueAtLeast(0)))))).toEqual([
      'v: outside valueAtLeast',
    ])
  })
})

describe('whole sets', () => {
  test('covers aliases, repeats and unknown keys', async () => {
    const { cases } = await confirmed(param.set(typed('bool').withAliases('w')).strict())
    expect(queries(cases, undefined)).toContain('w=true')
    expect(queries(cases, 'repeated')).toEqual(['v=true&v=false'])
    expect(queries(cases, 'unknown')).toEqual(['v=true&undeclared-key=1'])
  })

  test.each([
    [param.exactlyOneOf('a', 'b'), 'exactlyOneOf', ['', 'a=a&b=a']],
    [param.atLeastOneOf('a', 'b'), 'atLeastOneOf', ['']],
    [param.atMostOneOf('a', 'b'), 'atMostOneOf', ['a=a&b=a']],
    [param.requires('a', 'b'), 'requires', ['a=a']],
  ])('%#: keeps and breaks a rule about presence', async (rule, code, refused) => {
    const derived = await confirmed(param.set(optional('a'), optional('b')).withRules(rule))
    expect(queries(derived.cases, code)).toEqual(refused)
    expect(gaps(derived)).toEqual([])
  })

  test('moves another parameter to keep a rule at a boundary', async () => {
    const bounded = (key) => param.new(key, 'uint8').withCheckers(param.valueBetween(5, 50))
    const derived = await confirmed(
      param.set(bounded('min'), bounded('max')).withRules(param.inOrder('min', 'max')),
    )
    expect(queries(derived.cases, undefined)).toContain('min=50&max=50')
    expect(queries(derived.cases, 'inOrder')).toEqual(['min=6&max=5'])
    expect(gaps(derived)).toEqual([])
  })

  test.each(['decimal', 'time', 'month', 'week'])('keeps and breaks inOrder on the type %s', async (type) => {
    const set = param
      .set(param.new('from', type), param.new('to', type))
      .withRules(param.inOrder('from', 'to'))
    const derived = await confirmed(set)
    expect(queries(derived.cases, 'inOrder')).toHaveLength(1)
    expect(gaps(derived)).toEqual([])
  })

  test('sends one value for two parameters on one key', async () => {
    const { cases } = await confirmed(
      param.set({ path: param.new('id').from('path'), body: param.new('id', 'uint8').from('form') }),
    )
    expect(queries(cases, undefined)[0]).toBe('id=1')
    expect(queries(cases, 'range')).toEqual(['id=-1', 'id=256'])
  })

  test('finds a value for an optional parameter that a rule ties to the future', async () => {
    const from = param.new('from', 'date').withCheckers(param.timeIsFuture())
    const set = param.set(from, optional('to', 'date')).withRules(param.inOrder('from', 'to'))
    expect(gaps(await confirmed(set))).toEqual([])
  })

  test('names are unique and show no secret', () => {
    const { cases } = casesFor(param.set(text(param.charLengthBetween(3, 9)).secret().withExample('hunter')))
    const names = cases.map(({ name }) => name)
    expect(new Set(names).size).toBe(names.length)
    expect(names.join()).not.toContain('hun')
  })
})

describe('what cannot be derived', () => {
  test.each([
    ['an async function', (spy) => async (id) => spy(id)],
    ['a plain function that returns a promise', (spy) => (id) => Promise.resolve(spy(id))],
    ['a plain function', (spy) => (id) => spy(id)],
  ])('never calls %s', (_, make) => {
    const spy = vi.fn(() => true)
    const own = param.newChecker(make(spy))
    const set = param
      .set(
        typed('int', own).withExample(7),
        param.new('w', 'int').withCheckers(param.not(own)).list().optional(),
      )
      .withRules(param.newRule(make(spy)))
    spy.mockClear()
    expect(gaps(casesFor(set))).toEqual(
      expect.arrayContaining(['v: outside custom', 'the rule custom: outside']),
    )
    expect(spy).not.toHaveBeenCalled()
  })

  const isSeven = param.newChecker(async (id) => id === 7)
  const amount = param.new('amount', 'int').withCheckers(param.valueAtMost(9))

  test('without an example for a lookup, nothing is expected to be accepted, but refusals remain', async () => {
    const derived = await confirmed(param.set(typed('int', isSeven), amount))
    expect(queries(derived.cases, undefined)).toEqual([])
    expect(queries(derived.cases, 'valueAtMost')).toEqual(['v=1&amount=10'])
    expect(derived.notCovered).toContainEqual({
      name: 'amount: inside valueAtMost',
      param: 'amount',
      reason: 'only what "v" has in withExample is known to pass custom',
    })
  })

  test.each([
    ['its own example', param.set(typed('int', isSeven).withExample(7), amount)],
    ['an example of the set', param.set(typed('int', isSeven), amount).withExample('v=7&amount=2')],
  ])('a lookup is passed with %s', async (_, set) => {
    const derived = await confirmed(set)
    expect(queries(derived.cases, undefined)).toContain('v=7&amount=9')
    expect(gaps(derived)).toEqual(['v: outside custom', 'v: inside the type int'])
  })

  test("only the set's examples are expected to pass a rule of the app's own", async () => {
    const set = param
      .set(amount)
      .withRules(param.newRule((values) => values.amount === 4))
      .withExample({ amount: 4 })
    expect(queries((await confirmed(set)).cases, undefined)).toEqual(['amount=4'])
  })

  test('a pattern without an example is reported', async () => {
    expect(gaps(await confirmed(param.set(text(param.textMatches('^[A-Z]{3}$')))))).toContain(
      'v: inside textMatches',
    )
  })

  test("a type of the app's own takes its value from an example, even if it throws on other text", async () => {
    const url = param.newType({
      name: 'url',
      description: 'a URL',
      parse: (sent) => new URL(sent),
      format: String,
    })
    const derived = await confirmed(param.set(typed(url).withExample(new URL('https://example.com/'))))
    expect(queries(derived.cases, undefined)).toEqual(['v=https://example.com/'])
    expect(gaps(derived)).toEqual(['v: outside the type url'])
  })
})
