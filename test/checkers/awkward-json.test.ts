import { Ajv } from 'ajv'
import fc from 'fast-check'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { compileJsonSchema } from '../../src/json/schema.js'
import { SEEDED } from '../support/arbitraries.js'

const { types } = param
const codesOf = (spec, value) =>
  spec.parseSync({ v: JSON.stringify(value) }).errors?.map(({ code }) => code) ?? []
const judgedBy = (schema) => param.new('v', types.json(schema))

/** Objects whose keys are the names of methods that JavaScript calls unasked. */
const AWKWARD = [{ valueOf: 1 }, { toString: 1 }, { toString: 1, valueOf: 1 }, { constructor: { a: 1 } }]

test.each(AWKWARD)('a schema compares %j as data', (value) => {
  const unique = judgedBy({ type: 'array', uniqueItems: true })
  expect([codesOf(unique, [value, value]), codesOf(unique, [value, { a: 1 }])]).toEqual([['type'], []])
  for (const schema of [(one) => ({ const: one }), (one) => ({ enum: [2, one] })]) {
    expect(codesOf(judgedBy(schema({ a: 1 })), value)).toEqual(['type'])
    expect(codesOf(judgedBy(schema(value)), value)).toEqual([])
  }
})

test('const, enum and uniqueItems judge plain JSON as Ajv does', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(0, -0, 1, 1.5, 2 ** 40, '', '1', 'null', null, true),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom('a', 'b'), tie('value'), { noNullPrototype: true }),
    ),
  }))
  const schemas = [
    { uniqueItems: true },
    { contains: { const: { a: 0 } } },
    { contains: { enum: [[1], {}, '1'] } },
  ]
  for (const schema of schemas) {
    const ours = compileJsonSchema(schema, 'draft-07')
    const theirs = new Ajv({ strict: false }).compile(schema)
    const property = fc.property(fc.array(value, { maxLength: 5 }), (items) => {
      expect(ours(items) === undefined).toBe(theirs(items))
    })
    fc.assert(property, { ...SEEDED, numRuns: 500 })
  }
})

test('uniqueItems takes no notice of the order of keys, and compares dates by their time', () => {
  const check = compileJsonSchema({ uniqueItems: true }, 'draft-07')
  const lists = ['[{"a":1,"b":2},{"b":2,"a":1}]', '[{"a":1,"b":2},{"a":2,"b":1}]'].map((text) =>
    JSON.parse(text),
  )
  lists.push([new Date(1), new Date(1)], [new Date(1), new Date(2)])
  expect(lists.map((list) => check(list) === undefined)).toEqual([false, true, false, true])
})

test('uniqueItems reads an item a few times, however long the list and however deep', () => {
  let reads = 0
  const item = (n) => ({
    get a() {
      reads++
      return n
    },
  })
  let tree = Array.from({ length: 1000 }, (_, n) => item(n))
  for (let level = 0; level < 30; level++) tree = [tree, level]
  expect(compileJsonSchema({ uniqueItems: true, items: { $ref: '#' } }, 'draft-07')(tree)).toBeUndefined()
  expect(reads).toBeLessThan(3000)
})

test.each([...AWKWARD, [{ toString: 1 }]])('%j can be quoted in a rejection, and be a secret', (value) => {
  const quoting = param.newChecker((v) => param.reject('bad {{v}}', { v }))
  const spec = param.new('v', 'json')
  for (const one of [spec, spec.secret()]) {
    expect(codesOf(one.withCheckers(quoting), value)).toEqual(['custom'])
    expect(codesOf(one.withCheckers(quoting), [value, 1])).toEqual(['custom'])
  }
})

test('a record can be quoted in a rejection, and be a secret', () => {
  const quoting = param.newChecker((v) => param.reject('bad {{v}}', { v }))
  const spec = param.new('v', types.record('int'))
  const messages = [spec, spec.secret()].map(
    (one) => one.withCheckers(quoting).parseSync('v[a]=1').errors[0].message,
  )
  expect(messages).toEqual(['bad [object Object]', 'bad ***'])
})

test.each([
  ['listIsSorted', param.listIsSorted(), []],
  ['listHasNoDuplicates', param.listHasNoDuplicates(), ['listHasNoDuplicates']],
  ['listEquals', param.listEquals([1, 2]), ['listEquals']],
  ['valueIsOneOf', param.listAll(param.valueIsOneOf([1])), ['listAll']],
  ['valueAtLeast', param.listAll(param.valueAtLeast(1)), ['listAll']],
])('%s gives a verdict on awkward items', (_, checker, codes) => {
  for (const item of [...AWKWARD, [{ toString: 1 }]])
    expect(codesOf(param.new('v', 'json').withCheckers(checker), [item, item])).toEqual(codes)
})

test.each(['const', 'default', 'example', 'enum', 'examples'])(
  'a value under %s may have the key "format"',
  (name) => {
    const value = { format: 'pdf' }
    const inner = { type: 'object', [name]: /^(?:enum|examples)$/.test(name) ? [value] : value }
    expect(codesOf(judgedBy({ properties: { a: inner } }), { a: value })).toEqual([])
    expect(() => judgedBy({ properties: { [name]: value } })).toThrow('the format "pdf" is unknown')
  },
)

test.each([
  [param.valueEquals(1n), 1, 2],
  [param.valueIsOneOf(1n, 3n), 3, 2],
  [param.listEquals([1n, 2]), [1, 2], [2, 1]],
])('a bigint equals the same number where the type is not known (%#)', (checker, same, other) => {
  const spec = param.new('v', 'json').withCheckers(checker)
  expect([same, other].map((value) => codesOf(spec, value).length)).toEqual([0, 1])
})

test.each([
  [{ items: [{ type: 'integer' }] }, { items: { minimum: 1 } }, [[1], [0], ['a'], [1, 0]]],
  [{ items: false }, { items: { minimum: 1 } }, [[], [1]]],
  [{ items: { maximum: 3 } }, { items: { maximum: 2 } }, [[2], [3]]],
  [{ properties: { a: {} } }, { additionalProperties: false }, [{}, { a: 1 }]],
  [{ additionalProperties: false }, { properties: { a: {} } }, [{}, { a: 1 }]],
])('the schema of a type %j with a checker %j takes what both take', (type, check, values) => {
  const spec = judgedBy(type).withCheckers(param.fromSchema(check))
  const fits = new Ajv({ strict: false }).compile(param.set({ v: spec }).toSchema())
  for (const v of values) expect(fits({ v }), JSON.stringify(v)).toBe(codesOf(spec, v).length === 0)
})
