// The routes that clients are generated for, each with a request that must get through.
import { Type } from '@sinclair/typebox'
import { param as p } from 'fastify-param'

const address = p.set(p.new('city'), p.new('zip', 'int').optional()).named('Address')
const comment = p
  .set(
    p.new('text'),
    p
      .new(
        'replies',
        p.lazy(() => comment),
      )
      .list()
      .optional(),
  )
  .named('Comment')
const filter = p.variant('op', {
  and: p.set(
    p
      .new(
        'of',
        p.lazy(() => filter),
      )
      .list(),
  ),
  eq: p.set(p.new('value', 'int')),
})
const chain = Type.Recursive((next) => Type.Object({ n: Type.Integer(), next: Type.Optional(next) }), {
  $id: 'Chain',
})
const entry = { $ref: '#/$defs/Entry' }
const menu = {
  type: 'object',
  properties: { v: entry },
  $defs: {
    Entry: {
      type: 'object',
      properties: { title: { type: 'string' }, entries: { type: 'array', items: entry } },
    },
  },
}
const nothing = p.set({})
const ULM = { city: 'Ulm & Neu-Ulm, 100% [süß]', zip: 89073 }
const v = (type) => p.set(p.new('v', type))
const change = (type, modify) => p.set(modify(p.new('v', type)))

/** Each set has one parameter, `v`. The query gets the value under that name, unless other names are given. */
const SHAPES = {
  text: [v('string'), 'a&b=c'],
  list: [change('int', (one) => one.list()), [1, 2]],
  commas: [change('string', (one) => one.list({ separator: ',' })), ['a', 'b']],
  object: [v(address), ULM],
  record: [v(p.types.record('int')), { a: 1 }],
  either: [v(p.types.either('string', address)), ULM],
  tuple: [v(p.types.tuple(['string', 'int'])), ['a', 1]],
  box: [v(p.types.tuple(['float', 'float'], { separator: ',' })), [9.5, 48]],
  boolTag: [
    v(p.variant(p.new('firm', 'bool'), { true: p.set(p.new('vat')), false: nothing })),
    { firm: true, vat: 'a' },
  ],
  intTag: [v(p.variant(p.new('n', 'int'), { 1: p.set(p.new('a')), 2: nothing })), { n: 1, a: 'a' }],
  otherwise: [
    v(p.variant('type', { paid: p.set(p.new('sum', 'int')) }, { otherwise: nothing })),
    { type: 'new' },
  ],
  deep: [
    v(p.set(p.new('status', p.set(p.new('in').list({ separator: ',' }))), p.new('at', address))),
    { status: { in: ['a', 'b'] }, at: ULM },
    { 'v[status][in]': ['a', 'b'], 'v[at]': ULM },
  ],
  withList: [v(p.set(p.new('tags').list())), { tags: ['a', 'b'] }, { 'v[tags]': ['a', 'b'] }],
}

/** As {@link SHAPES}, for the values that a query can only hold as JSON text. */
const JSON_SHAPES = {
  rows: [change(address, (one) => one.list()), [ULM, ULM]],
  matrix: [change('int', (one) => one.list().list()), [[1, 2], [3]]],
  pairs: [change(p.types.tuple(['int', 'int']), (one) => one.list()), [[1, 2]]],
  mixedTuple: [v(p.types.tuple(['int', address])), [1, ULM]],
  objectRecord: [v(p.types.record(address)), { home: ULM }],
  tree: [v(p.lazy(() => comment)), { text: 'a', replies: [{ text: 'b', replies: [{ text: 'c' }] }] }],
  filter: [v(p.lazy(() => filter)), { op: 'and', of: [{ op: 'and', of: [{ op: 'eq', value: 1 }] }] }],
  chain: [v(p.types.json(chain)), { n: 1, next: { n: 2, next: { n: 3 } } }],
}

const BODY_SHAPES = {
  nullable: [change(address, (one) => one.nullable()), null],
  patch: [v(address).partial({ deep: true }), { zip: 1 }],
  exact: [v(address).exactJson(), ULM],
  loose: [v(address.loose()), { ...ULM, more: [1] }],
  menu: [p.setFromSchema(menu), { title: 'a', entries: [{ title: 'b', entries: [{ title: 'c' }] }] }],
}

const inQuery =
  (isJson) =>
  ([name, [args, value, query = { v: value }]]) => ({
    method: 'GET',
    url: `/${name}`,
    args,
    query,
    isJson,
    echo: { v: value },
  })

/** The calls of the routes for every shape, whose handlers answer with their `args`. */
export const SHAPE_CALLS = [
  ...Object.entries(SHAPES).map(inQuery(false)),
  ...Object.entries(JSON_SHAPES).map(inQuery(true)),
  ...Object.entries({ ...SHAPES, ...JSON_SHAPES, ...BODY_SHAPES }).map(([name, [args, value]]) => ({
    method: 'POST',
    url: `/${name}`,
    args,
    body: { v: value },
    echo: { v: value },
  })),
  { method: 'PUT', url: '/tree', args: comment, body: JSON_SHAPES.tree[1], echo: JSON_SHAPES.tree[1] },
]

const order = {
  lines: [{ sku: 'TE-0001', qty: 2 }],
  address: { name: 'Ada', street: 'Hafen 1', zip: '20095', city: 'Hamburg' },
}

/** The calls of the shop's API. The texts `PHOTO` and `PRICES` stand for files. */
export const SHOP_CALLS = [
  { method: 'GET', url: '/users/{uid}', path: { uid: 1 } },
  { method: 'POST', url: '/users', body: { name: 'tester', email: 'tester@example.com' } },
  { method: 'POST', url: '/orders', body: { uid: 1, ...order } },
  { method: 'PATCH', url: '/orders/{id}', path: { id: 1 }, body: { note: null, tip: '1.50' } },
  { method: 'POST', url: '/orders/{ident}', path: { ident: 'a1' }, body: { uid: 1, amount: 3 } },
  { method: 'GET', url: '/products', query: { category: ['tea', 'gear'], maxPrice: 25 } },
  { method: 'GET', url: '/products/compare', query: { ids: [1, 2] } },
  { method: 'POST', url: '/products/prices', body: { prices: 'PRICES' } },
  { method: 'POST', url: '/products/{sku}/photo', path: { sku: 'TE-0001' }, body: { photo: 'PHOTO' } },
  { method: 'POST', url: '/products/{sku}/reviews', path: { sku: 'TE-0001' }, body: { stars: 5 } },
]
