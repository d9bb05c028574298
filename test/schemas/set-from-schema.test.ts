import { Type } from '@sinclair/typebox'
import { param } from 'fastify-param'
import { loadDefinitions, toDefinitions } from 'fastify-param/config'
import { checkRoutes } from 'fastify-param/testing'
import { describe, expect, test } from 'vitest'
import { JSON_BODY, makeApp, serve } from '../support/app.js'

const object = (properties, more = {}) => ({ type: 'object', properties, ...more })
const [string, integer] = [{ type: 'string' }, { type: 'integer' }]
const listOf = (items, more = {}) => ({ type: 'array', items, ...more })
const orEmpty = (schema) => ({ anyOf: [schema, { type: 'string', enum: [''] }] })
const refused = (...errors) => ({ errors })

/** What a set makes of query text or of a JSON body: its values, or each error as `param code`. */
async function outcome(set, sent) {
  const { send } = await serve(set)
  const isQuery = typeof sent === 'string' && sent[0] !== '{'
  const payload = typeof sent === 'string' ? sent : JSON.stringify(sent)
  const { value, errors } = await send(isQuery ? sent : { payload, headers: JSON_BODY })
  return errors ? refused(...errors.map((error) => `${error.param} ${error.code}`)) : structuredClone(value)
}

const tree = Type.Recursive((This) =>
  Type.Object({ n: Type.Integer(), next: Type.Union([This, Type.Null()]) }),
)
const payment = Type.Union([
  Type.Object({ type: Type.Literal('card'), number: Type.String({ minLength: 4 }) }),
  Type.Object({ type: Type.Literal('cash') }),
])

describe('a field', () => {
  test.each([
    [integer, {}, {}],
    [integer, { v: null }, refused('v type')],
    [integer, { v: '' }, refused('v type')],
    [integer, { v: '7' }, { v: 7 }],
    [integer, 'v=', {}],
    [{ ...integer, default: 3 }, {}, { v: 3 }],
    [{ ...integer, default: 3 }, { v: null }, refused('v type')],
    [{ ...integer, format: 'int64', maximum: 2 ** 63 }, 'v=4294967296', { v: 2 ** 32 }],
    [{ ...integer, format: 'int64' }, '{"v":9007199254740993}', refused('v range')],
    [{ ...integer, minimum: 1, exclusiveMinimum: true }, 'v=1', refused('v valueGreaterThan')],
    [{ ...string, minLength: 1 }, { v: '' }, refused('v charLengthAtLeast')],
    [{ ...string, nullable: true }, { v: '' }, { v: '' }],
    [{ ...string, format: 'date-time' }, 'v=2024-03-31T08:00:00Z', { v: '2024-03-31T08:00:00Z' }],
    [{ ...string, format: 'date' }, 'v=2023-02-29', refused('v textHasFormat')],
    [{ ...string, format: 'date', formatMinimum: '2024-01-01' }, 'v=2023-01-01', refused('v fromSchema')],
    [{ ...string, pattern: '^(?!admin)' }, 'v=admin', refused('v textMatches')],
    [{ ...string, pattern: '^a\\_b$' }, 'v=a_b', { v: 'a_b' }],
    [{ nullable: true, allOf: [integer] }, { v: null }, { v: null }],
    [Type.Union([Type.Literal('a'), Type.Literal('b')]), 'v=c', refused('v valueIsOneOf')],
    [{ oneOf: [integer, { enum: ['now'] }] }, 'v=12', { v: 12 }],
    [{ oneOf: [integer, { enum: ['now'] }] }, 'v=now', { v: 'now' }],
    [{ oneOf: [integer, { enum: ['now'] }] }, 'v=soon', refused('v type')],
    [{ type: ['number', 'string'] }, 'v=1.10', { v: '1.10' }],
    [{ type: ['number', 'string'] }, { v: 1.5 }, { v: 1.5 }],
    [listOf(integer), { v: [] }, { v: [] }],
    [listOf(integer), { v: [1, '', 2] }, refused('v type')],
    [listOf(integer, { maxItems: 1500 }), { v: Array(1200).fill(0) }, { v: Array(1200).fill(0) }],
    [listOf(listOf(integer)), 'v[0][]=1&v[0][]=2&v[7][0]=3', { v: [[1, 2], [3]] }],
    [listOf(listOf(integer)), { v: [[1], ['x', null]] }, refused('v[1][0] type', 'v[1][1] type')],
    [{ type: 'array', prefixItems: [string, integer], items: false }, 'v=1&v=1', { v: ['1', 1] }],
    [{ type: 'array', prefixItems: [string], items: false }, { v: ['a', 1] }, refused('v listLength')],
    [object({ a: integer }), { v: { a: 1, b: 2 } }, { v: { a: 1 } }],
    [object({ a: integer }, { additionalProperties: false }), { v: { b: 2 } }, refused('v[b] unknown')],
    [object({ a: string }, { additionalProperties: integer }), 'v[a]=1&v[b]=2', { v: { a: '1', b: 2 } }],
    [object({ a: string }, { additionalProperties: true }), { v: { b: [null] } }, { v: { b: [null] } }],
    [object({ ' a': integer, b: { ...integer, default: 2 } }), { v: { ' a': 1 } }, { v: { ' a': 1, b: 2 } }],
    [{ type: 'object' }, { v: { a: null, b: { c: '' } } }, { v: { a: null, b: { c: '' } } }],
    [Type.Record(Type.String(), Type.Integer()), 'v[a]=1&v[b]=x', refused('v[b] type')],
    [orEmpty(object({ a: integer })), 'v[a]=1', { v: { a: 1 } }],
    [orEmpty(object({ a: integer })), 'v=', { v: '' }],
    [orEmpty(listOf(object({ a: integer }))), 'v[][a]=1&v[][a]=2', { v: [{ a: 1 }, { a: 2 }] }],
    [orEmpty(listOf(object({ a: integer }))), 'v[0][a]=x', refused('v[0][a] type')],
    [orEmpty(listOf(string)), 'v=', { v: '' }],
    [orEmpty(listOf(string)), 'v=a', { v: ['a'] }],
    [{}, 'v=a&v=b', { v: ['a', 'b'] }],
    [{}, '{"v":[1],"v":[2]}', refused('v repeated')],
    [{}, 'v=a&v[b]=c', refused('v ambiguous')],
    [{}, `v${'[a]'.repeat(70)}=c`, refused(' limit')],
    [{}, '{"v":{"a":1,"a":2}}', refused('v repeated')],
    [{}, 'v[__proto__][a]=1', JSON.parse('{"v":{"__proto__":{"a":"1"}}}')],
    [payment, 'v[type]=card&v[number]=1', refused('v[number] charLengthAtLeast')],
    [payment, 'v[type]=cheque', refused('v[type] valueIsOneOf')],
    [tree, { v: { n: 1, next: { n: 'x' } } }, refused('v[next][next] required', 'v[next][n] type')],
    [tree, 'v[n]=1&v[next][n]=2&v[next][next]=', { v: { n: 1, next: { n: 2, next: null } } }],
  ])('%#: %j', async (schema, sent, expected) => {
    expect(await outcome(param.setFromSchema(object({ v: schema })), sent)).toStrictEqual(expected)
  })

  test('that is required may be an empty array, or an object without members', async () => {
    const set = param.setFromSchema(
      object({ a: listOf(string), b: object({ c: string }) }, { required: ['a', 'b'] }),
    )
    expect(await outcome(set, { a: [], b: {} })).toStrictEqual({ a: [], b: {} })
    expect(await outcome(set, {})).toEqual(refused('a required', 'b required'))
  })

  test('that is a list of itself ends for plain text', async () => {
    const set = param.setFromSchema(object({ v: listOf({ $ref: '#/properties/v' }) }))
    expect(await outcome(set, 'v=a')).toEqual(refused('v[0] type'))
  })
})

describe('constraints across fields', () => {
  const shipping = object(
    { country: string, zip: string },
    JSON.parse(
      '{"if":{"properties":{"country":{"const":"US"}},"required":["country"]},"then":{"required":["zip"]}}',
    ),
  )

  test('are reported on the field, at any depth', async () => {
    expect(await outcome(param.setFromSchema(shipping), 'country=US')).toEqual(refused('zip required'))
    const nested = param.setFromSchema(object({ to: listOf(shipping) }))
    expect(await outcome(nested, { to: [{}, { country: 'US' }] })).toEqual(refused('to[1][zip] required'))
  })

  test('judge what was sent, when a lookup has replaced it', async () => {
    const load = param.newChecker(async (code) => param.replace({ code }))
    const set = param.setFromSchema(shipping).extend({ country: param.new('country').withCheckers(load) })
    expect(await outcome(set, 'country=US')).toEqual(refused('zip required'))
    expect(await outcome(set, 'country=DE')).toEqual({ country: { code: 'DE' } })
  })

  test('keep the fields that only an alternative names', async () => {
    const set = param.setFromSchema(
      Type.Union([Type.Object({ id: Type.Integer() }), Type.Object({ name: string })]),
    )
    expect(await outcome(set, 'id=4')).toStrictEqual({ id: 4 })
    expect(await outcome(set, '')).toEqual(refused(' fromSchema'))
  })

  test('become our own rules where we have them', async () => {
    const set = param.setFromSchema(
      object({ a: string, b: string }, { oneOf: [{ required: ['a'] }, { required: ['b'] }] }),
    )
    expect(await outcome(set, 'a=1&b=2')).toEqual(refused('a exactlyOneOf'))
  })

  test('close an intersection', async () => {
    const parts = [Type.Object({ a: Type.Integer() }), Type.Object({ b: Type.Integer() })]
    const set = param.setFromSchema(Type.Intersect(parts, { unevaluatedProperties: false }))
    expect(await outcome(set, 'a=1&b=2&c=3')).toEqual(refused('c unknown'))
  })
})

describe('references', () => {
  const user = { $id: 'user', ...object({ id: { $ref: '#/definitions/id' } }), definitions: { id: integer } }

  test.each([
    ['user#', { user }],
    ['user', [user]],
    ['#/components/a~1b', { components: { 'a/b': object({ id: integer }) } }],
    ['#anchor', { $defs: { a: { $anchor: 'anchor', ...object({ id: integer }) } } }],
  ])('%s is found in the root', async ($ref, root) => {
    const set = param.setFromSchema(object({ v: { $ref } }), { root })
    expect(await outcome(set, 'v[id]=1')).toEqual({ v: { id: 1 } })
  })

  test("a TypeBox module's are found in it", async () => {
    const module = Type.Module({ Id: Type.Integer(), User: Type.Object({ id: Type.Ref('Id') }) })
    expect(await outcome(param.setFromSchema(module.Import('User')), 'id=1')).toEqual({ id: 1 })
  })
})

describe('start-up', () => {
  test.each([
    [object({ v: { $ref: 'https://example.com/a.json' } }), '#/properties/v/$ref', 'nothing is fetched'],
    [object({ 'a/b': { ...string, format: 'sku' } }), '#/properties/a~1b/format', '"sku" is unknown'],
    [object({ v: { ...string, minlength: 1 } }), '#/properties/v/minlength', 'is unknown'],
    [object({ v: { ...integer, minimum: '1' } }), '#/properties/v/minimum', 'must be a number'],
    [object({ v: { ...string, pattern: '(' } }), '#/properties/v/pattern', 'regular expression'],
    [object({ v: { ...integer, minimum: 1, default: 0 } }), '#/properties/v/default', 'valueAtLeast'],
    [
      object({ v: object({ '': { ...string, default: 1 } }) }),
      '#/properties/v/properties//default',
      'not fit',
    ],
    [object({ v: { allOf: [{ $ref: '#/properties/v' }] } }), '#/properties/v', 'refers to itself'],
    [object({ ' a': string }), '#/properties/ a', 'a key must not'],
    [object({ a: string }, { additionalProperties: integer }), '#/additionalProperties', "from: 'body'"],
    [object({}, { $async: true }), '#/$async', 'not supported'],
    [listOf(string), '#', 'the schema of an object'],
    [Type.Object({ v: Type.Date() }), '#/properties/v/type', 'one or more of'],
    [
      Type.Object({ v: Type.Transform(Type.String()).Decode(Number).Encode(String) }),
      '#/properties/v',
      'Transform',
    ],
  ])('%#: an error names its place', (schema, pointer, cause) => {
    expect(() => param.setFromSchema(schema)).toThrow(`At ${pointer}: `)
    expect(() => param.setFromSchema(schema)).toThrow(cause)
  })

  test('onIgnored is told in place of an error', async () => {
    const told = []
    const schema = object({ v: { ...string, format: 'sku', default: 1, 'x-own': true } })
    const set = param.setFromSchema(schema, { onIgnored: (pointer) => told.push(pointer) })
    expect(told).toEqual(['#/properties/v/format', '#/properties/v/default'])
    expect(await outcome(set, '')).toStrictEqual({})
  })
})

describe('the set', () => {
  const order = Type.Object({
    email: Type.String({
      format: 'email',
      title: 'Email',
      description: 'For the receipt.',
      examples: ['a@b.co', 1],
    }),
    day: Type.Optional(Type.String({ format: 'date', deprecated: true })),
    password: Type.Optional(Type.String({ format: 'password' })),
    items: Type.Array(Type.Object({ qty: Type.Integer({ minimum: 1, default: 1 }) }), { minItems: 1 }),
    payment,
  })

  test('reads from the sources that it is given', async () => {
    expect(await outcome(param.setFromSchema(object({ a: string }), { from: 'form' }), { a: 'x' })).toEqual({
      a: 'x',
    })
    const app = await makeApp()
    const schema = object({ a: string }, { additionalProperties: integer })
    app.post(
      '/',
      { schema: { args: param.setFromSchema(schema, { from: 'body' }) } },
      (request) => request.args,
    )
    const reply = await app.inject({ method: 'POST', url: '/', payload: { a: 'x', b: 1 } })
    expect(reply.json()).toEqual({ body: { a: 'x', b: 1 } })
  })

  test("can be made from a builder, as Fastify's schemas can", async () => {
    const builder = { isFluentSchema: true, valueOf: () => object({ a: integer }) }
    expect(await outcome(param.setFromSchema(builder), 'a=1')).toEqual({ a: 1 })
  })

  test('keeps the source of a field that extend replaces', async () => {
    const set = param.setFromSchema(object({ a: string }), { from: 'form' }).extend({ a: param.new('a') })
    const { send } = await serve(set)
    expect((await send({ url: '/?a=1', payload: {} })).errors).toMatchObject([
      { code: 'required', in: 'form' },
    ])
  })

  test('for headers cannot be closed, and leaves the query alone', async () => {
    const closed = { anyOf: payment.anyOf.map((branch) => ({ ...branch, additionalProperties: false })) }
    expect(() => param.setFromSchema(closed, { from: 'header' })).toThrow('cannot be refused')
    const { send } = await serve(param.setFromSchema(closed, { from: 'header', onIgnored() {} }))
    expect((await send({ url: '/?a=1', headers: { type: 'cash' } })).value).toEqual({ type: 'cash' })
  })

  test('keeps what the schema says for help', () => {
    const { email, day, password } = param.setFromSchema(order).toSchema().properties
    expect(email).toMatchObject({ title: 'Email', format: 'email', examples: ['a@b.co'] })
    expect(email.description).toContain('For the receipt.')
    expect([day.deprecated, password.writeOnly]).toEqual([true, true])
  })

  test('has a text form, unless Ajv judges a part', async () => {
    const set = param.setFromSchema(order)
    const sent = { email: 'a@b.co', day: '2024-02-30', items: [{ qty: 0 }], payment: { type: 'cash' } }
    const expected = refused('day textHasFormat', 'items[0][qty] valueAtLeast')
    expect(await outcome(loadDefinitions(toDefinitions(set)), sent)).toEqual(expected)
    expect(() => toDefinitions(param.setFromSchema(object({ tree })))).toThrow('no text form')
  })

  test('passes its own derived cases, and is shown in help and OpenAPI', async () => {
    const app = await makeApp({ help: true })
    const more = object({
      at: { oneOf: [integer, { enum: ['now'] }] },
      grid: listOf(listOf(integer)),
      address: orEmpty(object({ city: string })),
      tags: orEmpty(listOf(string)),
      tree,
      any: {},
    })
    app.post('/', { schema: { args: param.setFromSchema({ allOf: [order, more] }) } }, () => ({}))
    expect((await checkRoutes(app)).passed.length).toBeGreaterThan(10)
    expect((await app.inject('/help?format=text')).body).toContain('a whole number or now')
  })
})
