import { param } from 'fastify-param'
import Type from 'typebox'
import { describe, expect, test } from 'vitest'
import { JSON_BODY, makeApp } from '../support/app.js'
import { bodyOf, integer, json, listOf, object, operation, outcome, refused, string } from './outcome.js'

const closed = { additionalProperties: false }

describe('an object without fields', () => {
  test.each([
    [
      () => operation(bodyOf({ type: 'object', ...closed, allOf: [object({ a: integer })] })),
      refused('a unknown'),
    ],
    [() => operation(bodyOf(object({}))), { body: { a: 1 } }],
    [() => param.setFromSchema({ type: 'object', ...closed }), refused('a unknown')],
    [() => param.setFromSchema(object({})), { a: 1 }],
    [
      () => param.setFromSchema(object({}), { from: 'query' }).merge(param.set(param.new('b').optional())),
      {},
    ],
  ])('%#: keeps or refuses the body', async (make, expected) => {
    expect(await outcome(make(), json({ a: 1 }))).toEqual(expected)
  })
})

describe('loose', () => {
  const loose = (schema) => param.setFromSchema(schema, { loose: true })

  test.each([
    [object({ v: listOf(object({ a: integer })) }), { x: 1, v: [{ a: 1, b: [null] }] }, undefined],
    [object({ v: object({}, closed) }), { v: { b: 1 } }, refused('v[b] unknown')],
    [object({ a: integer }, { minProperties: 2 }), { a: 1, b: 2 }, undefined],
    [object({ a: integer }, { maxProperties: 1 }), { a: 1, b: 2 }, refused(' fromSchema')],
    [object({ a: integer }, { propertyNames: { maxLength: 1 } }), { long: 1 }, refused(' fromSchema')],
  ])('%#: keeps what the schema allows', async (schema, sent, expected) => {
    expect(await outcome(loose(schema), json(sent))).toEqual(expected ?? sent)
  })

  test('never lets a readOnly property through', async () => {
    const user = object({ admin: { type: 'boolean', readOnly: true }, name: string })
    const args = operation(bodyOf({ ...user, properties: { ...user.properties, boss: user } }), {
      loose: true,
    })
    const sent = { admin: true, x: 1, boss: { admin: true } }
    expect(await outcome(args, json(sent))).toStrictEqual({ x: 1, boss: {} })
  })
})

test.each([
  [{ const: true }, 'y'],
  [string, true],
  [listOf(integer), 1],
  [object({ a: integer }), '{"a":1}'],
])('exactJson refuses for %j what is otherwise converted: %j', async (schema, v) => {
  const read = (exactJson) => outcome(operation(bodyOf(object({ v: schema })), { exactJson }), json({ v }))
  expect(await read(false)).toHaveProperty('v')
  expect(await read(true)).toEqual(refused('v type'))
})

test('loose and exactJson hold for a body that a host has parsed', async () => {
  const app = await makeApp()
  app.addContentTypeParser('application/json', (request, _, done) => done(null, request.raw.body))
  app.addHook('onRequest', async ({ raw }) => {
    raw.body = JSON.parse(Buffer.concat(await raw.toArray()).toString())
  })
  const args = param.setFromSchema(object({ a: integer }), { loose: true, exactJson: true })
  app.post('/', { schema: { args } }, (request) => request.args)
  const address = await app.listen({ port: 0, host: '127.0.0.1' })
  const send = async (body) => (await fetch(address, { method: 'POST', headers: JSON_BODY, body })).json()
  expect(await send('{"a":1,"b":2}')).toEqual({ a: 1, b: 2 })
  expect((await send('{"a":"1"}')).errors).toMatchObject([{ param: 'a', code: 'type' }])
})

const base = { $id: 'https://example.com/order' }
const proto = (value) => JSON.parse(`{"__proto__":${JSON.stringify(value)}}`)

test.each([
  [
    { ...base, $ref: 'geo/a', $defs: { a: { $id: 'geo/a', $ref: 'zip' }, z: { $id: 'geo/zip', ...string } } },
    '01067',
  ],
  [
    {
      $ref: 'a#code',
      $defs: {
        a: {
          $id: 'a',
          $defs: { b: { $id: 'b', $anchor: 'code', ...integer }, c: { $anchor: 'code', ...string } },
        },
      },
    },
    '01067',
  ],
  [object({ a: integer }, { additionalProperties: string, unevaluatedProperties: false }), { a: 1, b: 'x' }],
  [
    object({ a: integer }, { allOf: [{ additionalProperties: true }], unevaluatedProperties: false }),
    { b: 'x' },
  ],
  [{ unevaluatedItems: integer, anyOf: [{ items: string }, true] }, ['x', 'y']],
  [{ unevaluatedItems: integer, anyOf: [{ items: string }, true] }, [true], refused('body[0] type')],
  [{ properties: proto(integer) }, proto('x'), refused('body[__proto__] type')],
  [object({ a: { enum: [] } }), {}],
  [object({ a: { enum: [] } }), { a: 1 }, refused('body[a] unknown')],
])('%#: a body is judged as the specification says', async (schema, body, expected = { body }) => {
  expect(await outcome(param.setFromSchema(schema, { from: 'body' }), json(body))).toEqual(expected)
})

test('a default that is written as text gets its type', () => {
  const set = param.setFromSchema(
    object({
      a: { ...integer, default: '100' },
      b: listOf({ type: 'boolean' }, { default: ['true'] }),
      c: object({ '': { ...integer, default: '7' } }),
    }),
  )
  expect(set.parseSync({ c: {} }).value).toEqual({ a: 100, b: [true], c: { '': 7 } })
})

test.each([false, true])(
  'a fault is named in the alternative that fits furthest (references: %s)',
  async (linked) => {
    const required = (properties) => object(properties, { required: Object.keys(properties) })
    const $defs = { a: required({ url: string }), b: required({ box: required({ w: integer }) }) }
    const v = { anyOf: linked ? [{ $ref: '#/$defs/a' }, { $ref: '#/$defs/b' }] : Object.values($defs) }
    const spec = param.new('v', param.types.json({ ...v, $defs }))
    expect(spec.parseSync({ v: { box: { w: 'x' } } }).errors).toMatchObject([{ path: ['v', 'box', 'w'] }])
    const set = param.setFromSchema(object({ v }, { $defs }))
    expect(await outcome(set, json({ v: { box: { w: 'x' } } }))).toEqual(refused('v[box][w] type'))
    expect(await outcome(set, json({ v: {} }))).toEqual(refused('v fromSchema'))
  },
)

test('TypeBox 1 is read, and what it would run itself is a start-up error', () => {
  expect(param.setFromSchema(Type.Object({ a: Type.Integer() })).parseSync('a=1').value).toEqual({ a: 1 })
  const refined = Type.Object({ a: Type.Refine(Type.String(), (text) => text !== 'x') })
  expect(() => param.setFromSchema(refined)).toThrow('Type.Refine')
  expect(() => param.new('v', param.types.json(refined))).toThrow('Type.Refine')
})

test("a schema's $id, or its name in a document, names its set", () => {
  const nameOf = (schema, root) => param.setFromSchema(schema, { root }).compiled.name
  const root = { components: { schemas: { Pet: object({ a: string }) } } }
  const pet = { $ref: '#/components/schemas/Pet' }
  expect(nameOf(object({ a: string }, { $id: 'https://example.com/user.json' }))).toBe('user')
  expect(nameOf(pet, root)).toBe('Pet')
  expect(nameOf({ allOf: [pet, object({ b: string })] }, root)).toBeUndefined()
})
