import { once } from 'node:events'
import { connect } from 'node:http2'
import { text } from 'node:stream/consumers'
import Fastify from 'fastify'
import { param } from 'fastify-param'
import { request } from 'undici'
import { expect, onTestFinished, test, vi } from 'vitest'
import { FORM, makeApp, serve, withRouter } from '../support/app.js'

// What the plugin assumes of Fastify and Node.

const specs = { v: param.new('v') }

test('HTTP/2: a body without a length, no body, raw bytes in the query, and a client that leaves', async () => {
  let entered
  const hang = param.newChecker(async (_, { signal }) => {
    entered(signal)
    await once(signal, 'abort')
  })
  const { listen, seen } = await serve(
    { ...specs, hang: param.new('hang').withCheckers(hang).optional() },
    {},
    { http2: true },
  )
  const client = connect(await listen())
  onTestFinished(() => client.destroy())
  const post = async (path, headers, body) => {
    const stream = client.request({ ':method': 'POST', ':path': path, ...headers }).end(body)
    const [reply] = await once(stream, 'response')
    await text(stream)
    return reply[':status']
  }
  const statuses = [
    await post('/', FORM, 'v=1'),
    await post('/?v=2', {}),
    await post(Buffer.from('/?v=é').toString('latin1'), {}),
    await post('/', {}, 'x'),
  ]
  expect([statuses, seen.map((args) => args.v)]).toEqual([
    [200, 200, 200, 415],
    ['1', '2', 'é'],
  ])

  const inside = new Promise((resolve) => {
    entered = resolve
  })
  const leaving = client.request({ ':path': '/?v=1&hang=1' })
  const signal = await inside
  leaving.close(8)
  await once(signal, 'abort')
  expect(seen).toHaveLength(3)
})

test('rewriteUrl decides what the query is', async () => {
  const { app, seen } = await serve(specs, {}, { rewriteUrl: (raw) => `/?v=${raw.url.slice(1)}` })
  await app.inject('/abc')
  expect(seen).toEqual([{ v: 'abc' }])
})

test('useSemicolonDelimiter starts the query at a semicolon', async () => {
  const { app, seen } = await serve(specs, {}, withRouter({ useSemicolonDelimiter: true }))
  await app.inject('/;v=a;b?c')
  expect(seen).toEqual([{ v: 'a;b?c' }])
})

test('repeated header lines are repeats, and header bytes are UTF-8', async () => {
  const { listen, seen } = await serve({
    one: param.new('x-one').from('header'),
    many: param.new('x-many').from('header').list().optional(),
  })
  const url = await listen()
  const ask = async (...headers) => (await (await request(url, { headers })).body.json()).errors?.[0].code
  expect(
    await ask('x-one', Buffer.from('é, ü').toString('latin1'), 'x-many', 'a, b', 'x-many', 'c'),
  ).toBeUndefined()
  expect(seen).toEqual([{ one: 'é, ü', many: ['a, b', 'c'] }])
  expect([await ask('x-one', 'a', 'x-one', 'b'), await ask('x-one', '\xe9')]).toEqual([
    'repeated',
    'encoding',
  ])
})

test('in an app made before the import, later routes work and earlier ones refuse to serve', async () => {
  const app = Fastify()
  onTestFinished(() => app.close())
  vi.resetModules()
  const late = await import('fastify-param')
  const options = { schema: { args: late.param.set(late.param.new('v')) } }
  app.get('/early', options, () => 'unchecked')
  await app.register(late.default)
  app.get('/later', options, (request) => request.args)
  expect((await app.inject('/early?v=1')).json().message).toContain('await app.register(fastifyParam)')
  expect([(await app.inject('/later?v=1')).json(), (await app.inject('/later')).statusCode]).toEqual([
    { v: '1' },
    400,
  ])
})

test.each(['PUT', 'PATCH', 'DELETE', 'QUERY'])('%s carries a form too', async (method) => {
  const app = await makeApp()
  if (!app.supportedMethods.includes(method)) app.addHttpMethod(method, { hasBody: true })
  app.route({
    method,
    url: '/',
    schema: { args: param.set(specs) },
    handler: (request) => [request.method, request.args.v],
  })
  expect((await app.inject({ method, url: '/', headers: FORM, payload: 'v=a' })).json()).toEqual([
    method,
    'a',
  ])
})
