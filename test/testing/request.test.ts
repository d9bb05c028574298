import { param } from 'fastify-param'
import { request } from 'fastify-param/testing'
import { describe, expect, test } from 'vitest'
import { makeApp } from '../support/app.js'

async function shop(options = {}) {
  const app = await makeApp(options)
  const calls = []
  const args = param.set({
    amount: param.new('amount', 'uint16').withCheckers(param.valueLessThan(1000)).optional(),
    note: param.new('note').optional(),
    day: param.new('day', 'datetime').optional(),
    tags: param.new('tag').list().optional(),
    trace: param.new('x-trace').from('header').list().optional(),
    agent: param.new('user-agent').from('header').optional(),
    theme: param.new('theme').from('cookie').optional(),
    upload: param.new('upload', 'file').optional(),
  })
  app.post('/orders', { schema: { args } }, async ({ args: { upload, ...rest }, headers }) => {
    calls.push(headers)
    return { ...rest, upload: upload && [upload.name, upload.type, await upload.text()] }
  })
  app.all('/echo', (request, reply) => reply.header('x-method', request.method).send(request.url))
  return { app, calls }
}

describe.each(['inject', 'a URL'])('over %s', (way) => {
  async function connect(options = {}) {
    const { app, calls } = await shop(options)
    return {
      calls,
      client: request(way === 'inject' ? app : await app.listen({ port: 0, host: '127.0.0.1' })),
    }
  }

  test.each([
    ['a record', { amount: 5, tag: ['a', 'b & c'], note: undefined }, { amount: 5, tags: ['a', 'b & c'] }],
    ['pairs', new URLSearchParams('tag=x&tag=%C3%A9'), { tags: ['x', 'é'] }],
    ['encoded text', 'note=a%2Bb', { note: 'a+b' }],
    ['a date', { day: new Date(0) }, { day: '1970-01-01T00:00:00.000Z' }],
  ])('sends %s as a query and as a form', async (_, fields, body) => {
    const { client } = await connect()
    await client.post('/orders').query(fields).expect(200, body)
    await client.post('/orders').form(fields).expect(200, body)
  })

  test('sends JSON, headers and cookies', async () => {
    const { client } = await connect()
    const reply = await client
      .post('/orders?note=n')
      .query({ tag: 't' })
      .json({ amount: 7 })
      .header('X-Trace', ['a', 'größe'])
      .header({ cookie: 'other=1' })
      .cookie('theme', 'dark; é')
    expect(reply.body).toEqual({ amount: 7, note: 'n', tags: ['t'], trace: ['a', 'größe'], theme: 'dark; é' })
  })

  test('sends a file beside fields whose line ends stay as they are', async () => {
    const { client } = await connect()
    await client
      .post('/orders')
      .form({ note: 'a\nb' })
      .attach('upload', 'x,y', { name: 'né "1".csv', type: 'text/csv' })
      .expect(200, { note: 'a\nb', upload: ['né "1".csv', 'text/csv', 'x,y'] })
    await client
      .post('/orders')
      .attach('upload', new File(['z'], 'z.txt', { type: 'text/plain' }))
      .expect(200, { upload: ['z.txt', 'text/plain', 'z'] })
  })

  test.each(['get', 'head', 'post', 'put', 'patch', 'delete', 'options'])('sends %s', async (method) => {
    const { client } = await connect()
    expect((await client[method]('/echo')).headers['x-method']).toBe(method.toUpperCase())
  })

  test('leaves a bad escape as it is written', async () => {
    const { client } = await connect()
    await client.post('/orders').query('note=caf%E9').expectError('note', 'encoding')
  })

  test('expects an error in a language', async () => {
    const { client } = await connect({ resources: { de: {} } })
    const reply = await client
      .post('/orders')
      .form({ amount: 1000 })
      .lang('de')
      .expect(400)
      .expect('Content-Language', 'de')
      .expectError('amount', 'valueLessThan', /1000/)
    expect(reply.errors).toMatchObject([{ param: 'amount', in: 'form' }])
  })

  test('prints the request and the reply, without credentials, when an expectation fails', async () => {
    const { client } = await connect()
    const error = await client
      .post('/orders')
      .form({ amount: 1000 })
      .header('authorization', 'Bearer s3cret')
      .expect(200)
      .catch((thrown) => thrown)
    expect(error.message).toContain('Expected the status 200, got 400\n\n> POST /orders\n')
    expect(error.message).toContain('> amount=1000\n\n< 400\n')
    expect(error.message).toContain('"code":"valueLessThan"')
    expect(error.message).not.toContain('s3cret')
    expect(error.stack).toContain('request.test.ts')
  })
})

test.each([
  [(sent) => sent.expectError('note'), 'Expected an error for "note", got valueLessThan for "amount"'],
  [(sent) => sent.expectError('amount', 'type'), 'Expected the error type for "amount"'],
  [(sent) => sent.expectError('amount', 'valueLessThan', 'too much'), "with the message 'too much'"],
  [(sent) => sent.expect(400, { ok: true }), 'Expected the body { ok: true }'],
  [(sent) => sent.expect(400, /welcome/), 'Expected the body /welcome/'],
  [(sent) => sent.expect('etag', /./), 'Expected the header etag to be /./, got none'],
])('says what was expected (%#)', async (expecting, message) => {
  const { app } = await shop()
  await expect(expecting(request(app).post('/orders').form({ amount: 1000 }))).rejects.toThrow(message)
})

test('expectError fails on a request that is accepted', async () => {
  const { app } = await shop()
  await expect(request(app).post('/orders').expectError('amount')).rejects.toThrow('got the status 200')
})

test("expectError reads an error handler's list of issues", async () => {
  const { app } = await shop({ errors: 'throw' })
  app.setErrorHandler(({ validation }, _, reply) => reply.code(422).send({ validation }))
  await request(app).post('/orders').form({ amount: 'x' }).expect(422).expectError('amount', 'type')
})

test('a request is sent once, and cannot be changed afterwards', async () => {
  const { app, calls } = await shop()
  const sent = request(app).post('/orders')
  expect(await sent).toBe(await sent)
  expect(calls).toHaveLength(1)
  expect(() => sent.expect(500)).toThrow('has been sent')
})

test('the path of a base URL comes first', async () => {
  const app = await makeApp()
  app.get('/v1/ping', () => 'pong')
  const address = await app.listen({ port: 0, host: '127.0.0.1' })
  await request(new URL('/v1/', address)).get('/ping').expect(200, 'pong')
})

test('misuse is named', async () => {
  const client = request((await shop()).app)
  expect(() => request('localhost:3000')).toThrow('takes a Fastify app, or an http(s) URL')
  expect(() => client.get('orders')).toThrow('starts with "/"')
  expect(() => client.post('/').json({}).form({})).toThrow('one body')
  expect(() => client.post('/').attach('f', 'x').json({})).toThrow('one body')
  expect(() => client.get('/').query({ f: new Blob([]) })).toThrow('cannot hold a file')
})
