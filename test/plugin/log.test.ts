import { inspect } from 'node:util'
import cookie from '@fastify/cookie'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { setFromOperation } from 'fastify-param/config'
import { expect, onTestFinished, test } from 'vitest'
import { makeApp } from '../support/app.js'

const args = param.set({
  id: param.new('id').secret(),
  token: param.new('token').secret().optional(),
  key: param.new('X-Key').from('header').secret().optional(),
  session: param.new('session').from('cookie').secret().optional(),
})

const everything = (request) => {
  const { url, originalUrl, query, params, headers, cookies, body, raw } = request
  return { url, originalUrl, query, params, headers, cookies, body, raw: [raw.url, raw.rawHeaders] }
}

function otherLogger(write) {
  const log = (...all) =>
    write(
      all
        .map((one) =>
          inspect(one.req ? everything(one.req) : (one.err ?? one.res?.statusCode ?? one), { depth: 5 }),
        )
        .join(),
    )
  const logger = { level: 'info', child: () => logger }
  for (const level of ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']) logger[level] = log
  return logger
}

const LOGGERS = {
  "Fastify's logger": (write) => ({ logger: { stream: { write } } }),
  'serializers that log all': (write) => ({
    logger: {
      stream: { write },
      serializers: { req: everything, res: (reply) => everything(reply.request) },
    },
  }),
  'a factory that binds the URL': (write) => ({
    logger: { stream: { write } },
    childLoggerFactory: (logger, bindings, _options, raw) => logger.child({ ...bindings, url: raw.url }),
  }),
  'a logger that is not pino': (write) => ({ loggerInstance: otherLogger(write) }),
}

const HANDLERS = {
  answers: async (request) => request.args,
  throws: async () => {
    throw new Error('broken')
  },
  'sends twice': (_request, reply) => void reply.send('a').send('b'),
  'logs the request': async (request) =>
    void request.log.child({ part: 1 }).info({ req: request }, request.url),
}

test.each(
  Object.keys(LOGGERS).flatMap((logger) => Object.keys(HANDLERS).map((handler) => [logger, handler])),
)('with %s and a handler that %s, no secret is logged', async (logger, handler) => {
  const lines = []
  const app = Fastify(LOGGERS[logger]((line) => lines.push(line)))
  onTestFinished(() => app.close())
  app.post('/a/:id', { schema: { args } }, HANDLERS[handler])
  app.register(cookie)
  app.register(fastifyParam)
  const reply = await app.inject({
    method: 'POST',
    url: '/a/hunter1?token=hunter2&page=7',
    headers: { 'x-key': 'hunter3', cookie: 'session=hunter4' },
    payload: { token: 'hunter2' },
  })
  if (handler === 'answers')
    expect(reply.json()).toEqual({ id: 'hunter1', token: 'hunter2', key: 'hunter3', session: 'hunter4' })
  expect(lines.join('')).toContain('/a/***?token=***&page=7')
  expect(lines.filter((line) => line.includes('hunter'))).toEqual([])
})

test('a secret within an object stays out of the log in every spelling', async () => {
  const lines = []
  const app = Fastify(LOGGERS['serializers that log all']((line) => lines.push(line)))
  onTestFinished(() => app.close())
  await app.register(fastifyParam)
  const card = param.set(param.new('cvc').secret(), param.new('name').optional())
  app.post('/', { schema: { args: param.set(param.new('cards', card).list()) } }, () => '')
  for (const query of [
    'cards[0][cvc]=hunter&cards[0][name]=Ada',
    'cards.0.cvc=hunter',
    'cards=[{"cvc":"hunter"}]',
  ])
    await app.inject({ method: 'POST', url: `/?${query}` })
  await app.inject({ method: 'POST', url: '/', payload: { cards: [{ cvc: 'hunter' }] } })
  expect(lines.join('')).toContain('=Ada')
  expect(lines.filter((line) => line.includes('hunter'))).toEqual([])
})

/** The URL and the parsed query that are logged for a query. */
async function loggedFor(set, query) {
  const lines = []
  const app = await makeApp(
    {},
    LOGGERS['serializers that log all']((line) => lines.push(line)),
  )
  app.get('/', { schema: { args: set } }, () => '')
  await app.inject(`/?${query}`)
  expect(lines.filter((line) => /alice|hunter/.test(line))).toEqual([])
  return JSON.parse(lines[0]).req
}

const keys = param.new('keys', param.types.record('string')).secret()
const named = param.set(
  keys,
  param.new('pins', 'keyValue').secret(),
  param.new('codes').list().secret(),
  param.new('users', param.types.record(param.set(param.new('pin')))).secret(),
  param.new('teams', param.types.record(param.set(keys))),
  param.new('tokens', param.types.record(param.new('value').secret())),
)

test.each([
  ['keys[alice]=hunter&page[bob]=1', 'keys[***]=***&page[bob]=1'],
  ['keys.alice=hunter', 'keys[***]=***'],
  ['keys%5Balice%5D=hunter', 'keys[***]=***'],
  ['keys%5Balice%FF%5D=hunter', 'keys[***]=***'],
  ['keys[alice=hunter', 'keys[***]=***'],
  ['keys[alice]', 'keys[***]'],
  ['pins[1234]=hunter', 'pins[***]=***'],
  ['users[alice][pin]=hunter', 'users[***]=***'],
  ['teams[a%0A%26b][keys][alice]=hunter', 'teams[a%0A%26b][keys][***]=***'],
  ['codes[0]=hunter&codes[]=hunter', 'codes[0]=***&codes[]=***'],
  ['tokens[bob]=hunter', 'tokens[bob]=***'],
])('the query %s is logged as %s', async (query, logged) => {
  expect((await loggedFor(named, query)).url).toBe(`/?${logged}`)
})

test('the names in a secret record stay out of the parsed query too', async () => {
  const { query } = await loggedFor(named, 'keys[alice]=hunter&page=7')
  expect(query).toEqual({ 'keys[***]': '***', page: '7' })
})

test('a secret stays out of the log where OpenAPI spreads its object over keys of their own', async () => {
  const login = { type: 'object', properties: { pin: { type: 'string', format: 'password' } } }
  const schema = { type: 'object', additionalProperties: login }
  const parameters = [
    { name: 'logins', in: 'query', schema },
    { name: 'page', in: 'query', schema: { type: 'integer' } },
  ]
  const set = setFromOperation({ openapi: '3.1.0', paths: { '/': { get: { parameters } } } }, 'get', '/')
  expect(set.parseSync('bob[pin]=hunter').value).toEqual({ logins: { bob: { pin: 'hunter' } } })
  expect((await loggedFor(set, 'bob[pin]=hunter&page=7')).url).toBe('/?bob[pin]=***&page=7')
})

test("no secret is logged at a level of the app's own, or bound to the logger", async () => {
  const lines = []
  const stream = { write: (line) => lines.push(line) }
  const app = await makeApp({}, { logger: { customLevels: { audit: 35 }, stream } })
  app.get('/a/:id', { schema: { args } }, (request) => {
    request.log.audit({ req: request }, 'one')
    request.log.child({}).audit(`two ${request.url}`)
    request.log.setBindings({ at: request.url })
    return ''
  })
  await app.inject('/a/hunter')
  expect(lines.map((line) => JSON.parse(line)).slice(1)).toMatchObject([
    { level: 35, req: { url: '/a/***' } },
    { level: 35, msg: 'two /a/***' },
    { at: '/a/***' },
  ])
  expect(lines.join('')).not.toContain('hunter')
})

test.each([
  ['/a/hunter?token=hunter&page=7', '/a/***?token=***&page=7'],
  ['//%41/hunter/', '/a/***'],
  ['/a/hunter?code=hunter&token=hunter', '/a/***?code=***&token=***'],
  ['/files/hunter/hunter', '/files/***'],
  ['/a/1/more?token=1', '/a/1/more?token=1'],
  ['/b/1?token=1', '/b/1?token=1'],
])('a preflight for %s is logged as %s', async (url, logged) => {
  for (const logger of Object.values(LOGGERS)) {
    const lines = []
    const app = Fastify(logger((line) => lines.push(line)))
    onTestFinished(() => app.close())
    // This is how @fastify/cors answers preflights.
    app.options('*', (request, reply) => {
      request.log.info({ req: request })
      reply.code(204).send()
    })
    await app.register(fastifyParam)
    app.delete('/a/:id', { schema: { args } }, () => '')
    app.put('/a/:id', { schema: { args: param.set(param.new('code').secret()) } }, () => '')
    app.put('/files/*', { schema: { args: param.set(param.new('*').secret()) } }, () => '')
    await app.inject({ method: 'OPTIONS', url: `http://localhost${url}` })
    expect(lines.join('')).toContain(logged)
    expect(lines.join('')).not.toContain('hunter')
  }
})
