import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { expect, test } from 'vitest'
import {
  descendants,
  hasOwnErrorHandler,
  lineage,
  methodsWithBody,
  onRouteHooksOf,
  parsersOf,
  requestHooksOf,
} from '../../src/plugin/internals.js'

// What src/plugin/internals.ts assumes of Fastify.

test('scopes inherit from their parents, which list them', async () => {
  const app = Fastify()
  let inner
  await app.register(async (scope) => {
    inner = scope
  })
  const same = (scopes) => scopes.map((scope) => [app, inner].indexOf(scope))
  expect([same(lineage(inner)), same(descendants(app))]).toEqual([
    [1, 0],
    [0, 1],
  ])
})

test("a scope has its own request hooks and its parent's, earlier or later", async () => {
  const [early, own, late] = [async () => {}, async () => {}, async () => {}]
  const app = Fastify().addHook('onRequest', early)
  let inner
  await app.register(async (scope) => {
    inner = scope.addHook('preValidation', own)
  })
  await app.addHook('preHandler', late).ready()
  expect([requestHooksOf(app), requestHooksOf(inner)]).toEqual([
    [early, late],
    [early, own, late],
  ])
})

test('an onRoute hook that is added by another runs for the same route', () => {
  const app = Fastify()
  const urls = []
  const last = ({ url }) => void urls.push(url)
  app.addHook('onRoute', () => void app.addHook('onRoute', last))
  app.post('/a', () => '')
  expect([urls, onRouteHooksOf(app).includes(last)]).toEqual([['/a'], true])
})

test("the parser table tells whose parser Fastify would run, '*' included", () => {
  const app = Fastify()
  expect([parsersOf(app).hasStockJson, parsersOf(app).choose('text/csv')]).toEqual([true, undefined])
  const [json, any] = [async () => {}, async () => {}]
  app.addContentTypeParser('application/json', { parseAs: 'buffer', bodyLimit: 7 }, json)
  app.addContentTypeParser('*', any)
  const { choose, types, hasStockJson } = parsersOf(app)
  expect([hasStockJson, types.includes(''), choose('text/csv').fn]).toEqual([false, true, any])
  expect(choose('application/json; charset=utf-8')).toMatchObject({
    fn: json,
    asBuffer: true,
    asString: false,
    bodyLimit: 7,
  })
})

test.each([
  'application/json; a="\\""',
  'application/json;a="b;c"',
  'Application/JSON',
  'application/json ;a=b',
])('the parser table agrees with Fastify on %s', async (header) => {
  const app = Fastify()
  app.addContentTypeParser('application/json', async () => 'json')
  app.addContentTypeParser('*', async () => 'any')
  app.post('/', (request) => request.body)
  const reply = await app.inject({
    method: 'POST',
    url: '/',
    headers: { 'content-type': header },
    payload: '1',
  })
  expect(await parsersOf(app).choose(header).fn()).toBe(reply.body)
})

test("the stock parser of text/plain is told from the app's", () => {
  const app = Fastify()
  expect(parsersOf(app).stockText).toMatchObject({ asString: true })
  app.addContentTypeParser('text/plain', { parseAs: 'string' }, async (_request, text) => text)
  expect(parsersOf(app).stockText).toBeUndefined()
  app.removeContentTypeParser('text/plain')
  expect(parsersOf(app).stockText).toBeUndefined()
})

test('the methods that have a body are known in every scope, and follow addHttpMethod', async () => {
  const app = Fastify()
  let methods
  await app.register(async (scope) => {
    methods = methodsWithBody(scope)
  })
  expect([methods.has('POST'), methods.has('GET')]).toEqual([true, false])
  app.addHttpMethod('GET', { hasBody: true, overrideExisting: true })
  expect(methods.has('GET')).toBe(true)
})

test("a route's error handler is known to be the stock one or not", async () => {
  const app = Fastify()
  const tell = (request) => hasOwnErrorHandler(request)
  app.get('/stock', tell)
  app.get('/route', { errorHandler() {} }, tell)
  app.register(async (scope) => scope.setErrorHandler(() => {}).get('/scope', tell))
  const replies = await Promise.all(['/stock', '/route', '/scope'].map((url) => app.inject(url)))
  expect(replies.map((reply) => reply.json())).toEqual([false, true, true])
})

test('a Fastify that is not as expected stops the start', async () => {
  const app = Fastify()
  const key = Object.getOwnPropertySymbols(app).find((one) => one.description === 'fastify.contentTypeParser')
  app[key].customParsers = {}
  app.register(fastifyParam)
  app.get('/', { schema: { args: param.set(param.new('n')) } }, () => '')
  await expect(app.ready()).rejects.toMatchObject({ code: 'FST_PARAM_BAD_FASTIFY' })
})
