import { Type } from '@sinclair/typebox'
import { param } from 'fastify-param'
import * as v from 'valibot'
import { expect, test } from 'vitest'
import { z } from 'zod'

const errorsOf = (spec, value, lang = 'en') => spec.parseSync({ v: JSON.stringify(value) }, { lang }).errors
const typed = (schema) => param.new('v', param.types.json(schema))
const checked = (schema) => param.new('v', 'json').withCheckers(param.fromSchema(schema))

const rows = Type.Array(Type.Object({ qty: Type.Integer({ minimum: 1 }), sku: Type.String() }))

test.each([
  ['type', typed(rows)],
  ['fromSchema', checked(rows)],
])(
  'each fault of a value is an error with the code %s and its path, in the language asked for',
  (code, spec) => {
    const errors = errorsOf(spec, [{ qty: 1, sku: 'a' }, { qty: 0 }], 'de')
    expect(errors).toMatchObject([
      { param: 'v', path: ['v', 1, 'sku'], code },
      { param: 'v', path: ['v', 1, 'qty'], code },
    ])
    const own = param.new('qty', 'int').withCheckers(param.valueAtLeast(1)).parseSync('qty=0', { lang: 'de' })
    expect(errors[1].message).toBe(own.errors[0].message.replace('qty', 'v[1][qty]'))
  },
)

const [card, cash] = ['card', 'cash'].map((kind) =>
  Type.Object({ kind: Type.Literal(kind), n: Type.Integer() }),
)

test.each([
  [Type.Union([Type.Literal('a'), Type.Literal('b')]), 'c', 'v must be a or b'],
  [Type.Union([Type.Integer(), Type.Null()]), 'c', 'v must be a whole number or null'],
  [Type.Union([Type.Integer({ maximum: 1 }), Type.Null()]), 2, 'v must be at most 1'],
  [Type.Union([card, cash]), { kind: 'cash', n: 'x' }, 'v[n] must be a whole number'],
  [Type.Union([card, cash]), { kind: 'gold', n: 1 }, 'v[kind] must be card or cash'],
  [
    { oneOf: [Type.Integer(), Type.Number()] },
    1,
    'v must fit only one of the alternatives in its schema, but fits several',
  ],
  [Type.Object({}, { additionalProperties: false }), { 'a/b': 1 }, 'v[a/b] is not a known parameter'],
  [
    Type.Object({}, { propertyNames: { maxLength: 1 } }),
    { ab: 1 },
    'v[ab] must have a name that its schema allows',
  ],
  [Type.Array(Type.Any(), { minItems: 2 }), [], 'v must have at least 2 items'],
  [Type.String({ format: 'date' }), 'x', 'v must be a date such as 2024-03-31'],
])('%j words its refusal of %j', (schema, value, message) => {
  expect(errorsOf(typed(schema), value).map((error) => error.message)).toEqual([message])
})

test('a large value is told its first fault', () => {
  expect(errorsOf(typed(Type.Array(Type.String())), Array(5000).fill(0))).toMatchObject([{ path: ['v', 0] }])
})

test('no name from within a secret is shown', () => {
  const closed = Type.Object({}, { additionalProperties: false })
  for (const spec of [typed(closed), checked(closed), checked(z.strictObject({}))])
    expect(JSON.stringify(errorsOf(spec.secret(), { hunter2: 1 }))).not.toContain('hunter2')
})

test.each([
  ['Zod', z.object({ a: z.array(z.number()), b: z.string() })],
  ['Valibot', v.object({ a: v.array(v.number()), b: v.string() })],
])("%s's issues keep their paths", (_, schema) => {
  expect(errorsOf(checked(schema), { a: ['x'] }).map(({ path }) => path)).toEqual([
    ['v', 'a', 0],
    ['v', 'b'],
  ])
})

test('a Standard Schema that offers JSON Schema is described by it', () => {
  const { properties } = param
    .set({
      code: param.new('code').withCheckers(param.fromSchema(z.string().min(2).transform(Number))),
      size: param.new('size', 'int').withCheckers(param.fromSchema(z.number().max(5))),
      v: checked(z.object({ a: z.number() })),
      when: param.new('when', 'date').withCheckers(param.fromSchema(z.date())),
    })
    .toSchema()
  expect(properties).toMatchObject({
    code: { type: 'string', minLength: 2 },
    size: { type: 'integer', maximum: 5 },
    v: { type: 'object', required: ['a'] },
    when: { type: 'string' },
  })
})
