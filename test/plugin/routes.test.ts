import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import fastifyParam, { ParamError, param } from 'fastify-param'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { FORM, makeApp, serve } from '../support/app.js'

const amount = param.new('amount', 'uint16').withCheckers(param.valueLessThan(1000))
const args = param.set(amount)
const echo = (request) => request.args

function plainApp(options) {
  const app = Fastify(options)
  onTestFinished(() => app.close())
  return app
}

test('a refusal is problem+json that lists every failing parameter', async () => {
  const app = await makeApp({ help: false })
  const set = param.set(param.new('ident').withCheckers(param.charLengthAtMost(2)), amount, param.new('note'))
  const response = { 400: Type.Object({ other: Type.String() }) }
  app.post(
    '/orders/:ident',
    { schema: { args: set, response }, onRequest: async (_, reply) => void reply.header('vary', 'Origin') },
    echo,
  )
  const reply = await app.inject({
    method: 'POST',
    url: '/orders/abc?amount=1000',
    headers: FORM,
    payload: 'x=1',
  })
  expect(reply.headers).toMatchObject({
    'content-type': 'application/problem+json; charset=utf-8',
    'content-language': 'en',
    vary: 'Origin, Accept-Language',
  })
  expect(reply.json()).toEqual({
    title: 'Invalid parameters',
    status: 400,
    detail: 'ident must be at most 2 characters long; amount must be less than 1000; note is required',
    errors: [
      {
        param: 'ident',
        in: 'path',
        code: 'charLengthAtMost',
        message: 'ident must be at most 2 characters long',
      },
      { param: 'amount', in: 'query', code: 'valueLessThan', message: 'amount must be less than 1000' },
      { param: 'note', in: 'form', code: 'required', message: 'note is required' },
    ],
  })
})

test.each([
  ['/a/:v', '/a/x%20y+z?v=other', 'x y+z'],
  ['/a/:v(^\\d+).png', '/a/12.png', '12'],
  ['/a/:u-:v', '/a/1-2', '2'],
  ['/a/:v?', '/a', 'none'],
  ['/a::v', '/a:v?v=1', '1'],
])('the path of %s gives the value', async (url, path, v) => {
  const app = await makeApp()
  app.get(url, { schema: { args: param.set(param.new('v').withDefault('none')) } }, echo)
  expect((await app.inject(path)).json()).toEqual({ v })
})

test('a wildcard is the key *', async () => {
  const app = await makeApp()
  app.get('/files/*', { schema: { args: param.set({ path: param.new('*', 'pathname') }) } }, echo)
  expect((await app.inject('/files/a/b.txt')).json()).toEqual({ path: 'a/b.txt' })
  expect((await app.inject('/files/..%2Fx')).statusCode).toBe(400)
})

test.each([
  [param.set(param.new('id').from('path')), /"id".*GET \/x has no :id/],
  [param.set(param.new('id', 'file')), /"id".*GET \/x has no body/],
  [param.set(param.new('id').seeAlso('idd')), /"id".*seeAlso names "idd"/],
  [{ id: param.new('id') }, /wrap its parameters in param.set/],
])('a set that does not fit its route fails at start-up: %#', async (set, cause) => {
  const app = await makeApp()
  expect(() => app.get('/x', { schema: { args: set } }, echo)).toThrow(cause)
})

test.each([
  [{ stage: 'late' }, 'stage must be'],
  [{ limit: {} }, 'did you mean "limits"'],
  [{ limits: { key: 1 } }, 'did you mean "keys"'],
  [{ limits: { keys: 0 } }, 'from 1 up'],
  [{ limits: null }, 'limits must be an object'],
  [{ help: { onrequest() {} } }, 'did you mean "onRequest"'],
  [{ fallbackLanguage: 'xx' }, 'has no messages'],
])('a wrong option fails at start-up: %o', async (options, cause) => {
  await expect(makeApp(options)).rejects.toThrow(cause)
})

test('prefixes, encapsulation and HEAD', async () => {
  const app = await makeApp()
  app.register(
    async (shop) => {
      shop.get('/', { schema: { args: args.merge(param.set(param.new('shop', 'int'))) } }, echo)
    },
    { prefix: '/shops/:shop' },
  )
  expect((await app.inject('/shops/7?amount=1')).json()).toEqual({ amount: 1, shop: 7 })
  expect((await app.inject('/shops/7/?amount=x')).statusCode).toBe(400)
  const head = async (query) => (await app.inject({ method: 'HEAD', url: `/shops/7?${query}` })).statusCode
  expect([await head('amount=1'), await head('amount=x')]).toEqual([200, 400])
})

test('the nearest registration serves a route, once', async () => {
  const app = await makeApp({ help: false })
  let calls = 0
  const counted = param.set(amount.withCheckers(param.newChecker(() => void calls++)))
  app.register(async (inner) => {
    inner.register(fastifyParam, { errors: 'throw', help: false })
    inner.get('/inner', { schema: { args: counted } }, echo)
  })
  app.get('/outer', { schema: { args } }, echo)
  expect([(await app.inject('/inner?amount=1')).statusCode, calls]).toEqual([200, 1])
  expect((await app.inject('/inner')).json().code).toBe('FST_PARAM_INVALID')
  expect((await app.inject('/outer')).json().title).toBe('Invalid parameters')
})

describe('without await on register', () => {
  test('routes are checked, after their own hooks', async () => {
    const app = plainApp()
    app.register(fastifyParam)
    const preHandler = async (request, reply) => (request.headers.token ? undefined : reply.code(401).send())
    app.route({ method: ['GET', 'POST'], url: '/', schema: { args }, preHandler, handler: echo })
    const headers = { token: 't', ...FORM }
    expect((await app.inject('/')).statusCode).toBe(401)
    expect((await app.inject({ url: '/', headers })).statusCode).toBe(400)
    expect((await app.inject({ method: 'HEAD', url: '/', headers })).statusCode).toBe(400)
    expect((await app.inject({ method: 'POST', url: '/', headers, payload: 'amount=2' })).json()).toEqual({
      amount: 2,
    })
  })

  test('so are routes of a scope that was registered earlier', async () => {
    const app = plainApp()
    app.register(async (scope) => scope.get('/', { schema: { args } }, echo))
    app.register(fastifyParam)
    expect([(await app.inject('/')).statusCode, (await app.inject('/?amount=1')).json()]).toEqual([
      400,
      { amount: 1 },
    ])
  })

  test("a route outside the plugin's scope stops the start", async () => {
    const app = plainApp()
    app.register(async (scope) => scope.register(fastifyParam))
    app.get('/', { schema: { args } }, echo)
    await expect(app.ready()).rejects.toThrow('fastify-param is not registered in its scope')
  })
})

test("a guard that another plugin's onRoute adds still comes first", async () => {
  const app = await makeApp()
  app.addHook('onRoute', (options) => {
    options.preHandler = [options.preHandler ?? [], async (_, reply) => reply.code(401).send()].flat()
  })
  app.get('/', { schema: { args } }, echo)
  expect((await app.inject('/')).statusCode).toBe(401)
})

test('reading request.args too early says why, and stage mends it', async () => {
  const ask = async (options) => {
    const app = await makeApp(options)
    app.get('/', { schema: { args }, preHandler: async (request, reply) => reply.send(request.args) }, echo)
    return (await app.inject('/?amount=1')).json()
  }
  expect(await ask({})).toMatchObject({
    code: 'FST_PARAM_ARGS_NOT_READY',
    message: expect.stringContaining("stage: 'preValidation'"),
  })
  expect(await ask({ stage: 'preValidation' })).toEqual({ amount: 1 })
})

test("errors: 'throw' hands a ParamError to the error handler", async () => {
  const app = await makeApp({ errors: 'throw' })
  app.setErrorHandler((error, _, reply) =>
    reply.code(422).send([error instanceof ParamError, error.statusCode, error.validation[0].code]),
  )
  app.post('/', { schema: { args } }, echo)
  expect((await app.inject({ method: 'POST', url: '/' })).json()).toEqual([true, 400, 'required'])
  expect(
    (
      await app.inject({ method: 'POST', url: '/', headers: { 'content-type': 'text/csv' }, payload: 'a' })
    ).json(),
  ).toEqual([true, 415, 'type'])
})

test('attachValidation lets the handler answer, but gives it no unchecked values', async () => {
  const app = await makeApp()
  app.get(
    '/looks',
    { schema: { args }, attachValidation: true },
    (request) => request.validationError?.validation ?? request.args,
  )
  app.get('/ignores', { schema: { args }, attachValidation: true }, echo)
  expect((await app.inject('/looks')).json()).toMatchObject([{ code: 'required' }])
  expect((await app.inject('/looks?amount=1')).json()).toEqual({ amount: 1 })
  expect((await app.inject('/ignores')).json().message).toContain('request.validationError')
})

test("Fastify's own schemas work beside args, and their coercion does not reach us", async () => {
  const app = await makeApp()
  const schema = {
    args: param.set(param.new('id', 'int'), amount).strict(),
    params: Type.Object({ id: Type.Integer() }),
    body: Type.Object({ note: Type.String() }),
    response: { 200: Type.Object({ id: Type.Integer(), note: Type.String() }) },
  }
  app.post('/:id', { schema }, (request) => ({ ...request.args, ...request.body }))
  const post = (url, payload) => app.inject({ method: 'POST', url, payload })
  expect((await post('/1?amount=1', { note: 'n' })).json()).toEqual({ id: 1, note: 'n' })
  expect((await post('/1?amount=1', {})).json().code).toBe('FST_ERR_VALIDATION')
  expect((await post('/0x10?amount=1', { note: 'n' })).json().errors).toMatchObject([
    { param: 'id', code: 'type' },
  ])
})

test('headers and cookies are sources, and argSources says which gave what', async () => {
  const app = await makeApp()
  const set = param.set({
    trace: param.new('X-Trace', 'int').from('header'),
    theme: param.new('theme').from('query', 'cookie').withAliases('skin'),
    tags: param.new('x-tag').from('header').list({ separator: ',' }).withDefault([]),
  })
  app.get('/', { schema: { args: set } }, (request) => [request.args, request.argSources])
  expect(
    (
      await app.inject({
        url: '/?X-Trace=9',
        headers: { 'x-trace': '1', cookie: 'a=%E9; skin="caf%C3%A9+x"' },
      })
    ).json(),
  ).toEqual([
    { trace: 1, theme: 'café+x', tags: [] },
    {
      trace: { source: 'header', key: 'X-Trace' },
      theme: { source: 'cookie', key: 'skin' },
      tags: { source: 'default' },
    },
  ])
  const refused = await app.inject({ url: '/', headers: { cookie: 'theme=%E9; theme=b' } })
  expect(refused.json().errors).toMatchObject([
    { in: 'header', code: 'required' },
    { in: 'cookie', code: 'encoding' },
  ])
})

test('a value in both the query and the form must agree', async () => {
  const { send } = await serve({ amount })
  expect((await send({ url: '/?amount=1', headers: FORM, payload: 'amount=1' })).value).toEqual({ amount: 1 })
  expect((await send({ url: '/?amount=1', headers: FORM, payload: 'amount=2' })).errors).toMatchObject([
    { in: 'form', code: 'repeated' },
  ])
})

test('secrets stay out of the request log', async () => {
  const lines = []
  const app = plainApp({ logger: { stream: { write: (line) => lines.push(JSON.parse(line)) } } })
  app.register(fastifyParam)
  const token = param.new('token').withAliases('t').secret()
  app.get('/a', { schema: { args: param.set(token) } }, () => 'ok')
  app.get('/b/:token', { schema: { args: param.set(token) } }, () => 'ok')
  await app.inject('/a?x=1&%74oken=hunter2&t=hunter3')
  await app.inject('/b/hunter2?x=1')
  expect(lines.flatMap((line) => line.req?.url ?? [])).toEqual(['/a?x=1&%74oken=***&t=***', '/b/***?x=1'])
})

test.each([
  ['its whole schema', { schema: args }],
  ['its whole schema', { schema: amount }],
  ['args beside its schema', { args }],
  ['args beside its schema', { args, schema: { args: param.set(param.new('other')) } }],
  ['schema.arg', { schema: { arg: args } }],
  ['schema.querystring', { schema: { querystring: amount } }],
  [
    'a schema in schema.body.content',
    { schema: { body: { content: { 'application/json': { schema: args } } } } },
  ],
])('a set as %s is a start-up error, with or without the plugin', async (place, options) => {
  for (const app of [plainApp(), await makeApp()])
    expect(() => app.post('/a', options, echo)).toThrow(
      `POST /a has a set as ${place}; give it as schema.args`,
    )
})

test("a set in an extension or in config is the app's own", async () => {
  const app = await makeApp()
  app.get('/', { schema: { 'x-filter': args }, config: { args } }, () => 'served')
  expect((await app.inject('/')).body).toBe('served')
})

test.each([
  ['/tasks/:taskId', param.new('id'), true],
  ['/tasks/:id', param.new('task_id'), true],
  ['/tasks/:taskid', param.new('taskId'), true],
  ['/tasks/:taskId', param.new('taskId'), false],
  ['/tasks/:taskId', param.new('id').withAliases('taskId'), false],
  ['/tasks/:taskId', param.new('id').optional(), false],
  ['/tasks/:taskId', param.new('id').from('query'), false],
  ['/tasks/:taskId', param.new('userId'), false],
  ['/tasks/:taskId/notes/:id', param.new('id'), false],
  ['/:tenant/search', param.new('q'), false],
])('%s warns of an unread segment (%#)', async (url, spec, warns) => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  const app = await makeApp()
  await app.get(url, { schema: { args: param.set(spec) } }, echo).ready()
  const warning = [expect.stringContaining(`GET ${url} reads`), { code: 'FST_PARAM_UNREAD_SEGMENT' }]
  expect(warn.mock.calls).toEqual(warns ? [warning] : [])
})

test('a GET that Fastify was told has a body is read from it', async () => {
  const app = await makeApp()
  app.addHttpMethod('GET', { hasBody: true, overrideExisting: true })
  app.get('/', { schema: { args: param.set(amount.withDefault(1)) } }, echo)
  const get = (payload) => app.inject({ url: '/', payload })
  expect((await get({ amount: 5 })).json()).toEqual({ amount: 5 })
  expect((await get({ amount: 1000 })).statusCode).toBe(400)
  expect((await get()).json()).toEqual({ amount: 1 })
  expect((await app.inject({ method: 'HEAD', url: '/?amount=x' })).statusCode).toBe(400)
  expect((await app.inject('/help?format=text')).body).toContain('amount')
})
