import swagger from '@fastify/swagger'
import { Ajv } from 'ajv'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import qs from 'qs'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { makeApp } from '../support/app.js'

const args = param.set(param.new('n', 'int'))
const handler = () => ''
const resources = { de: { greeting: 'Hallo' } }

async function shop(options = {}, fastifyOptions = {}) {
  const app = await makeApp({ resources, ...options }, fastifyOptions)
  app.route({ method: ['GET', 'POST'], url: '/a', schema: { args }, handler })
  app.head('/b/:id', { schema: { args } }, handler)
  app.get('/b/:id', { schema: { args } }, handler)
  app.get('/hidden', { schema: { args, hide: true } }, handler)
  app.get('/plain', handler)
  return app
}

/** An app whose plugin and routes are under a prefix. */
function under(prefix, declare, options = {}) {
  const app = Fastify()
  onTestFinished(() => app.close())
  const scoped = async (scope) => {
    await scope.register(fastifyParam, options)
    declare(scope)
  }
  return app.register(scoped, { prefix })
}

const listed = (reply) => reply.json().routes.map(({ method, url }) => `${method} ${url}`)
const ALL = ['GET /a', 'POST /a', 'HEAD /b/:id', 'GET /b/:id']

test.each([
  ['', ALL],
  ['route=&method=&other=1', ALL],
  ['route=/b/:id', ['HEAD /b/:id', 'GET /b/:id']],
  ['method=post', ['POST /a']],
  ['route=%2Fa&method=Get&method=POST', ['GET /a']],
  ['route=/hidden', []],
  ['route=/b/1', []],
  ['route=%E9', []],
  ['method=brew', []],
])('/help?%s', async (query, routes) => {
  const reply = await (await shop()).inject(`/help?${query}`)
  expect([reply.statusCode, listed(reply)]).toEqual([200, routes])
})

test.each([
  [undefined, '', 'application/json'],
  ['*/*', '', 'application/json'],
  ['image/png', '', 'application/json'],
  ['application/json, text/plain, */*', '', 'application/json'],
  ['text/html,application/xhtml+xml,*/*;q=0.8', '', 'text/html'],
  ['text/html;q=0.5, text/plain; charset=UTF-8', '', 'text/plain'],
  ['text/html', 'format=json', 'application/json'],
  ['application/json', 'format=text', 'text/plain'],
  [undefined, 'format=html', 'text/html'],
  [undefined, 'asset=page.js', 'text/javascript'],
  [undefined, 'asset=page.css', 'text/css'],
])('Accept %s with ?%s gives %s', async (accept, query, type) => {
  const reply = await (await shop()).inject({ url: `/help?${query}`, headers: accept ? { accept } : {} })
  expect(reply.headers['content-type']).toBe(`${type}; charset=utf-8`)
})

test.each([
  ['', 'de-AT', 'de'],
  ['lang=en', 'de', 'en'],
  ['lang=DE_ch', 'en', 'de'],
  ['lang=tlh', 'de', 'de'],
  ['lang=__proto__', 'tlh', 'en'],
])('?%s with Accept-Language %s is in %s', async (query, header, language) => {
  const reply = await (await shop()).inject({ url: `/help?${query}`, headers: { 'accept-language': header } })
  expect(reply.json().language).toBe(language)
  expect(reply.headers).toMatchObject({ 'content-language': language, vary: 'Accept, Accept-Language' })
})

test.each(['reply', 'throw'])('an unknown format is refused, with errors: %s', async (errors) => {
  const reply = await (await shop({ errors })).inject('/help?format=xml')
  expect(reply.statusCode).toBe(400)
  expect(reply.body).toContain('format must be json, html, or text')
})

test('the published schema describes the JSON', async () => {
  const app = await shop()
  const fits = new Ajv().compile((await app.inject('/help?asset=schema.json')).json())
  expect(fits((await app.inject('/help')).json())).toBe(true)
  expect(fits({ language: 'en', routes: [{ method: 'GET' }] })).toBe(false)
})

describe('caching', () => {
  test('an ETag stands for one format, language and filter', async () => {
    const app = await shop()
    const queries = ['', 'lang=de', 'format=text', 'format=html', 'method=GET', 'asset=page.js']
    const etags = await Promise.all(
      queries.map(async (query) => (await app.inject(`/help?${query}`)).headers.etag),
    )
    expect(new Set(etags).size).toBe(queries.length)
    const again = (tags) => app.inject({ url: '/help', headers: { 'if-none-match': tags } })
    const fresh = await again(`"other", W/${etags[0]}`)
    expect([fresh.statusCode, fresh.body]).toEqual([304, ''])
    expect(fresh.headers).toMatchObject({ etag: etags[0], vary: 'Accept, Accept-Language' })
    expect((await again(etags[1])).statusCode).toBe(200)
  })

  test('a language is worded once', async () => {
    const read = vi.fn(() => 'Summary')
    const app = await makeApp()
    app.get(
      '/',
      { schema: { args, summary: Object.defineProperty({}, 'en', { get: read, enumerable: true }) } },
      handler,
    )
    await app.inject('/help')
    expect(read).toHaveBeenCalled()
    read.mockClear()
    for (const query of ['', 'format=html', 'format=text&route=/']) await app.inject(`/help?${query}`)
    expect(read).not.toHaveBeenCalled()
  })

  test('filters that match nothing share one answer, which repeats none of them', async () => {
    const app = await shop()
    const first = await app.inject('/help?format=html&route=<made-up>')
    const second = await app.inject('/help?format=html&route=/a&method=made-up')
    expect(first.body).toBe(second.body)
    expect(first.body).toContain('role="status">No routes found.')
  })
})

describe('a large app', () => {
  async function largeApp(count, summary = 'Summary') {
    const app = await makeApp()
    for (let n = 0; n < count; n++) app.get(`/r${n}`, { schema: { args, summary } }, handler)
    return app
  }
  const formsIn = async (app, query) =>
    (await app.inject(`/help?format=html&${query}`)).body.split('<form').length - 1

  test('has an index in place of the page, and every route in the other formats', async () => {
    expect(await formsIn(await largeApp(50), '')).toBe(50)
    const app = await largeApp(51)
    expect(await Promise.all(['', 'method=GET', 'route=/r7'].map((query) => formsIn(app, query)))).toEqual([
      0, 0, 1,
    ])
    expect(listed(await app.inject('/help'))).toHaveLength(51)
    expect((await app.inject('/help?format=text')).body.match(/^GET/gm)).toHaveLength(51)
  })

  test.each(['json', 'text', 'html'])(
    'lets other work run while it writes %s, and writes it once',
    async (format) => {
      const events = []
      const slowly = () => {
        events.push('route')
        setImmediate(() => events.push('turn'))
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20)
        return 'Summary'
      }
      const app = await largeApp(3, Object.defineProperty({}, 'en', { get: slowly, enumerable: true }))
      await app.inject('/help?route=/none')
      await new Promise(setImmediate)
      events.length = 0
      const [first, second] = await Promise.all([1, 2].map(() => app.inject(`/help?format=${format}`)))
      expect(events).toEqual(['route', 'turn', 'route', 'turn', 'route', 'turn'])
      expect(first.body).toBe(second.body)
    },
  )
})

describe('options', () => {
  test('help: false leaves no route and no Link', async () => {
    const app = await shop({ help: false })
    expect((await app.inject('/help')).statusCode).toBe(404)
    expect((await app.inject('/a')).headers.link).toBeUndefined()
  })

  test.each(['', 'format=html', 'format=xml', 'asset=page.js', 'asset=page.css', 'asset=schema.json'])(
    'a guard covers ?%s',
    async (query) => {
      const onRequest = async (request, reply) =>
        request.headers.authorization ? undefined : reply.code(401).send()
      const app = await shop({ help: { path: '/docs', onRequest } })
      const url = `/docs?${query}`
      expect((await app.inject(url)).statusCode).toBe(401)
      expect((await app.inject({ method: 'HEAD', url })).statusCode).toBe(401)
      const passed = await app.inject({ url, headers: { authorization: 'yes' } })
      expect(passed.statusCode).toBe(query === 'format=xml' ? 400 : 200)
    },
  )

  test('a path that is taken says what to do', async () => {
    const app = Fastify().get('/help', handler).register(fastifyParam)
    await expect(app.ready()).rejects.toThrow('GET /help is already a route; set help.path')
  })
})

describe('beside the rest of an app', () => {
  test('its own compilers and query parser', async () => {
    const app = await shop({}, { routerOptions: { querystringParser: qs.parse } })
    const compiler = vi.fn()
    app.setValidatorCompiler(compiler).setSerializerCompiler(compiler)
    expect(listed(await app.inject('/help?method=post&route[x]=1&lang[]=de'))).toEqual(['POST /a'])
    expect(compiler).not.toHaveBeenCalled()
  })

  test('swagger does not list it', async () => {
    const app = Fastify()
    await app.register(swagger, { openapi: {} })
    await app.register(fastifyParam)
    await app.get('/plain', handler).ready()
    expect(Object.keys(app.swagger().paths)).toEqual(['/plain'])
  })

  test('routes declared before the plugin has loaded are listed', async () => {
    const app = Fastify()
    app.register(fastifyParam)
    app.get('/early', { schema: { args } }, handler)
    expect(listed(await app.inject('/help'))).toEqual(['GET /early'])
  })

  test('an onRoute hook can hide a route', async () => {
    const app = await makeApp()
    app.addHook('onRoute', (route) => {
      route.schema = { ...route.schema, hide: true }
    })
    app.get('/', { schema: { args } }, handler)
    expect(listed(await app.inject('/help'))).toEqual([])
  })
})

describe('the Link header of a refusal', () => {
  test.each([
    ['GET', '/b/1', '</help?route=%2Fb%2F%3Aid&method=GET>; rel="help"'],
    ['HEAD', '/b/1', '</help?route=%2Fb%2F%3Aid&method=HEAD>; rel="help"'],
    ['POST', '/a', '</help?route=%2Fa>; rel="help"'],
    ['HEAD', '/a', '</help?route=%2Fa&method=GET>; rel="help"'],
    ['GET', '/hidden', undefined],
  ])('%s %s', async (method, url, link) => {
    const reply = await (await shop()).inject({ method, url })
    expect([reply.statusCode, reply.headers.link]).toEqual([400, link])
  })

  test.each([
    ['/v1', '/x', '/v1/x', '/v1/help'],
    ['/v1/', '/x', '/v1/x', '/v1/help'],
    ['/v1', '/', '/v1/', '/v1/help'],
    ['/商店', '/a>b, "c"/:id(^\\d+)', encodeURI('/商店/a>b, "c"/1'), '/%E5%95%86%E5%BA%97/help'],
    ['/v1', '/a::b&c+d/*', '/v1/a:b&c+d/e', '/v1/help'],
    ['/:tenant', '/x', '/a%3E%0D%0Ab/x', '/a%3E%0D%0Ab/help'],
  ])('under %s, %s leads to its own help', async (prefix, pattern, url, helpPath) => {
    const app = under(prefix, (scope) => {
      scope.get(pattern, { schema: { args, summary: 'this' } }, handler)
      scope.get('/other', { schema: { args } }, handler)
    })
    const { link } = (await app.inject(url)).headers
    const [, target, path] = /^<(([\w/%]+)\?[\w%&=+*.-]+)>; rel="help"$/.exec(link) ?? []
    expect(path).toBe(helpPath)
    expect((await app.inject(target)).json().routes).toMatchObject([{ summary: 'this' }])
  })

  test.each([
    ['empty', args, '//x'],
    ['secret', args.merge(param.set(param.new('tenant').secret())), '/private/x'],
    [
      'partly secret',
      args.merge(param.set(param.new('tenant', param.set(param.new('key').secret())))),
      '/private/x',
    ],
  ])('is left out where a segment of the prefix is %s', async (_, set, url) => {
    const app = under('/:tenant', (scope) => scope.get('/x', { schema: { args: set } }, handler))
    const reply = await app.inject({ url: `http://localhost${url}` })
    expect([reply.statusCode, reply.headers.link]).toEqual([400, undefined])
  })
})

describe('an onReady hook that asks for the OpenAPI document gets all of it', () => {
  const declare = async (scope) => {
    await scope.register(fastifyParam)
    scope.get('/a', { schema: { args }, exposeHeadRoute: false }, handler)
  }
  const ask = (app, seen) => app.addHook('onReady', async () => void seen.push(app.swagger()))

  test.each([
    [
      'before the plugin',
      async (app, seen) => {
        await app.register(swagger, { openapi: {} })
        ask(app, seen).register(declare)
      },
    ],
    [
      'beside two registrations',
      async (app, seen) => {
        await app.register(swagger, { openapi: {} })
        await ask(app, seen).register(fastifyParam, { help: false })
        app.register(declare)
      },
    ],
    [
      'after a plugin that loaded before @fastify/swagger',
      async (app, seen) => {
        await app.register(fastifyParam)
        await app.register(swagger, { openapi: {} })
        ask(app, seen).get('/a', { schema: { args } }, handler)
      },
    ],
  ])('%s', async (_, arrange) => {
    const app = Fastify()
    onTestFinished(() => app.close())
    const seen = []
    await arrange(app, seen)
    await app.ready()
    expect(seen[0].paths['/a'].get.parameters).toMatchObject([{ name: 'n', in: 'query' }])
    expect(app.swagger()).toBe(seen[0])
  })
})
