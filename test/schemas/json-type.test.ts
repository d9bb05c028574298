import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import * as v from 'valibot'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { integer, json, listOf, object, outcome, refused, string } from './outcome.js'

const typed = (schema) => param.new('v', param.types.json(schema))

test.each([
  ['Zod', z.strictObject({ email: z.email(), n: z.number().default(1) })],
  ['Valibot', v.strictObject({ email: v.pipe(v.string(), v.email()), n: v.optional(v.number(), 1) })],
])('a schema of %s judges the value, and gives it', async (_, schema) => {
  const set = param.set(typed(schema))
  expect(await outcome(set, json({ v: { email: 5, admin: true } }))).toEqual(refused('v type', 'v type'))
  expect(await outcome(set, json({ v: { email: 'a@b.co' } }))).toEqual({ v: { email: 'a@b.co', n: 1 } })
  expect(set.parseSync({ v: { email: 'a@b.co' } }).value).toEqual({ v: { email: 'a@b.co', n: 1 } })
})

test('an async schema never passes a value', () => {
  expect(() => typed(v.objectAsync({}))).toThrow('async')
  expect(() => typed(z.any().refine(async () => false)).parseSync('v=1')).toThrow('async')
})

test.each([
  [{ email: string }],
  [object({ a: z.string() })],
  [new Map()],
  [[string]],
  [() => true],
  [{ a: z.string() }],
])('%#: what is no schema is a start-up error', (schema) =>
  expect(() => typed(schema)).toThrow('needs a valid schema'),
)

test('the schema true takes any value', () => {
  expect(param.set(typed(true)).parseSync({ v: [1] }).value).toEqual({ v: [1] })
})

const filter = object({ ids: listOf(integer), zip: string })

test.each([
  [typed(filter), 'v[ids][]=1&v[ids][]=2&v[zip]=01', { ids: [1, 2], zip: '01' }],
  [typed(z.object({ n: z.number() })), 'v[n]=1', { n: 1 }],
  [typed(listOf(integer)), 'v[]=1&v[]=2', [1, 2]],
  [typed(listOf(integer)), 'v[]=[1]', [1]],
  [typed(listOf(integer)).optional(), 'v[]=', undefined],
  [typed({ type: ['integer', 'array'] }), 'v[]=1', 1],
  [typed(filter).list(), 'v[0][zip]=1&v[1][ids][0]=2', [{ zip: '1' }, { ids: [2] }]],
  [typed(filter), 'v={"zip":"1"}&v[zip]=2', { zip: '1' }],
])('%#: keys with brackets spell the value', (spec, query, value) => {
  expect(spec.parseSync(query)).toEqual({ ok: true, value })
})

test('keys with brackets are judged, also in a set from a file', () => {
  const set = loadDefinitions(toDefinitions(param.set(typed(filter))))
  expect(set.parseSync('v[ids][0]=x').errors).toMatchObject([{ code: 'type', path: ['v', 'ids', 0] }])
})

test('a type that JSON lacks is named, unless it is only data', () => {
  const schema = { properties: { at: { type: 'Date' } } }
  const cause = 'Date is a type that JSON lacks'
  expect(() => param.new('v', param.types.json(schema))).toThrow(cause)
  expect(() => param.new('v', 'json').withCheckers(param.fromSchema(schema))).toThrow(cause)
  expect(() => param.new('v', param.types.json({ const: { type: 'Date' }, minimum: 'x' }))).toThrow('minimum')
})
