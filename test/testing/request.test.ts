import { param } from 'fastify-param'
import { request } from 'fastify-param/testing'
import { describe, expect, test } from 'vitest'
import { makeApp, serve } from '../support/app.js'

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

describe('nested values', () => {
  const line = param.set(
    param.new('sku'),
    param.new('qty', 'uint64'),
    param.new('tags').list().optional(),
    param.new('note').nullable(),
  )
  const args = param.set(
    param.new('items', line).list(),
    param.new('limits', param.types.record('int')).optional(),
    param.new('ids', 'int').nullable().list().optional(),
  )
  const order = {
    items: [
      { sku: 'a & b', qty: 2n ** 64n - 1n, tags: ['x', 'y'], note: null },
      { sku: 'c', qty: 1n, tags: [], note: 'n' },
    ],
    limits: {},
    ids: [1, null],
  }

  test.each(['query', 'form', 'multipart', 'json'])('arrive as they were given to %s', async (method) => {
    const { app, seen } = await serve(args)
    await request(app).post('/')[method](order).expect(200)
    await request(app)
      .post('/')
      [method]({ ...order, limits: new Map([['a.b', 1]]) })
      .expect(200)
    expect(seen).toEqual([order, { ...order, limits: { 'a.b': 1 } }])
  })

  test('a file in a row makes the form multipart', async () => {
    const { app, seen } = await serve(
      param.set(param.new('rows', param.set(param.new('photo', 'file'))).list()),
    )
    await request(app)
      .post('/')
      .form({ rows: [{ photo: new File(['x'], 'x.png') }] })
      .expect(200)
    expect(seen[0].rows[0].photo.name).toBe('x.png')
    expect(() =>
      request(app)
        .post('/')
        .json({ rows: [{ photo: new Blob([]) }] }),
    ).toThrow('cannot hold a file')
  })

  test('expectError takes a name in any spelling, or a path', async () => {
    const { app } = await serve(args)
    const send = () =>
      request(app)
        .post('/')
        .json({ items: [order.items[0], { sku: 'c', note: null }], ids: [1, 'x'] })
    for (const name of ['items[1][qty]', 'items.1.qty', 'items[1].qty', ['items', 1, 'qty']])
      await send().expectError(name, 'required')
    await send().expectError('ids', 'type').expectError(['ids', 1], 'type')
    await expect(send().expectError(['items', 0, 'qty'])).rejects.toThrow(
      'Expected an error for "items[0][qty]"',
    )
    await expect(send().expectError('items')).rejects.toThrow('got required for "items[1][qty]"')
  })
})

test.each([
  ['string', 'größe', undefined, 'größe'],
  ['bytes', Uint8Array.of(0, 255), undefined, Uint8Array.of(0, 255)],
  ['json', '[1]', 'application/json', [1]],
  [
    'file',
    new File(['x'], "né's (1).csv", { type: 'text/csv' }),
    undefined,
    { name: "né's (1).csv", type: 'text/csv', size: 1 },
  ],
])('body sends the whole body of the type %s', async (type, content, mediaType, value) => {
  const app = await makeApp()
  const seen = []
  app.post('/', { schema: { args: param.set(param.new('v', type).from('body')) } }, ({ args }) =>
    seen.push(args.v),
  )
  await request(app).post('/').body(content, mediaType).expect(200)
  expect(type === 'bytes' ? [Uint8Array.from(seen[0])] : seen).toMatchObject([value])
})

describe("an app's own error format", () => {
  async function ownFormat() {
    const { app } = await shop({ errors: 'throw' })
    app.setErrorHandler(({ validation }, _, reply) => {
      const fields = validation.map(({ param, code }) => ({ at: [param], why: code }))
      return reply.code(422).send({ problem: { fields } })
    })
    return app
  }
  const readErrors = ({ body }) => body.problem.fields.map(({ at, why }) => ({ path: at, code: why }))

  test('is followed with readErrors', async () => {
    const client = request(await ownFormat(), { readErrors })
    const reply = await client.post('/orders').form({ amount: 'x' }).expectError('amount', 'type')
    expect(reply.errors).toEqual([{ param: 'amount', path: ['amount'], code: 'type', message: '' }])
    await expect(client.post('/orders').form({ amount: 'x' }).expectError('note')).rejects.toThrow(
      'got type for "amount"',
    )
    expect((await client.post('/orders')).errors).toEqual([])
  })

  test('a reply of another shape only matters where errors are expected', async () => {
    const client = request(await ownFormat(), { readErrors })
    await client.get('/nowhere').expect(404)
    await expect(client.get('/nowhere').expectError('amount')).rejects.toThrow(/readErrors failed.*< 404/s)
  })

  test('without the option, the failure names it', async () => {
    const app = await ownFormat()
    await expect(request(app).post('/orders').form({ amount: 'x' }).expectError('amount')).rejects.toThrow(
      'readErrors',
    )
    expect(() => request(app, { errors: readErrors })).toThrow('no option "errors"')
  })
})
