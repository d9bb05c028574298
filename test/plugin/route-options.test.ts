import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import fastifyParam, { checkArgs, param } from 'fastify-param'
import { validatorCompiler } from 'fastify-type-provider-zod'
import { createInstance } from 'i18next'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { makeApp } from '../support/app.js'

const args = param.set(param.new('n', 'int'))
const echo = (request) => request.args

function plainApp(options) {
  const app = Fastify(options)
  onTestFinished(() => app.close())
  return app
}

describe.each(['before', 'after', 'after, without await'])('an onRoute hook added %s the plugin', (order) => {
  async function appWith(change, options) {
    const app = plainApp()
    if (order === 'before')
      app.addHook('onRoute', (route) => void (route.url.includes('help') || change(route)))
    if (order.endsWith('await')) app.register(fastifyParam)
    else await app.register(fastifyParam)
    if (order !== 'before')
      app.addHook('onRoute', (route) => void (route.url.includes('help') || change(route)))
    app.get('/x', options, (request) => [request.args, request.routeOptions.schema.args === args])
    return app
  }
  const setArgs = (route) => Object.assign(route, { schema: { ...route.schema, args } })

  test.each([
    ['adds args', setArgs, {}],
    ['swaps args', setArgs, { schema: { args: param.set(param.new('q').optional()) } }],
    [
      'overwrites preHandler',
      (route) => Object.assign(route, { preHandler: async () => {} }),
      { schema: { args } },
    ],
    [
      'takes checkArgs away',
      (route) => Object.assign(route, { preHandler: [] }),
      { schema: { args }, preHandler: checkArgs },
    ],
  ])('%s', async (_, change, options) => {
    const app = await appWith(change, options)
    expect([(await app.inject('/x?n=a')).statusCode, (await app.inject('/x?n=1')).json()]).toEqual([
      400,
      [{ n: 1 }, true],
    ])
  })

  test('changes the URL', async () => {
    const app = await appWith((route) => Object.assign(route, { url: `/:n${route.url}` }), {
      schema: { args },
    })
    expect((await app.inject('/1/x?n=2')).json()[0]).toEqual({ n: 1 })
  })
})

test.each([
  ...['querystring', 'body', 'params', 'headers'].map((part) => [
    { schema: { [part]: args } },
    `set as schema.${part}`,
  ]),
  [{ schema: { args: { n: param.new('n') } } }, 'param.set'],
  [{ preHandler: [checkArgs] }, 'lists checkArgs, but has no schema.args'],
  [{ schema: { args }, onRequest: checkArgs }, 'before its body is read'],
  [
    { schema: { args }, config: { param: { error: 'throw' } } },
    /config.param of POST \/.*did you mean "errors"/,
  ],
  [{ schema: { args }, config: { param: { limits: { keys: 0 } } } }, /config.param of POST \/: limits.keys/],
  [{ schema: { args }, config: { param: { bodyTypes: ['xml'] } } }, 'bodyTypes must list'],
])('a mistaken route stops the start, even without await: %#', async (options, cause) => {
  const start = async () => {
    const app = plainApp()
    app.register(fastifyParam)
    app.post('/', options, echo)
    await app.ready()
  }
  await expect(start()).rejects.toThrow(cause)
})

test("another library's schema.args is left alone outside the plugin's scope", async () => {
  const app = plainApp()
  app.register(async (scope) => scope.register(fastifyParam))
  app.get('/', { schema: { args: { theirs: true } } }, () => 'served')
  expect((await app.inject('/')).body).toBe('served')
})

describe('in an app made before the import, as with @fastify/autoload', () => {
  async function lateApp(isRouteFirst) {
    const app = plainApp()
    vi.resetModules()
    const late = await import('fastify-param')
    const route = async (scope) =>
      scope.get('/', { schema: { args: late.param.set(late.param.new('n')) } }, () => 'unchecked')
    const plugin = async (scope) => scope.register(late.default)
    for (const sibling of isRouteFirst ? [route, plugin] : [plugin, route]) app.register(sibling)
    return app
  }

  test('a later route in a sibling scope stops the start', async () => {
    await expect((await lateApp(false)).ready()).rejects.toThrow('not registered in its scope')
  })

  test('an earlier one answers 500', async () => {
    expect((await (await lateApp(true)).inject('/')).json()).toMatchObject({
      statusCode: 500,
      code: 'FST_PARAM_BAD_ROUTE',
    })
  })
})

test("config.param sets one route's options over the plugin's", async () => {
  const app = plainApp()
  await app.register(swagger, { openapi: {} })
  await app.register(fastifyParam, { limits: { listItems: 1 } })
  const list = param.set(param.new('n', 'int').list())
  const config = { param: { errors: 'throw', stage: 'preValidation', limits: { keys: 2 } } }
  app.get('/own', { schema: { args: list }, config, preHandler: async (request) => void request.args }, echo)
  app.get('/usual', { schema: { args: list } }, echo)
  const ask = async (url) => {
    const reply = await app.inject(url)
    return [reply.statusCode, reply.json().code]
  }
  expect([
    await ask('/own?n=1'),
    await ask('/own?n=1&a&b'),
    await ask('/own?n=1&n=2'),
    await ask('/usual?n=1&a&b'),
  ]).toEqual([
    [200, undefined],
    [400, 'FST_PARAM_INVALID'],
    [400, 'FST_PARAM_INVALID'],
    [200, undefined],
  ])
  const problemOf = (url) => app.swagger().paths[url].get.responses[400].content?.['application/problem+json']
  expect([problemOf('/own'), problemOf('/usual')]).toEqual([undefined, expect.anything()])
})

test.each(['preHandler', 'preValidation'])(
  'checkArgs runs where it is listed and only there, with stage %s',
  async (stage) => {
    const app = await makeApp({ stage })
    const wrap = (hook) => (request, reply, done) => hook(request, reply, done)
    app.addHook('onRoute', (route) => {
      route.preHandler = route.preHandler.map(wrap)
    })
    const steps = []
    const step = (name) => async () => void steps.push(name)
    const set = param.set(param.new('n', 'int').withCheckers(param.newChecker(step('lookup'))))
    const authorize = async (request) => void steps.push(request.args.n)
    app.get('/', { schema: { args: set }, preHandler: [step('authenticate'), checkArgs, authorize] }, echo)
    expect([(await app.inject('/?n=1')).statusCode, (await app.inject('/?n=a')).statusCode]).toEqual([
      200, 400,
    ])
    expect(steps).toEqual(['authenticate', 'lookup', 1, 'authenticate'])
  },
)

test("checkArgs among a scope's onRequest hooks does not lose a body in silence", async () => {
  const app = await makeApp()
  app.addHook('onRequest', checkArgs)
  app.post('/', { schema: { args: param.set(param.new('n', 'int').withDefault(1)) } }, echo)
  const reply = await app.inject({ method: 'POST', url: '/', payload: { n: 2 } })
  expect(reply.json()).toMatchObject({ statusCode: 500, code: 'FST_PARAM_BAD_ROUTE' })
})

describe('a nested registration', () => {
  async function nested(options) {
    const app = await makeApp({ fallbackLanguage: 'de', limits: { keys: 1 } })
    app.register(async (inner) => {
      inner.get('/inner', { schema: { args }, preHandler: async (request) => void request.args }, echo)
      inner.register(fastifyParam, { stage: 'preValidation', limits: { errors: 5 }, ...options })
    })
    return app
  }

  test.each([{}, { help: false }])(
    "inherits its parent's options and stays in its help: %j",
    async (options) => {
      const app = await nested(options)
      expect((await app.inject('/inner?n=1')).json()).toEqual({ n: 1 })
      const refused = await app.inject('/inner?n=1&a')
      expect(refused.headers).toMatchObject({
        'content-language': 'de',
        link: expect.stringMatching(/^<\/help\?/),
      })
      expect((await app.inject('/help?format=json')).body).toContain('/inner')
    },
  )

  async function guarded(stage, options, prefix = '') {
    const app = await makeApp()
    const inner = async (scope) => {
      await scope.register(fastifyParam, options)
      scope.get('/inner', { schema: { args } }, echo)
      scope.register(async (deeper) => {
        await deeper.register(fastifyParam)
        deeper.get('/deeper', { schema: { args } }, echo)
      })
      if (stage !== undefined) scope.addHook(stage, (_request, _reply, ...rest) => rest.at(-1)())
    }
    app.register(inner, { prefix })
    app.addHook('onRequest', async () => {})
    return app
  }
  const urlsIn = async (app, help) =>
    (await app.inject(`${help}?format=json`)).json().routes.map(({ url }) => url)

  test.each([
    ['onRequest', {}, false],
    ['preParsing', {}, false],
    ['preValidation', {}, false],
    ['preHandler', {}, false],
    ['onSend', {}, true],
    [undefined, {}, true],
    ['onRequest', { inParentHelp: true }, true],
    [undefined, { inParentHelp: false }, false],
  ])("behind the hook %s and with %j, shows in its parent's help: %s", async (stage, options, isShown) => {
    const app = await guarded(stage, options, '/admin')
    const urls = ['/admin/inner', '/admin/deeper']
    expect(await urlsIn(app, '/help')).toEqual(isShown ? urls : [])
    expect(await urlsIn(app, '/admin/help')).toEqual(urls)
  })

  test("behind a guard that an onRoute hook gives each route, stays out of its parent's help", async () => {
    const app = await makeApp()
    const inner = async (scope) => {
      const onRequest = async (_request, reply) => reply.code(401).send()
      scope.addHook('onRoute', (options) => void Object.assign(options, { onRequest }))
      await scope.register(fastifyParam)
      scope.get('/inner', { schema: { args } }, echo)
    }
    app.register(inner, { prefix: '/admin' })
    expect(await urlsIn(app, '/help')).toEqual([])
    expect((await app.inject('/admin/help')).statusCode).toBe(401)
  })

  test("with only its parent's onRoute hooks, shows in its parent's help", async () => {
    const app = await makeApp()
    app.addHook('onRoute', () => {})
    app.register(async (scope) => {
      await scope.register(fastifyParam)
      scope.get('/inner', { schema: { args } }, echo)
    })
    expect(await urlsIn(app, '/help')).toEqual(['/inner'])
  })

  test('links to no help that leaves its routes out', async () => {
    const refused = await (await guarded('onRequest', {})).inject('/inner?n=x')
    expect([refused.statusCode, refused.headers.link]).toEqual([400, undefined])
  })

  test("that guards its own help stays out of its parent's", async () => {
    const app = await nested({ help: { path: '/private', onRequest: async () => {} } })
    expect((await app.inject('/help?format=json')).body).not.toContain('/inner')
    expect((await app.inject('/private?format=json')).body).toContain('/inner')
  })
})

const object = { type: 'object', properties: { x: { type: 'string' } } }

test.each([
  ['Zod', { body: z.object({ x: z.string() }).refine(() => true) }, { validatorCompiler }],
  ['$ref', { body: { $ref: 'shared#' } }],
  ['allOf and a pointer', { body: { allOf: [{ $ref: '#/definitions/a' }], definitions: { a: object } } }],
  ['content', { body: { content: { 'application/json': { schema: object } } } }],
])('a strict set leaves alone the keys of a body schema in %s', async (_, schema, options) => {
  const app = await makeApp()
  app.post('/', { ...options, schema: { ...schema, args: args.strict() } }, echo)
  app.addSchema({ $id: 'shared', ...object })
  const post = async (payload) => (await app.inject({ method: 'POST', url: '/?n=1', payload })).json()
  expect(await post({ x: 'a' })).toEqual({ n: 1 })
  expect((await post({ x: 'a', y: 1 })).errors).toMatchObject([{ param: 'y', code: 'unknown' }])
})

test("an error handler that is set too late for a route does not unveil a lookup's error", async () => {
  const app = await makeApp()
  const lookup = param.newChecker(async () => {
    throw new Error('postgres://app:hunter2@db')
  })
  await app.register(async (scope) =>
    scope.get('/', { schema: { args: param.set(param.new('n').withCheckers(lookup)) } }, echo),
  )
  app.setErrorHandler((_error, _request, reply) => reply.code(500).send('own'))
  expect((await app.inject('/?n=1')).body).not.toContain('hunter2')
})

test.each([{ fallbackNS: 'common' }, { returnDetails: true }])(
  "an i18next with %j gives the app's words only for its keys",
  async (extra) => {
    const common = { title: 'My Shop', required: 'Required field', total: 'the $t(sum)', sum: 'total' }
    const i18next = createInstance()
    await i18next.init({ ns: ['common'], defaultNS: 'common', resources: { en: { common } }, ...extra })
    const app = await makeApp({ i18next })
    app.get('/', { schema: { args: param.set(param.new('n').withLabel('total')) } }, echo)
    expect((await app.inject('/')).json()).toMatchObject({
      title: 'Invalid parameters',
      detail: 'the total must be provided',
    })
  },
)
