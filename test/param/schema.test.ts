import { KindGuard, Type, TypeGuard } from '@sinclair/typebox'
import { TypeCompiler } from '@sinclair/typebox/compiler'
import { Value } from '@sinclair/typebox/value'
import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { nestedCases } from '../help/openapi-support.js'
import { anyPattern, patternText, SEEDED, VALUES } from '../support/arbitraries.js'
import { UNTIDIED } from '../support/judges.js'

const p = param
const ajv = addFormats(new Ajv({ ...UNTIDIED, strict: false }))
const strictAjv = new Ajv(UNTIDIED)
const plain = (schema) => JSON.parse(JSON.stringify(schema))

test('a set becomes a TypeBox object by wire key', () => {
  const schema = p
    .set({
      name: p
        .new('n')
        .withCheckers(p.charLengthBetween(1, 16), p.textMatches('(?v)^admin'), p.textMatches('\\s'))
        .withHelp('the name'),
      amount: p.new('amount', 'uint16').withCheckers(p.valueAtLeast(5), p.valueLessThan(1000)).withDefault(5),
      tags: p
        .new('tag')
        .withCheckers(p.valueIsOneOf('a', 'b'))
        .list()
        .withCheckers(p.listLength(p.valueLessThan(3)), p.listHasNoDuplicates())
        .optional(),
    })
    .strict()
    .toSchema()
  expect(plain(schema)).toEqual({
    type: 'object',
    additionalProperties: false,
    required: ['n'],
    properties: {
      n: {
        type: 'string',
        minLength: 1,
        maxLength: 16,
        not: { pattern: '^admin' },
        description: 'the name\n\n- must match the pattern \\s',
      },
      amount: { type: 'integer', minimum: 5, maximum: 65535, exclusiveMaximum: 1000, default: 5 },
      tag: { type: 'array', items: { type: 'string', enum: ['a', 'b'] }, maxItems: 2, uniqueItems: true },
    },
  })
  expect([
    KindGuard.IsObject(schema),
    Value.Check(schema, { n: 'a b', amount: 7 }),
    Value.Check(schema, { n: 'a b', amount: 1 }),
  ]).toEqual([true, true, false])
})

test('rules on presence hold in the schema as they do in the set', () => {
  const base = p.set(...['a', 'b', 'c'].map((key) => p.new(key).optional()))
  for (const rule of [
    p.exactlyOneOf('a', 'b'),
    p.atLeastOneOf('a', 'b'),
    p.atMostOneOf('a', 'b', 'c'),
    p.requires('a', 'b', 'c'),
  ]) {
    const set = base.withRules(rule)
    const validate = ajv.compile(plain(set.toSchema()))
    for (const keys of ['', 'a', 'b', 'c', 'ab', 'ac', 'bc', 'abc']) {
      const value = Object.fromEntries([...keys].map((key) => [key, 'x']))
      expect([keys, validate(value)]).toEqual([keys, set.parseSync(value).ok])
    }
  }
})

const nested = (leaf) =>
  fc.letrec((tie) => ({
    checker: fc.oneof(
      { maxDepth: 2 },
      leaf,
      tie('checker').map(p.not),
      fc.tuple(tie('checker'), tie('checker')).map((pair) => p.anyOf(...pair)),
      fc.tuple(tie('checker'), tie('checker')).map((pair) => p.allOf(...pair)),
    ),
  })).checker
const call = (factories, ...args) =>
  fc.tuple(fc.constantFrom(...factories), ...args).map(([factory, ...given]) => factory(...given))
const small = fc.integer({ min: 0, max: 5 })
const part = fc.constantFrom('a', 'A', '.', '😀', '-', 'ß')
const numberChecker = nested(
  call(
    [
      p.valueAtLeast,
      p.valueAtMost,
      p.valueGreaterThan,
      p.valueLessThan,
      p.valueEquals,
      p.valueNotEquals,
      p.valueIsMultipleOf,
      p.valueDivides,
    ],
    fc.integer({ min: 1, max: 4 }),
  ),
)
const textChecker = nested(
  fc.oneof(
    call([p.charLengthAtLeast, p.charLengthAtMost, p.byteLengthAtLeast, p.byteLengthAtMost], small),
    call([p.textHasPrefix, p.textHasSuffix, p.textContains], part, fc.boolean()),
    call([p.textIsOneOf, p.valueIsOneOf, p.valueNotEquals], part),
    call([p.textConsistsOf], fc.constantFrom(p.AlphaNumeric, '^]\\-a😀')),
    call(
      [p.textMatches],
      fc.tuple(fc.constantFrom('', '(?v)'), anyPattern).map((parts) => parts.join('')),
    ),
    call([p.trim, p.toUpperCase, p.textIsHostname, p.textIsEmail]),
  ),
)
const listChecker = nested(
  fc.oneof(
    call([p.listLength, p.listAll, p.listAny], numberChecker),
    call([p.listHasNoDuplicates, p.listIsSorted]),
  ),
)
const mapChecker = nested(
  fc.oneof(
    call([p.mapSize], numberChecker),
    call([p.mapKeys, p.mapValues], textChecker, fc.constantFrom('all', 'any')),
  ),
)
const texts = fc.oneof(patternText, part)

test.each([
  ['text', p.new('v'), textChecker, texts],
  ['integers', p.new('v', 'int8'), numberChecker, fc.integer({ min: -2, max: 8 })],
  [
    'floats',
    p.new('v', 'float'),
    fc.oneof(numberChecker, fc.constant(p.valueIsMultipleOf(0.01))),
    fc.nat(500).map((n) => n / 100),
  ],
  ['lists', p.new('v', 'int').list(), listChecker, fc.array(small, { maxLength: 5 })],
  ['maps', p.new('v', 'keyValue'), mapChecker, fc.dictionary(part, texts, { minKeys: 1 })],
])('Ajv accepts all clean %s that we accept', (_, base, checkers, values) => {
  let accepted = 0
  const property = fc.property(
    fc.array(checkers, { minLength: 1, maxLength: 2 }),
    fc.array(values, { minLength: 30, maxLength: 30 }),
    (chain, samples) => {
      let set
      try {
        set = p.set(base.withCheckers(...chain))
      } catch (error) {
        fc.pre(!/not valid RE2/.test(error.message))
        throw error
      }
      const schema = plain(set.toSchema())
      const validate = ajv.compile(schema)
      // An enum lists only the declared spelling of what textIsOneOf takes in any case.
      const isRespelt = (v) =>
        JSON.stringify(chain.map(names)).includes('textIsOneOf') && /[aAßsſ]/i.test(JSON.stringify(v))
      for (const v of samples.filter((v) => set.parseSync({ v }).ok && !isRespelt(v))) {
        accepted++
        expect(validate({ v }), JSON.stringify([v, schema])).toBe(true)
      }
    },
  )
  fc.assert(property, { ...SEEDED, numRuns: 200 })
  expect(accepted).toBeGreaterThan(500)
})

const names = (checker) => [checker?.recipe?.name, checker?.recipe?.args.map(names)]

test.each(Object.entries(VALUES))('Ajv accepts every %s as JSON would carry it', (type, values) => {
  const set = p.set(p.new('v', type))
  const schema = plain(set.toSchema())
  const validate = ajv.compile(schema)
  const carried = (v) => {
    if (v instanceof Map) return Object.fromEntries(v)
    if (schema.properties.v.type === 'string') return new URLSearchParams(set.toQuery({ v })).get('v')
    return typeof v === 'bigint' ? Number(v) : v
  }
  fc.assert(
    fc.property(values, (v) => void expect(validate({ v: carried(v) })).toBe(true)),
    { ...SEEDED, numRuns: 100 },
  )
})

test('Ajv and TypeBox accept every clean JSON value that a nested set accepts', () => {
  const counts = { accepted: 0, refusedByBoth: 0 }
  for (const { set, values } of fc.sample(nestedCases, { ...SEEDED, numRuns: 60 })) {
    const schema = set.toSchema()
    const validate = ajv.compile(plain(schema))
    expect(TypeGuard.IsSchema(schema)).toBe(true)
    for (const value of values) {
      if (set.parseSync(value).ok) {
        counts.accepted++
        expect([validate(value), Value.Check(schema, value)], JSON.stringify([value, schema])).toEqual([
          true,
          true,
        ])
      } else if (!validate(value)) counts.refusedByBoth++
    }
  }
  expect(Math.min(counts.accepted, counts.refusedByBoth)).toBeGreaterThan(150)
}, 60_000)

const address = p.set({ town: p.new('city'), zip: p.new('zip', 'uint32').withDefault(1) }).strict()
const payment = p.variant('type', { card: p.set(p.new('number')), cash: p.set({}) })
const order = p.set(
  p.new('address', address).optional(),
  p.new('items', address).list({ max: 2 }).optional(),
  p.new('limits', p.types.record('int')).optional(),
  p.new('payment', payment).nullable().optional(),
  p.new('size', p.types.either('int', address)).optional(),
  p.new('marks', 'int').withCheckers(p.valueAtLeast(1)).nullable().list().optional(),
)

test.each([
  [{ address: { city: 'Ulm' }, items: [{ city: 'Ulm', zip: 2 }], limits: { a: 1 } }, true],
  [{ payment: null, size: 1, marks: [1, null] }, true],
  [{ payment: { type: 'cash' }, size: { city: 'Ulm' } }, true],
  [{ address: {} }, false],
  [{ address: { city: 'Ulm', town: 'Ulm' } }, false],
  [{ items: [{ city: 'Ulm', zip: -1 }] }, false],
  [{ items: Array(3).fill({ city: 'Ulm' }) }, false],
  [{ limits: { a: 'x' } }, false],
  [{ payment: { type: 'card' } }, false],
  [{ payment: { type: 'gold' } }, false],
  [{ size: 'x' }, false],
  [{ marks: [0] }, false],
])('the set, Ajv and TypeBox agree on %j', (value, verdict) => {
  const schema = order.toSchema()
  expect([
    order.parseSync(value).ok,
    strictAjv.validate(plain(schema), value),
    Value.Check(schema, value),
    TypeCompiler.Compile(schema).Check(value),
  ]).toEqual(Array(4).fill(verdict))
})

test("TypeBox's functions reach into a nested schema", () => {
  const schema = Type.Pick(order.toSchema(), ['items'])
  expect(Value.Default(schema, { items: [{ city: 'Ulm' }] })).toEqual({ items: [{ city: 'Ulm', zip: 1 }] })
  expect(Value.Clean(payment.toSchema(), { type: 'card', number: '4', x: 1 })).toEqual({
    type: 'card',
    number: '4',
  })
})

test('nested help is kept, and nested secrets and hidden fields are not shown', () => {
  const login = p.set(p.new('user'), p.new('password').secret())
  const range = p
    .set({
      low: p.new('from', 'date').optional(),
      high: p.new('to', 'date').optional(),
      debug: p.new('debug').optional().hidden(),
    })
    .withRules(p.inOrder('low', 'high'))
    .withCheck('high', ['low'], () => true, { help: 'must be within a year of from' })
  const { properties } = plain(
    p
      .set(
        p.new('login', login).withDefault({ user: 'a', password: 'hunter2' }),
        p
          .new('range', range.withNote('Both ends count.'))
          .withHelp('the days')
          .withExample({ low: new Date(0), debug: 'x' }),
        p
          .new('rows', address)
          .list()
          .withDefault([{ town: 'Ulm' }]),
      )
      .toSchema(),
  )
  expect(JSON.stringify(properties)).not.toMatch(/hunter2|debug/)
  expect(properties).toMatchObject({
    login: { properties: { password: { writeOnly: true } } },
    range: {
      description: expect.stringMatching(/^the days\n\nBoth ends count\.\n\n- from .* to$/),
      examples: [{ from: '1970-01-01' }],
      properties: { to: { description: '- must be within a year of from' } },
    },
    rows: { default: [{ city: 'Ulm' }] },
  })
})

test('two parameters on one key must both accept its value, as in parse', () => {
  const set = p.set({
    inPath: p.new('id', 'int').from('path').withCheckers(p.valueAtLeast(2)),
    inBody: p.new('id', 'uint8').from('form').optional(),
  })
  for (const value of [{}, { id: 1 }, { id: 2 }, { id: 300 }])
    expect(Value.Check(set.toSchema(), value)).toBe(set.parseSync(value).ok)
})
