import { checkArgs, param } from 'fastify-param'
import { setFromOperation } from 'fastify-param/config'
import { checkRoutes } from 'fastify-param/testing'
import { describe, expect, test } from 'vitest'
import { makeApp } from '../support/app.js'

const qty = param.new('qty', 'uint8').withCheckers(param.valueAtMost(9))
const line = param.set(qty)
const order = param.set(param.new('items', line).list())
const names = (results) => results.map(({ name }) => name)

/** Checks one route, and notes the media type and the values of each request that reached its handler. */
async function check(args, own = {}, route = {}, options = {}) {
  const app = await makeApp(options)
  const types = new Set()
  const seen = []
  const handler = (request) => {
    types.add(request.headers['content-type']?.split(';')[0])
    return seen.push(request.args)
  }
  app.route({ method: 'POST', url: '/', schema: { args }, config: { param: own }, handler, ...route })
  const { passed, notCovered } = await checkRoutes(app)
  return { passed: names(passed), gaps: names(notCovered), types: [...types].filter(Boolean).sort(), seen }
}

describe('bodyTypes', () => {
  test.each([
    [undefined, ['application/json', 'application/x-www-form-urlencoded']],
    [['json'], ['application/json']],
    [['text'], ['text/plain']],
    [['multipart'], ['multipart/form-data']],
    [['urlencoded'], ['application/x-www-form-urlencoded']],
  ])('sends what %j takes', async (bodyTypes, sent) => {
    const { passed, gaps, types } = await check(order.from('form'), { bodyTypes })
    expect(types).toEqual(sent)
    expect(passed).toContain('items[0][qty]: refuses "10" (valueAtMost)')
    expect(passed.filter((name) => name.startsWith('bodyTypes'))).toHaveLength(bodyTypes ? 3 : 0)
    expect(gaps).toEqual([])
  })

  test("follows the plugin's list, and sends numbers as numbers", async () => {
    const bodies = []
    const preHandler = async ({ body }) => void bodies.push(body)
    await check(line, {}, { preHandler }, { bodyTypes: ['json'] })
    expect(bodies).toContainEqual({ qty: 9 })
  })

  test('reports a file that no listed type can hold', async () => {
    const { gaps } = await check(param.set(qty, param.new('photo', 'file').optional()), {
      bodyTypes: ['json'],
    })
    expect(gaps).toContain('photo: inside a valid value')
  })
})

test('a PATCH is sent null, an empty body and each field alone', async () => {
  const { passed, seen, gaps } = await check(
    param.set(qty, param.new('due', 'date').nullable()).partial(),
    {},
    { method: 'PATCH' },
  )
  expect(passed).toContain('qty: refuses null (type)')
  expect(seen).toEqual(expect.arrayContaining([{}, { due: null }, { qty: 9 }]))
  expect(gaps).toEqual([])
})

test('a handler that breaks on a nested boundary is found, and no secret is printed', async () => {
  const args = param.set(
    param.new('v', line.extend({ key: param.new('key').secret().withExample('hunter2') })),
  )
  const handler = (request) => String(1n / BigInt(9 - request.args.v.qty))
  const { report, message } = await check(args, {}, { handler }).catch((error) => error)
  expect(names(report.failed)).toEqual(['v[qty]: accepts "9" (valueAtMost)'])
  expect(message).not.toContain('hunter2')
})

test.each([
  ['rows', param.new('v', line).list(), 'v[0][qty]: refuses "10" (valueAtMost)'],
  ['a number', qty, 'qty: refuses "10" (valueAtMost)'],
  ['text', param.new('v').withCheckers(param.charLengthAtMost(2)), 'v: refuses "aaa" (charLengthAtMost)'],
  ['bytes', param.new('v', 'bytes'), 'v: refuses no value (required)'],
  [
    'an object with a file',
    param.new('v', param.set(qty, param.new('photo', 'file'))),
    'v[photo]: refuses no value (required)',
  ],
  [
    'a file on disk',
    param
      .new('v', param.types.file({ store: 'disk' }))
      .withCheckers(param.fileName(param.valueIsOneOf('é 1.csv'))),
    'bytes (fileName)',
  ],
])('covers %s as the whole body', async (_, spec, name) => {
  const { passed, gaps } = await check(param.set(spec.from('body')))
  expect(passed).toContain('accepts a valid request')
  expect(passed.join('\n')).toContain(name)
  expect(gaps).toEqual([])
})

test.each([
  ['text', param.new('v').withCheckers(param.valueIsOneOf('x'))],
  ['text', param.new('v', line)],
  ['json', param.new('v', 'bytes')],
  ['json', param.new('v', 'file')],
])('finds a valid whole body for a route that takes only %s (%#)', async (type, spec) => {
  const { passed } = await check(param.set(spec.from('body')), { bodyTypes: [type] })
  expect(passed).toContain('accepts a valid request')
})

test('does not expect a file that is sent twice to be a duplicate', async () => {
  const files = param.new('f', 'file').list().withCheckers(param.listHasNoDuplicates())
  expect((await check(param.set(files))).gaps).toEqual(['f: outside listHasNoDuplicates'])
})

test('leaves the body to prepare where the route has its own schema for it', async () => {
  const app = await makeApp()
  app.post('/', { schema: { args: order, body: { type: 'object' } } }, () => 'done')
  const { passed } = await checkRoutes(app, { prepare: (request) => request.json({}) })
  expect(names(passed)).toContain('items[0][qty]: accepts "9" (valueAtMost)')
})

test('keeps the required fields of an optional body whenever a body is sent', async () => {
  const schema = {
    type: 'object',
    required: ['a'],
    properties: { a: { type: 'string' }, b: { type: 'boolean' } },
  }
  const post = { requestBody: { content: { 'application/json': { schema } } } }
  const { seen } = await check(setFromOperation({ openapi: '3.0.3', paths: { '/': { post } } }, 'post', '/'))
  expect(seen).toEqual(expect.arrayContaining([{}, { a: 'a', b: false }]))
})

test('varies each of two parameters on one key by itself', async () => {
  const args = param.set({
    old: param.new('id', 'uint8').from('path'),
    next: param.new('id', 'bool').from('form'),
  })
  const { passed, seen, gaps } = await check(args, {}, { url: '/:id' })
  expect(passed).toEqual(
    expect.arrayContaining(['id (old): refuses "256" (range)', 'id (next): refuses "maybe" (type)']),
  )
  expect(seen).toContainEqual({ old: 255, next: true })
  expect(gaps).toEqual([])
})

test('covers a variant whose tag is in the path', async () => {
  const { seen, gaps } = await check(param.variant('kind', { a: line, b: order }), {}, { url: '/:kind' })
  expect(seen).toEqual(
    expect.arrayContaining([
      { kind: 'a', qty: 9 },
      { kind: 'b', items: [{ qty: 9 }] },
    ]),
  )
  expect(gaps).toEqual([])
})

test('reads cookies and header lists as the plugin does', async () => {
  const tags = param
    .new('x-tags')
    .list({ separator: ',' })
    .withCheckers(param.listLength(param.valueAtMost(2)))
  const { passed, gaps } = await check(param.set(param.new('on', 'bool').from('cookie'), tags.from('header')))
  expect(passed).toEqual(
    expect.arrayContaining([
      'on: accepts "true", "false" (the first cookie)',
      'x-tags: refuses "a,a,a" (listLength)',
    ]),
  )
  expect(gaps).toEqual([])
})

describe("an app's own error format", () => {
  const errorHandler = (error, _request, reply) => void reply.code(error.statusCode).send('no')
  const file = (max) => param.set(param.new('f', 'file').withCheckers(param.fileSize(param.valueAtMost(max))))

  test('hides no refusal that comes before the check', async () => {
    const { passed } = await check(file(10), { errors: 'throw', bodyTypes: ['multipart'] }, { errorHandler })
    expect(passed).toEqual(
      expect.arrayContaining([
        'bodyTypes: refuses application/json (type)',
        'f: refuses the file "sample.txt" of 11 bytes (fileSize)',
      ]),
    )
  })

  test("hides no limit of the route's", async () => {
    const handler = (_error, _request, reply) => void reply.code(422).send('no')
    const { gaps } = await check(
      file(10),
      { errors: 'throw', limits: { fileSize: 5 } },
      { errorHandler: handler },
    )
    expect(gaps).toContain('f: accepts the file "sample.txt" of 10 bytes (fileSize)')
  })
})

test("derives lists within the route's limits", async () => {
  const args = param.set(
    param
      .new('v', 'int')
      .list()
      .withCheckers(param.listLength(param.valueAtMost(1200))),
  )
  expect((await check(args)).gaps).toEqual(['v: outside listLength'])
  expect((await check(args, { limits: { listItems: 2000 } })).gaps).toEqual([])
})

test('follows checkArgs, and fails where a later hook refuses a valid request', async () => {
  const authorize = (max) => async (request, reply) => {
    if (request.args.qty > max) return reply.code(403).send()
  }
  expect((await check(line, {}, { preHandler: [checkArgs, authorize(9)] })).gaps).toEqual([])
  const { report } = await check(line, {}, { preHandler: [checkArgs, authorize(8)] }).catch((error) => error)
  expect(names(report.failed)).toEqual(['qty: accepts "9" (valueAtMost)'])
})
