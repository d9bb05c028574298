import fc from 'fast-check'
import { param } from 'fastify-param'
import { describe, expect, test } from 'vitest'
import { SEEDED } from '../support/arbitraries.js'
import { withoutGeneratedCode } from '../support/ways.js'

const p = param
const int = (key) => p.new(key, 'int')
const codes = (result) => result.errors?.map((error) => `${error.param} ${error.code}`)

test('parse takes query text, URLSearchParams, FormData and records', async () => {
  const set = p.set({ count: int('n'), tags: p.new('t').list(), token: p.new('x-token').from('header') })
  const query = 'n=1&t=a&t=b&x-token=k'
  const form = new FormData()
  for (const [key, value] of new URLSearchParams(query)) form.append(key, value)
  for (const input of [
    query,
    `?${query}`,
    new URLSearchParams(query),
    form,
    { n: 1, t: ['a', 'b'], 'x-token': 'k' },
  ]) {
    expect(await set.parse(input)).toEqual({ ok: true, value: { count: 1, tags: ['a', 'b'], token: 'k' } })
  }
  expect(set.parseSync('n=x').errors.map((error) => [error.param, error.in, error.code])).toEqual([
    ['n', 'query', 'type'],
    ['t', 'query', 'required'],
    ['x-token', 'header', 'required'],
  ])
  expect(() => set.parseSync(undefined)).toThrow('parse takes')
})

test.each([
  ['int64', 5, 5n],
  ['int64', 2 ** 53 + 2, 'range'],
  ['int', 1.5, 'type'],
  ['int', Number.NaN, 'type'],
  ['int', ['1', '2'], 'repeated'],
  ['int', null, 'required'],
  ['string', {}, 'type'],
  ['string', '\udc00', 'encoding'],
  ['duration', 1500, 1500],
  ['date', new Date(0), new Date(0)],
  ['date', new Date(1), 'ambiguous'],
  ['keyValue', { a: 1 }, new Map([['a', '1']])],
  ['json', [1, 2], [1, 2]],
  [p.types.bool({ invert: true }), true, false],
])("a record's typed value: %s %o", (type, v, expected) => {
  const result = p.new('v', type).parseSync({ v })
  expect(result.ok ? result.value : result.errors[0].code).toEqual(expected)
})

test('repeats, aliases, brackets and empty values', () => {
  const read = (spec, query) => {
    const result = spec.parseSync(query)
    return result.ok ? result.value : result.errors[0].code
  }
  expect(read(p.new('v', 'bool').onRepeat('last'), 'v=0&v=on')).toBe(true)
  expect(read(int('v').onRepeat('first'), 'v=&v=1&v=x')).toBe(1)
  expect(read(int('v'), 'v=1&v=01&v=')).toBe(1)
  expect(read(int('v').withAliases('w'), 'w=2')).toBe(2)
  expect(read(int('v').withAliases('w'), 'v=1&w=2')).toBe('repeated')
  expect(read(int('v').withDefault(1), 'v[a]=2')).toBe('type')
  expect(read(int('page[size]'), 'page%5Bsize%5D=2')).toBe(2)
  expect(read(int('f[id]').list(), 'f[id][]=1&f[id][]=2')).toEqual([1, 2])
  expect(read(int('v').list(), 'v[10]=3&v[9]=2&v[08]=1')).toEqual([1, 2, 3])
  expect(read(p.new('a+b'), 'a+b=1')).toBe('required')
  expect(read(p.new('a b'), 'a+b=1')).toBe('1')
  expect(read(p.new('v').emptyAsMissing().withDefault('x'), 'v=')).toBe('x')
  expect(read(p.new('v', 'keyValue'), 'v[a]=1,2&v=b:3')).toEqual(
    new Map([
      ['a', '1,2'],
      ['b', '3'],
    ]),
  )
})

test('a default goes through the checkers and is fresh each time', async () => {
  const set = p.set(
    p.new('a').withCheckers(p.toUpperCase()).withDefault('x'),
    int('b')
      .withCheckers(p.newChecker(async (id) => p.replace({ id })))
      .withDefault(1),
    p
      .new('c', 'date')
      .list()
      .withDefault([new Date(0)]),
  )
  const { value } = await set.parse('')
  value.c[0].setTime(5)
  value.c.push(1)
  expect((await set.parse('')).value).toEqual({ a: 'X', b: { id: 1 }, c: [new Date(0)] })
})

test('__proto__, constructor and odd names are plain keys', async () => {
  const names = ['__proto__', 'constructor', 'toString', 'a"\\\u2028`}b']
  const set = p.set(
    ...names.map((name) =>
      p
        .new(name, 'json')
        .withCheckers(p.newChecker(async () => {}))
        .optional(),
    ),
  )
  const { value, sources } = await set.parse(
    new URLSearchParams(names.map((name) => [name, '{"polluted":1}'])).toString(),
  )
  expect([Object.keys(value), Object.keys(sources), value.polluted]).toEqual([names, names, undefined])
  expect(Object.values((await set.parse({})).value)).toEqual(names.map(() => undefined))
})

test('strict refuses unknown keys and suggests the nearest visible one', () => {
  const set = p.set(int('limit').optional(), int('debug').optional().hidden()).strict()
  expect(
    set.parseSync('limti=1&debgu=1&limti=2&zzz').errors.map((error) => [error.code, error.message]),
  ).toEqual([
    ['unknown', 'limti is not a known parameter; did you mean limit?'],
    ['unknown', 'debgu is not a known parameter'],
    ['unknown', 'zzz is not a known parameter'],
  ])
})

test('sources say what gave each value', () => {
  const set = p.set(int('a').withAliases('b'), int('c').withDefault(1), int('d').optional())
  expect(set.parseSync('b=1&c=').sources).toEqual({
    a: { source: 'query', key: 'b' },
    c: { source: 'default' },
    d: undefined,
  })
})

test("a secret appears in no message, not even the app's", () => {
  const message = (checker) =>
    p.new('pin').withCheckers(checker).secret().parseSync('pin=hunter3').errors[0].message
  expect(message(p.valueIsOneOf('hunter2'))).toBe('pin must be ***')
  expect(message(p.newChecker((pin) => p.reject(`bad ${pin}, {{pin}}`, { pin })))).toBe('bad ***, ***')
  expect(
    message(
      p.fromAssertion((pin) => {
        throw new Error(pin)
      }),
    ),
  ).toBe('pin must be valid')
  const quoting = p.newType({
    name: 'pin',
    description: 'a PIN',
    parse: (pin) => p.reject('bad {{pin}}', { pin }),
    format: String,
  })
  expect(p.new('pin', quoting).secret().parseSync('pin=hunter3').errors[0].message).toBe('pin must be a PIN')
  expect(p.new('pin').withDefault('hunter2').secret().default()).toBeUndefined()
})

describe('rules', () => {
  const set = p.set({
    a: int('a').optional(),
    b: int('bee').withDefault(5).withLabel('B'),
    c: int('c').optional(),
  })
  test.each([
    [
      p.exactlyOneOf('a', 'b'),
      ['a=1', 'bee=1', 'a=&bee=1'],
      ['', 'a=1&bee=1'],
      'a exactlyOneOf',
      'exactly one of a and B must be given',
    ],
    [
      p.atLeastOneOf('a', 'b'),
      ['a=1&bee=1'],
      ['c=1'],
      'a atLeastOneOf',
      'at least one of a and B must be given',
    ],
    [
      p.atMostOneOf('a', 'b', 'c'),
      ['', 'a=0'],
      ['a=0&c=0'],
      'a atMostOneOf',
      'at most one of a, B, and c may be given',
    ],
    [
      p.requires('a', 'b'),
      ['', 'bee=1', 'a=1&bee=1'],
      ['a=1'],
      'bee requires',
      'B must be given along with a',
    ],
    [p.inOrder('a', 'b'), ['', 'a=5', 'a=9&bee=10'], ['a=6'], 'a inOrder', 'a must not be greater than B'],
    [p.newRule(({ a, b }) => a !== b || p.reject('same')), ['a=1'], ['a=5'], ' custom', 'same'],
    [
      p
        .newRule(async ({ a }) => a !== 1)
        .withHelp('not one')
        .withCode('one'),
      ['a=2'],
      ['a=1'],
      ' one',
      'not one',
    ],
  ])('%#: %4$s', async (rule, good, bad, code, message) => {
    const ruled = set.withRules(rule)
    for (const query of good) expect(codes(await ruled.parse(query))).toBeUndefined()
    for (const query of bad) {
      const result = await ruled.parse(query)
      expect([codes(result), result.errors[0].message]).toEqual([[code], message])
    }
  })

  test('a broken rule costs no lookup, and is listed beside the other errors', async () => {
    let lookups = 0
    const user = int('uid').withCheckers(p.newChecker(async () => void lookups++))
    const ruled = set.merge(p.set(user)).withRules(
      p.inOrder('a', 'b'),
      p.newRule(() => false),
    )
    expect(codes(await ruled.parse('uid=1&a=9&c=x'))).toEqual(['c type', 'a inOrder'])
    expect(codes(await ruled.parse('uid=1&a=9'))).toEqual(['a inOrder'])
    expect(lookups).toBe(0)
  })
})

test('the generated parser gives what the plain loop gives', () => {
  const specs = () => ({
    a: int('a').withCheckers(
      p.valueAtMost(5),
      p.newChecker((n) => p.replace(-n)),
      p.valueNotEquals(-2),
    ),
    b: p.new('b').emptyAsMissing().withCheckers(p.trim(), p.textIsOneOf('X', '1')).withDefault(' x'),
    c: int('c')
      .withCheckers(p.valueAtLeast(1))
      .list({ separator: ',', max: 3 })
      .withCheckers(p.listHasNoDuplicates())
      .optional(),
    d: p
      .new('d')
      .withCheckers(
        p.toUpperCase(),
        p.newChecker((s) => s !== '2'),
      )
      .list()
      .withCheckers(p.listLength(p.valueAtMost(2)))
      .withDefault([]),
    e: p.new('e', 'bool').onRepeat('last').withAliases('f').optional(),
  })
  const [generated, plain] = [p.set(specs()), withoutGeneratedCode(p.set(specs()))]
  const pair = fc.tuple(
    fc.constantFrom(...'a b c d e f c[] z'.split(' ')),
    fc.constantFrom(...'=1 =1 =1 =0 =2 =9 =x =+x = =1,2 =1,1 =1,,2,3 =1,2,3,4 =%FF'.split(' '), ''),
  )
  let accepted = 0
  fc.assert(
    fc.property(fc.array(pair, { maxLength: 5 }), (pairs) => {
      const query = ['a=1', ...pairs.map((parts) => parts.join(''))]
        .slice(pairs.some(([key]) => key === 'a') ? 1 : 0)
        .join('&')
      const result = generated.parseSync(query)
      accepted += Number(result.ok)
      expect(result).toEqual(plain.parseSync(query))
    }),
    { ...SEEDED, numRuns: 3000 },
  )
  expect(accepted).toBeGreaterThan(500)
})

test('a refusal, a rule and provenance do not read a value again', () => {
  let reads = 0
  const parse = (text) => {
    reads++
    return text
  }
  const counted = p.newType({ name: 'counted', description: 'a text', parse, format: String })
  const a = p.new('a', counted).withAliases('alias').withCheckers(p.charLengthAtMost(1)).optional()
  const set = p.set(a, int('b').optional()).withRules(p.atMostOneOf('a', 'b'))
  reads = 0
  expect([codes(set.parseSync('alias=yy&b=1')), reads]).toEqual([['a charLengthAtMost', 'a atMostOneOf'], 1])
  reads = 0
  expect([set.parseSync('alias=x').sources.a, reads]).toEqual([{ source: 'query', key: 'alias' }, 1])
})
