import Ajv from 'ajv'
import Ajv2020 from 'ajv/dist/2020.js'
import { param } from 'fastify-param'
import { expect, test } from 'vitest'

const rows = param.new('rows', param.set(param.new('qty', 'uint8'))).list()
const order = param.set(param.new('name').withCheckers(param.trim()), rows)

test('standard() speaks its language, unless a call asks for another', () => {
  const { validate } = order.standard({ lang: 'de' })['~standard']
  const [german] = order.parseSync({ rows: [{ qty: 1 }] }, { lang: 'de' }).errors
  expect(validate({ rows: [{ qty: 1 }] }).issues).toEqual([{ message: german.message, path: ['name'] }])
  expect(validate({ name: 'a', rows: [{}] }, { libraryOptions: { lang: 'en' } }).issues).toEqual([
    { message: 'rows[0][qty] is required', path: ['rows', 0, 'qty'] },
  ])
  expect(validate({ name: ' a', rows: [{ qty: '2' }] })).toEqual({ value: { name: 'a', rows: [{ qty: 2 }] } })
})

test.each([
  ['draft-07', Ajv],
  ['draft-2020-12', Ajv2020],
])('it has JSON Schema for %s', (target, Validator) => {
  const { jsonSchema } = order.standard()['~standard']
  for (const schema of [jsonSchema.input({ target }), jsonSchema.output({ target })]) {
    const fits = new Validator({ validateFormats: false }).compile(schema)
    expect([1, 256].map((qty) => fits({ name: 'a', rows: [{ qty }] }))).toEqual([true, false])
  }
})

test('trees and tuples are written as each draft has them', () => {
  const tree = param.set(
    param.new('at', param.types.tuple(['int', 'bool'])),
    param
      .new(
        'kids',
        param.lazy(() => tree),
      )
      .list()
      .optional(),
  )
  const { input } = tree.standard()['~standard'].jsonSchema
  const options = { validateFormats: false, strictTuples: false }
  for (const fits of [
    new Ajv(options).compile(input({ target: 'draft-07' })),
    new Ajv2020(options).compile(input({ target: 'draft-2020-12' })),
  ])
    expect([true, 2].map((last) => fits({ at: [1, true], kids: [{ at: [1, last] }] }))).toEqual([true, false])
})

test('it throws where there is no true schema', () => {
  const target = 'draft-07'
  const schemaOf = (set) => set.standard()['~standard'].jsonSchema
  expect(() => schemaOf(order).input({ target: 'draft-04' })).toThrow('not for "draft-04"')
  for (const spec of [
    param.new('a', 'date'),
    param.new('a', 'duration'),
    param.new('a', 'int64'),
    param.new('a').withCheckers(param.lookup(() => ({}))),
    param.new('b', param.set({ a: param.new('c') })),
  ]) {
    expect(schemaOf(param.set(spec)).input({ target }).type).toBe('object')
    expect(() => schemaOf(param.set(spec)).output({ target })).toThrow('"a" may differ')
  }
})

test('withoutUndefined copies plain values without their undefined members', () => {
  const row = { at: new Date(0), gone: undefined }
  row.self = row
  const values = { note: undefined, none: null, rows: [row], ['__proto__']: { a: undefined } }
  const copy = param.withoutUndefined(values)
  expect(Object.keys(copy)).toEqual(['none', 'rows', '__proto__'])
  expect(Object.keys(copy.rows[0])).toEqual(['at', 'self'])
  expect(copy.rows[0].at).toBe(row.at)
  expect(copy.rows[0].self).toBe(copy.rows[0])
  expect(values).toHaveProperty('note')
})
