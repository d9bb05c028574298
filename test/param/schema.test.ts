import { KindGuard } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { anyPattern, patternText, SEEDED, VALUES } from '../support/arbitraries.js'

const p = param
const ajv = addFormats(new Ajv({ strict: false }))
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
      const validate = ajv.compile(plain(set.toSchema()))
      // An enum lists only the declared spelling of what textIsOneOf takes in any case.
      const isRespelt = (v) =>
        JSON.stringify(chain.map(names)).includes('textIsOneOf') && /[aAßsſ]/i.test(JSON.stringify(v))
      for (const v of samples.filter((v) => set.parseSync({ v }).ok && !isRespelt(v))) {
        accepted++
        expect(validate({ v }), JSON.stringify([v, set.toSchema()])).toBe(true)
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
