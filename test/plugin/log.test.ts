import { inspect } from 'node:util'
import cookie from '@fastify/cookie'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { expect, onTestFinished, test } from 'vitest'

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
