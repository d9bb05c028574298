import { Writable } from 'node:stream'
import fastifyParam, { checkArgs, param } from 'fastify-param'
import { expect, test } from 'vitest'
import { documented } from '../help/openapi-support.js'
import { makeApp } from '../support/app.js'

const args = param.set(param.new('n', 'uint8'))
const handler = () => 'ok'

/** The statuses of GET and of HEAD. */
const statuses = (app, url) =>
  Promise.all(['GET', 'HEAD'].map(async (method) => (await app.inject({ method, url })).statusCode))

test.each([
  ['a plain route', {}],
  ['a route that also takes POST', { method: ['GET', 'POST'] }],
  ['a route that lists checkArgs', { preHandler: [checkArgs] }],
  ['a route with its own stage', { config: { param: { stage: 'preValidation' } } }],
])('the HEAD twin of %s is checked as the route is', async (_, options) => {
  const app = await makeApp()
  app.route({ method: 'GET', url: '/', schema: { args }, handler, ...options })
  expect([await statuses(app, '/?n=1'), await statuses(app, '/?n=x')]).toEqual([
    [200, 200],
    [400, 400],
  ])
})

test('a twin follows a nearer registration that loads after its route', async () => {
  const app = await makeApp({ help: false })
  app.register(async (scope) => {
    scope.register(fastifyParam, { stage: 'preValidation' })
    scope.get('/', { schema: { args }, preHandler: async (request) => void request.args.n }, handler)
  })
  expect(await statuses(app, '/?n=1')).toEqual([200, 200])
  expect(await statuses(app, '/?n=x')).toEqual([400, 400])
})

test.each([
  ['set', { schema: { args: param.set(param.new('n')) } }, '/?n=x', [400, 200]],
  ['attachValidation', { attachValidation: true }, '/?n=x', [400, 200]],
  ['limits', { config: { param: { limits: { keys: 1 } } } }, '/?n=1&m=2', [200, 400]],
])('a twin that an onRoute hook has given its own %s keeps it', async (_, changes, url, expected) => {
  const app = await makeApp()
  app.addHook('onRoute', (options) => void (options.method === 'HEAD' && Object.assign(options, changes)))
  app.get('/', { schema: { args }, handler })
  expect(await statuses(app, url)).toEqual(expected)
})

test('a twin keeps a secret out of the log', async () => {
  let log = ''
  const stream = new Writable({
    write(line, _, done) {
      log += line
      done()
    },
  })
  const app = await makeApp({}, { logger: { stream } })
  app.get('/', { schema: { args: param.set(param.new('token').secret()) } }, handler)
  await app.inject({ method: 'HEAD', url: '/?token=hunter2' })
  expect(log).toContain('/?token=***')
  expect(log).not.toContain('hunter2')
})

test.each([{}, { operationId: 'count' }])('a documented twin has its parameters, with %o', async (more) => {
  const { document } = await documented(
    '3.0',
    { 'GET /': { schema: { args, ...more } } },
    {},
    { exposeHeadRoutes: true },
  )
  const { get, head } = document.paths['/']
  expect(get.parameters).toMatchObject([{ name: 'n', in: 'query' }])
  expect(head.parameters).toEqual(get.parameters)
  expect(JSON.stringify(document)).not.toContain('x-fastify-param-')
})
