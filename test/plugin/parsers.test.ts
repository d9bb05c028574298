import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import fc from 'fast-check'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { describe, expect, onTestFinished, test } from 'vitest'
import { FORM, JSON_BODY, makeApp } from '../support/app.js'
import { SEEDED } from '../support/arbitraries.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'

const args = param.set(param.new('v').optional())
const echo = (request) => ({ args: request.args, body: request.body })
const post = (app, headers, payload, url = '/') => app.inject({ method: 'POST', url, headers, payload })

describe("args never lets through what the app's parser or schema.body refuses", () => {
  const parsers = fc.uniqueArray(
    fc.record({
      type: fc.constantFrom(
        ...['application/json', 'application/json; v=2', 'application/x+json', 'text/plain', '*'],
        ...[FORM['content-type'], 'multipart/form-data', /^application\/.*json/, /^multipart\//],
      ),
      parseAs: fc.constantFrom('string', 'buffer', undefined),
      bodyLimit: fc.constantFrom(undefined, 20),
    }),
    { selector: ({ type }) => String(type), maxLength: 3 },
  )
  const object = { type: 'object', required: ['v'], properties: { v: { enum: ['good'] } } }
  const apps = fc.record({
    parsers,
    removeStock: fc.boolean(),
    body: fc.constantFrom(undefined, object, { content: { 'application/json': { schema: object } } }),
    bodyTypes: fc.constantFrom(undefined, ['json'], ['text', 'multipart', 'urlencoded']),
    pluginFirst: fc.boolean(),
  })
  const value = fc.constantFrom('good', 'bad', 'good, but far too long for some')
  const json = fc
    .tuple(value, fc.constantFrom('', ',"constructor":1', ',"__proto__":{}', ',"\\u005f_proto__":1'))
    .map(([v, more]) => `{"v":"${v}"${more}}`)
  const jsonType = fc.constantFrom(
    ...['application/json', 'Application/JSON', 'application/json; charset=utf-8', 'application/json; v=2'],
    ...['application/json; v=2; w=3', 'application/json;a="\\""', 'application/json x', 'application/x+json'],
    ...['text/plain', undefined],
  )
  const odd = fc.oneof(
    fc.constantFrom('', '[]', '{'),
    json.map((text) => Buffer.from(`\ufeff${text}`, 'utf16le')),
  )
  const requests = fc.record({
    sent: fc.oneof(
      { arbitrary: fc.tuple(jsonType, json), weight: 3 },
      fc.tuple(jsonType, odd),
      fc.tuple(
        fc.constant(FORM['content-type']),
        fc.oneof(
          value.map((v) => `v=${v}`),
          odd,
        ),
      ),
      fc.tuple(
        fc.constant(MULTIPART['content-type']),
        value.map((v) => multipartBody(['name="v"', v])),
      ),
    ),
    isChunked: fc.boolean(),
  })

  test('for any parsers and any body', { timeout: 120_000 }, async () => {
    const counts = { refused: 0, passed: 0 }
    const property = fc.asyncProperty(
      apps,
      fc.array(requests, { minLength: 12, maxLength: 12 }),
      async (setup, all) => {
        const app = Fastify()
        let seen
        if (setup.pluginFirst) await app.register(fastifyParam, { help: false })
        if (setup.removeStock) app.removeAllContentTypeParsers()
        for (const { type, ...options } of setup.parsers) {
          app.addContentTypeParser(type, options, async (_request, body) => {
            const text = String(options.parseAs ? body : await buffer(body))
            seen.push([String(type), text])
            if (!text.includes('good')) throw Object.assign(new Error('refused'), { statusCode: 401 })
            return { v: text.includes('long') ? 'long' : 'good' }
          })
        }
        if (!setup.pluginFirst) await app.register(fastifyParam, { help: false })
        const schema = setup.body ? { body: setup.body } : {}
        app.post(
          '/',
          { schema: { ...schema, args }, config: { param: { bodyTypes: setup.bodyTypes } } },
          () => '',
        )
        app.post('/plain', { schema }, () => '')

        for (const { sent, isChunked } of all) {
          const [type, payload] = sent
          const send = async (url) => {
            seen = []
            const headers = {
              ...(type && { 'content-type': type }),
              ...(isChunked && { 'transfer-encoding': 'chunked' }),
            }
            const reply = await post(
              app,
              headers,
              isChunked ? Readable.from([Buffer.from(payload)]) : payload,
              url,
            )
            return { status: reply.statusCode, seen }
          }
          const [plain, ours] = [await send('/plain'), await send('/')]
          const isAppsRefusal = [401, 413].includes(plain.status) || (setup.body && plain.status !== 200)
          expect(ours.status).toBeLessThan(500)
          if (isAppsRefusal) expect(ours.status).toBeGreaterThanOrEqual(400)
          if (ours.status === 200) expect(ours.seen).toEqual(plain.seen)
          counts.refused += Number(Boolean(isAppsRefusal))
          counts.passed += Number(ours.status === 200)
        }
        await app.close()
      },
    )
    await fc.assert(property, { ...SEEDED, numRuns: 120 })
    expect(Math.min(counts.refused, counts.passed)).toBeGreaterThan(100)
  })
})

test.each([
  ['error', '{"v":"a"}'],
  ['remove', '{"v":"a"}'],
  ['ignore', '{"__proto__":{"x":1},"constructor":{"prototype":1},"v":"a"}'],
])('with poisoning set to %s, request.body is %s', async (action, body) => {
  const app = await makeApp({}, { onProtoPoisoning: action, onConstructorPoisoning: action })
  app.post('/', { schema: { args } }, (request) => JSON.stringify(request.body))
  const sent = '{"\\u005f_proto__":{"x":1},"c\\u006fnstructor":{"prototype":1},"v":"a"}'
  expect((await post(app, JSON_BODY, sent)).body).toBe(body)
})

test.each([
  [['json'], JSON_BODY, '{"v":"a"}', 200],
  [['json'], FORM, 'v=a', 415],
  [['json'], MULTIPART, multipartBody(['name="v"', 'a']), 415],
  [['json'], { 'content-type': 'text/plain' }, '{"v":"a"}', 415],
  [['text'], { 'content-type': 'text/plain;charset=UTF-8' }, '{"v":"a"}', 200],
  [['text'], JSON_BODY, '{"v":"a"}', 415],
  [['urlencoded'], FORM, 'v=a', 200],
])('bodyTypes %j with %j', async (bodyTypes, headers, payload, status) => {
  const app = await makeApp()
  app.post('/', { schema: { args }, config: { param: { bodyTypes } } }, (request) => request.args)
  const reply = await post(app, headers, payload)
  expect([reply.statusCode, reply.json().v]).toEqual([status, status === 200 ? 'a' : undefined])
})

test.each([
  ['*', 415],
  [/^application\//, 415],
  [/^application\/.+\+json$/, 200],
])("beside the app's JSON parser and one for %s, a +json type gets %i", async (type, status) => {
  const app = await makeApp()
  const unsigned = async () => Promise.reject(Object.assign(new Error('unsigned'), { statusCode: 401 }))
  app.addContentTypeParser('application/json', { parseAs: 'string' }, unsigned)
  app.addContentTypeParser(type, { parseAs: 'buffer' }, async (_request, bytes) => bytes)
  app.post('/', { schema: { args } }, echo)
  const send = async (name) => (await post(app, { 'content-type': name }, '{"v":"a"}')).statusCode
  expect([await send('application/json'), await send('application/x+json')]).toEqual([401, status])
  expect([401, 415]).toContain(await send('application/json; a="\\""'))
})

test("the limit is the route's, also from onRoute, else that of the app's parser", async () => {
  const app = await makeApp()
  await app.register(formbody, { bodyLimit: 5e6 })
  app.addHook('onRoute', (options) => {
    if (options.url === '/small') options.bodyLimit = 10
  })
  for (const url of ['/', '/small']) app.post(url, { schema: { args } }, () => '')
  expect((await post(app, FORM, `x=${'a'.repeat(2e6)}`)).statusCode).toBe(200)
  expect((await post(app, FORM, 'x=aaaaaaaaaaaa', '/small')).json().errors).toMatchObject([{ code: 'limit' }])
})

test.each([undefined, 'keyValues'])(
  'beside @fastify/multipart with attachFieldsToBody: %s',
  async (attachFieldsToBody) => {
    const app = await makeApp()
    await app.register(multipart, { attachFieldsToBody })
    const set = args.merge(param.set(param.new('f', 'file')))
    let early
    const preHandler = async (request) => {
      early = [request.isMultipart(), request.body.v]
    }
    app.post('/', { schema: { args: set }, preHandler }, async ({ args }) => [args.v, await args.f.text()])
    const content = 'abcdefg'.repeat(100_000)
    const body = multipartBody(['name="f"; filename="a"', content], ['name="v"', 'a'])
    const reply = await fetch(await app.listen({ host: '127.0.0.1', port: 0 }), {
      method: 'POST',
      headers: MULTIPART,
      body,
    })
    expect([await reply.json(), early]).toEqual([
      ['a', content],
      [true, 'a'],
    ])
  },
)

describe('a host that has read the body', () => {
  async function ask(keep, withParser) {
    const app = await makeApp()
    if (withParser)
      app.addContentTypeParser('application/json', {}, (_request, payload, done) => done(null, payload.body))
    app.post('/', { schema: { args: param.set(param.new('n', 'int64')) } }, (request) => `${request.args.n}`)
    await app.ready()
    const host = createServer(async (request, response) => {
      app.server.emit('request', Object.assign(request, keep(await buffer(request))), response)
    }).listen(0, '127.0.0.1')
    await once(host, 'listening')
    onTestFinished(() => void host.close().closeAllConnections())
    const url = `http://127.0.0.1:${host.address().port}`
    const send = async (body) => {
      const reply = await fetch(url, { method: 'POST', headers: JSON_BODY, body })
      return reply.ok ? reply.text() : reply.status
    }
    return [await send('{"n":1}'), await send('{"n":9007199254740993}')]
  }

  test.each([
    ['its value', (bytes) => ({ body: JSON.parse(bytes) }), true, ['1', 400]],
    [
      'its value and bytes',
      (rawBody) => ({ rawBody, body: JSON.parse(rawBody) }),
      true,
      ['1', '9007199254740993'],
    ],
    ['its bytes, for the stock parser', (rawBody) => ({ rawBody }), false, ['1', '9007199254740993']],
    ['nothing', () => ({}), false, [500, 500]],
  ])('and kept %s', async (_, keep, withParser, expected) => {
    expect(await ask(keep, withParser)).toEqual(expected)
  })
})

test.each([
  [JSON_BODY, '{"v":"a"}'],
  [FORM, 'v=a'],
  [MULTIPART, multipartBody(['name="v"', 'a'])],
])('the asynchronous context, headers and method last through the reading of %j', async (headers, text) => {
  const storage = new AsyncLocalStorage()
  const app = await makeApp()
  app.addHook('onRequest', (request, _reply, done) => {
    Object.freeze(request.raw.headers)
    storage.run('kept', done)
  })
  app.post('/', { schema: { args } }, (request) => [request.args.v, storage.getStore()])
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  for (const body of [text, Readable.from([Buffer.from(text)])])
    expect(await (await fetch(url, { method: 'POST', headers, body, duplex: 'half' })).json()).toEqual([
      'a',
      'kept',
    ])
})

test('OPTIONS with a Content-Type and no body is read from its query', async () => {
  const app = await makeApp()
  app.options('/', { schema: { args } }, (request) => request.args)
  expect((await app.inject({ method: 'OPTIONS', url: '/?v=a', headers: FORM })).json()).toEqual({ v: 'a' })
})

test('other routes and unknown URLs answer as without the plugin', async () => {
  const answers = async (app) => {
    app.post('/plain', { bodyLimit: 20 }, (request) => ({ body: request.body }))
    const all = []
    for (const url of ['/plain', '/nowhere'])
      for (const headers of [JSON_BODY, FORM, { 'content-type': 'text/plain' }, {}])
        for (const payload of ['', '{"a":"é"}', '\ufeff[1]', '{', `"${'a'.repeat(30)}"`]) {
          const { statusCode, body } = await post(app, headers, payload, url)
          all.push([url, headers, payload, statusCode, body])
        }
    return all
  }
  const app = await makeApp()
  app.post('/', { schema: { args } }, echo)
  expect(await answers(app)).toEqual(await answers(Fastify()))
})
