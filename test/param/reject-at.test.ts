import Fastify from 'fastify'
import { describe, expect, test } from 'vitest'
import plugin, { param } from '../../src/index.js'

const line = param.set({ sku: param.new('product_code'), qty: param.new('n', 'uint8').optional() })
const items = param.new('lines', line).list()
const refusing = (...steps) => param.newChecker(() => param.reject('no').at(...steps))

async function errorsOf(args, request) {
  const app = Fastify()
  await app.register(plugin)
  app.post('/', { schema: { args } }, () => 'ok')
  const reply = await app.inject({ method: 'POST', url: '/', ...request })
  return reply.json().errors.map(({ param, path, index }) => ({ param, path, index }))
}

const ways = {
  checker: param.set({ items: items.withCheckers(refusing(1, 'sku')) }),
  'async checker': param.set({
    items: items.withCheckers(param.newChecker(async () => param.reject('no').at(1).at('sku')).withCode('x')),
  }),
  listAll: param.set({
    items: items.withCheckers(
      param.listAll(param.newChecker((row) => row.sku === 'a' || param.reject('no').at('sku'))),
    ),
  }),
  withCheck: param.set({ items }).withCheck('items', [], () => param.reject('no').at(1, 'sku')),
  newRule: param.set({ items }).withRules(param.newRule(() => param.reject('no').at('items', 1, 'sku'))),
}

describe.each(Object.entries(ways))('from a %s', (_name, args) => {
  test('the error has the index as sent, past a blank row', async () => {
    const url = '/?lines[2][product_code]=a&lines[4][product_code]=&lines[7][product_code]=b'
    expect(await errorsOf(args, { url })).toEqual([
      { param: 'lines[7][product_code]', path: ['lines', 7, 'product_code'] },
    ])
  })

  test('the error has the keys of JSON that was read in one pass', async () => {
    const payload = { lines: [{ product_code: 'a' }, { product_code: 'b' }] }
    expect(await errorsOf(args, { payload })).toEqual([
      { param: 'lines[1][product_code]', path: ['lines', 1, 'product_code'] },
    ])
  })
})

const record = param.new('m', param.types.record(line))

test.each([
  ['an item of a plain list', param.new('v').list(), [1], 'v=a&v=b', { param: 'v', index: 1 }],
  [
    'a json value',
    param.new('v', 'json'),
    ['a', 0],
    'v={"a":[1]}',
    { param: 'v[a][0]', path: ['v', 'a', 0] },
  ],
  ['a record', record, ['x', 'qty'], 'm[x][product_code]=a', { param: 'm[x][n]', path: ['m', 'x', 'n'] }],
  ['no steps', param.new('v'), [], 'v=a', { param: 'v' }],
])('%s', async (_name, declared, steps, query, error) => {
  const args = param.set({ value: declared.withCheckers(refusing(...steps)) })
  expect(await errorsOf(args, { url: `/?${query}` })).toEqual([error])
})

test('steps lead into a default, and through mapValues', async () => {
  const withDefault = param
    .set({ items: items.withDefault([{ sku: 'a' }]) })
    .withRules(param.newRule(() => param.reject('no').at('items', 0, 'qty')))
  expect(await errorsOf(withDefault, {})).toEqual([{ param: 'lines[0][n]', path: ['lines', 0, 'n'] }])
  const each = param.set({ m: record.withCheckers(param.mapValues(refusing('qty'))) })
  expect(await errorsOf(each, { url: '/?m[x][product_code]=a' })).toEqual([
    { param: 'm[x][n]', path: ['m', 'x', 'n'] },
  ])
})
