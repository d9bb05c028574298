import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'

const address = p.set(p.new('city'), p.new('zip').withCheckers(p.textMatches('^\\d{5}$')))
const line = p.set({
  code: p.new('sku'),
  qty: p.new('qty', 'uint8').withDefault(1),
  tags: p.new('tags').list().optional(),
})
const payment = p.variant('type', { card: p.set(p.new('number')), sepa: p.set(p.new('iban')).strict() })
const set = p.set(
  p.new('address', address).optional(),
  p.new('items', line).list({ max: 3 }).optional(),
  p.new('limits', p.types.record('int')).optional(),
  p.new('payment', payment).optional(),
  p.new('size', p.types.either('int', p.set(p.new('max', 'int')))).optional(),
  p.new('note').nullable().optional(),
)
const outcome = (result) =>
  result.ok ? result.value : result.errors.map(({ param, code }) => `${param} ${code}`)
const ULM = { address: { city: 'Ulm', zip: '89073' } }
const TWO = {
  items: [
    { code: 'a', qty: 2 },
    { code: 'b', qty: 1 },
  ],
}

test.each([
  ['address[city]=Ulm&address[zip]=89073', ULM],
  ['address.city=Ulm&address%5Bzip%5D=89073', ULM],
  ['address={"city":"Ulm","zip":"89073"}', ULM],
  [ULM, ULM],
  ['address[city]=&address[zip]=+', {}],
  ['address[city]=Ulm', ['address[zip] required']],
  ['address=Ulm', ['address type']],
  ['address={"city"', ['address type']],
  ['address=1&address[city]=Ulm', ['address ambiguous']],
  ['address[city][x]=1&address.zip.x=1', ['address[city] type', 'address[zip] type']],
  ['items[0][sku]=a&items[0][qty]=2&items[1][sku]=b', TWO],
  ['items[70].sku=b&items.8.sku=a&items[08].qty=2', TWO],
  ['items[][sku]=a&items[][qty]=2&items[][sku]=b', TWO],
  ['items=[{"sku":"a","qty":2},{"sku":"b"}]', TWO],
  ['items[]={"sku":"a","qty":2}&items[]={"sku":"b"}', TWO],
  ['items[0][sku]=a&items[0][qty]=2&items[1][sku]=&items[1][qty]=&items[999999999999999999999][sku]=b', TWO],
  ['items[][sku]=a&items[][tags]=x&items[][tags]=y', { items: [{ code: 'a', qty: 1, tags: ['x', 'y'] }] }],
  ['items[]', { items: [] }],
  ['items=[]', { items: [] }],
  ['items=[null]', ['items[0] type']],
  ['items[sku]=a', ['items type']],
  [
    'items[4][qty]=x&items[9][sku]=b&items[9][qty]=300',
    ['items[4][sku] required', 'items[4][qty] type', 'items[9][qty] range'],
  ],
  ['items[][sku]=a&items[][sku]=b&items[][sku]=c&items[][sku]=d', ['items limit']],
  ['limits[a.b]=1&limits.c.d=2&limits[e]=', { limits: { 'a.b': 1, 'c.d': 2 } }],
  ['limits[a]=x&limits[b][c]=1', ['limits[a] type', 'limits[b] type']],
  ['limits[a]=1&limits[a]=2', ['limits[a] repeated']],
  ['payment[type]=card&payment[number]=4&payment[iban]=x', { payment: { type: 'card', number: '4' } }],
  ['payment[iban]=x&payment[ibna]=y&payment[type]=sepa', ['payment[ibna] unknown']],
  ['payment[type]=cash', ['payment[type] valueIsOneOf']],
  ['payment[number]=4', ['payment[type] required']],
  ['size=3', { size: 3 }],
  ['size[max]=3', { size: { max: 3 } }],
  ['size=3&size[max]=3', ['size ambiguous']],
  ['note=', { note: null }],
  [{ note: null }, { note: null }],
])('%j', (input, expected) => {
  expect(outcome(set.parseSync(input))).toEqual(expected)
})

test('a nested error has a path, and a top-level one has none', () => {
  const [row, top] = set.parseSync('items[4][sku]=a&items[4][qty]=x&size=x').errors
  expect(row).toMatchObject({ param: 'items[4][qty]', path: ['items', 4, 'qty'], in: 'query', code: 'type' })
  expect(row.message).toContain('items[4][qty]')
  expect(Object.keys(top)).toEqual(['param', 'in', 'code', 'message'])
})

test('no key reaches a prototype', () => {
  const { value } = set.parseSync(
    'limits[__proto__]=1&limits[constructor]=2&__proto__[x]=1&size[__proto__][x]=1&size[max]=1',
  )
  expect([Object.getPrototypeOf(value.limits), Object.keys(value.limits)]).toEqual([
    null,
    ['__proto__', 'constructor'],
  ])
  expect([value.size, {}.x]).toEqual([{ max: 1 }, undefined])
})
