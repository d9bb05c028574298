// The cases of blocking.js in which a JSON Schema judges the value.
import { param } from 'fastify-param'

const many = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const object = (properties, more) => ({ type: 'object', properties, ...more })
const array = (items, more) => ({ type: 'array', items, ...more })
const unique = (items) => array(items, { uniqueItems: true })
const integer = { type: 'integer' }

const asJson = (schema, v) => ({
  args: param.set(param.new('v', param.types.json(schema))),
  body: JSON.stringify({ v }),
})
const asSet = (schema, v) => ({
  args: param.setFromSchema(object({ v: schema })),
  body: JSON.stringify({ v }),
})
const objects = (count) => many(count, (a) => ({ a }))
const singles = (count) => many(count, (n) => [n])
const texts = param.new('v', param.types.json(array({ type: 'string' })))
const wrongItems = many(450, () => 1)
const inRows = (field) => ({
  args: param.set(param.new('r', param.set(field)).list()),
  body: JSON.stringify({ r: many(1000, () => ({ v: wrongItems })) }),
})

export const SCHEMA_CASES = {
  'uniqueItems: 10,000 objects in json': () => asJson(unique({}), objects(10_000)),
  'uniqueItems: 1 MiB of objects in json': () => asJson(unique({}), objects(80_000)),
  'uniqueItems: 10,000 objects in a part that Ajv judges': () =>
    asSet(object({ list: unique({}) }, { additionalProperties: integer }), { list: objects(10_000) }),
  'uniqueItems: 10,000 lists': () => asSet(unique(array(integer)), singles(10_000)),
  'uniqueItems: 30,000 lists': () => asSet(unique(array(integer)), singles(30_000)),
  'uniqueItems: 60 lists deep': () =>
    asJson(
      { uniqueItems: true, items: { $ref: '#' } },
      many(60, (n) => n).reduce((inner, n) => [inner, n], objects(60_000)),
    ),
  'refusals: 500,000 wrong items in json': () =>
    asJson(
      array({ type: 'string' }),
      many(500_000, () => 1),
    ),
  'refusals: 1,000 rows of 450 wrong items in json': () => inRows(texts),
  'refusals: the same under ignoreInvalid': () => inRows(texts.optional().ignoreInvalid()),
  'refusals: the same for fromSchema under not': () =>
    inRows(param.new('v', 'json').withCheckers(param.not(param.fromSchema(array({ type: 'string' }))))),
  'refusals: the same in a record': () => ({
    args: param.set(param.new('r', param.types.record(texts))),
    body: JSON.stringify({ r: Object.fromEntries(many(1000, (n) => [`k${n}`, wrongItems])) }),
  }),
  'contains: 250,000 lists': () =>
    asSet(
      array(array(integer), { contains: { minItems: 1 } }),
      many(250_000, () => [1]),
    ),
}
