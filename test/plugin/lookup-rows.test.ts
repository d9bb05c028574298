import { formState, param as p } from 'fastify-param'
import { loadDefinitions, parseCheckers } from 'fastify-param/config'
import { checkRoutes } from 'fastify-param/testing'
import { expect, test, vi } from 'vitest'
import { documented } from '../help/openapi-support.js'
import { FORM, makeApp, serve } from '../support/app.js'

const find = (ids) => ids.filter((id) => id < 900).map((id) => ({ id }))
const byId = (options = {}, rows = find) => p.lookupAll(rows, { key: (row) => row.id, ...options })
const id = (key, ...checkers) => p.new(key, 'int').withCheckers(...checkers)

test('a missing row answers with the lookup’s status, in the caller’s language', async () => {
  const { app } = await serve({ n: id('n', byId({ status: 404 })) })
  const reply = await app.inject({ url: '/?n=900', headers: { 'accept-language': 'de' } })
  expect([reply.statusCode, reply.json().errors[0].message]).toEqual([
    404,
    'Das Feld „n“ muss zu einem vorhandenen Eintrag passen',
  ])
  expect((await app.inject('/help?format=text')).body).toMatch(/must match an existing entry/i)
})

test('OpenAPI lists the status of a lookup, unless a checker around it answers in its place', async () => {
  const status = (code) => p.lookup(() => null, { status: code })
  const args = p.set(
    p.new('rows', p.set(id('n', byId({ status: 404 })))).list(),
    id('a', p.allOf(p.valueAtLeast(1), status(410))),
    id('b')
      .list()
      .withCheckers(p.listAll(status(422))),
    id('c', p.not(status(409))),
    id('d', p.anyOf(status(403))),
  )
  const { document } = await documented('3.1', { 'POST /': args })
  expect(Object.keys(document.paths['/'].post.responses).filter((code) => code >= '400')).toEqual([
    '400',
    '404',
    '410',
    '422',
  ])
})

test('a form gets an error for each missing row and item, and keeps what was typed', async () => {
  const all = byId()
  const args = p.set(p.new('rows', p.set(id('n', all))).list(), id('ids', all).list())
  const app = await makeApp()
  app.post('/', { schema: { args }, attachValidation: true }, (request) => {
    const form = formState(request, args)
    return { names: form.allErrors.map(({ name }) => name), typed: form.field('rows[1][n]').value }
  })
  const payload = 'rows[0][n]=1&rows[1][n]=900&ids=901&ids=2&ids=902'
  expect((await app.inject({ method: 'POST', url: '/', headers: FORM, payload })).json()).toEqual({
    names: ['rows[1][n]', 'ids', 'ids'],
    typed: '900',
  })
})

test('derived cases pass, with an example as the known row', async () => {
  const one = p.lookup((n) => find([n])[0], { status: 404 })
  const { app } = await serve({
    user: id('user', one).withExample(1),
    ids: id('ids', p.valueAtLeast(1), byId()).list().withExample([1, 2]),
  })
  const { passed, failed } = await checkRoutes(app)
  expect(failed).toEqual([])
  expect(passed.map(({ status }) => status)).toEqual(expect.arrayContaining([200, 400]))
})

test('a definitions file names a lookup, and its places still share one call', async () => {
  const rows = vi.fn(find)
  const checkers = { product: byId({}, rows) }
  const args = loadDefinitions(
    'version: 1\nparameters:\n  a: { type: int, checks: product }\n  b: { type: int, checks: product.withStatus(404) }',
    { checkers },
  )
  const { send } = await serve(args)
  expect(await send('a=1&b=2')).toEqual({ status: 200, value: { a: { id: 1 }, b: { id: 2 } } })
  expect(rows).toHaveBeenCalledTimes(1)
  expect((await send('a=1&b=900')).status).toBe(404)
  expect(() => parseCheckers('lookupAll()')).toThrow(/lookupAll/)
})

/** Serves a list with a `lookupAll` that answers when the test says so. */
async function serveStalled(wrap) {
  const calls = []
  const stalled = (ids, { signal }) =>
    new Promise((resolve) => calls.push({ signal, answer: () => resolve(find(ids)) }))
  const app = await makeApp()
  const seen = { started: 0, errors: [] }
  app.addHook('onError', async (_request, _reply, error) => void seen.errors.push(error.code))
  const args = p.set(id('n', wrap(byId({}, stalled))).list())
  app.get('/', { schema: { args }, preHandler: async () => void seen.started++ }, (request) => request.args)
  const url = await app.listen({ port: 0, host: '127.0.0.1' })
  const start = async () => {
    const client = new AbortController()
    const before = seen.started
    const reply = fetch(`${url}?n=1&n=2`, { signal: client.signal }).catch(() => undefined)
    await vi.waitUntil(() => seen.started > before && calls.length > 0, { interval: 2 })
    return { reply, leave: () => client.abort() }
  }
  return { calls, errors: seen.errors, start }
}

const cached = (all) => all.cached({ ttl: 1000, max: 10 })

test.each([(all) => all, cached])(
  'a client that leaves calls the batch off, and its request ends once',
  async (wrap) => {
    const { calls, errors, start } = await serveStalled(wrap)
    ;(await start()).leave()
    await vi.waitUntil(() => calls[0].signal.aborted && errors.length > 0, { interval: 2 })
    expect([calls.length, errors]).toEqual([1, ['FST_PARAM_CLIENT_LEFT']])
  },
)

test('a cached batch goes on for another client when the first leaves', async () => {
  const { calls, errors, start } = await serveStalled(cached)
  const [first, second] = [await start(), await start()]
  first.leave()
  await vi.waitUntil(() => errors.length > 0, { interval: 2 })
  expect(calls.map(({ signal }) => signal.aborted)).toEqual([false])
  calls[0].answer()
  expect(await (await second.reply).json()).toEqual({ n: [{ id: 1 }, { id: 2 }] })
})
