import cors from '@fastify/cors'
import swagger from '@fastify/swagger'
import fastifyParam, { checkArgs, param } from 'fastify-param'
import { client } from 'laravel-precognition'
import { describe, expect, test, vi } from 'vitest'
import { FORM, JSON_BODY, makeApp } from '../support/app.js'
import { openApiValidator } from '../support/judges.js'

const ASKS = { precognition: 'true' }
const only = (names) => ({ ...ASKS, ...(names !== undefined && { 'precognition-validate-only': names }) })

/** Serves a set. `ask` gives 204, the fields of a 422, or another status; `asked` lists the lookups. */
async function serve(declare, { url = '/', ...route } = {}, options = { precognition: true }) {
  const asked = []
  const free = param.newChecker(
    async (value) => asked.push(value) > 0 && (value !== 'taken' || param.reject('is taken')),
  )
  const app = await makeApp(options)
  const handler = vi.fn(() => ({}))
  app.route({ method: ['GET', 'POST', 'DELETE'], url, schema: { args: declare(free) }, handler, ...route })
  const ask = async (names, payload, more = {}) => {
    const headers = { ...only(names), ...(typeof payload === 'string' && FORM), ...more.headers }
    const reply = await app.inject({ method: 'POST', url: '/', payload, ...more, headers })
    expect(handler).not.toHaveBeenCalled()
    expect(reply.headers.precognition).toBe('true')
    expect(reply.headers['precognition-success']).toBe(reply.statusCode === 204 ? 'true' : undefined)
    return reply.statusCode === 422 ? Object.keys(reply.json().errors) : reply.statusCode
  }
  return { app, ask, asked, handler }
}

const signUp = (free) =>
  param
    .set({
      name: param.new('name').withCheckers(param.charLengthBetween(3, 20), free).withAliases('login'),
      nick: param.new('nick').withCheckers(free).optional(),
      age: param.new('age', 'uint8'),
      password: param.new('password').secret(),
      again: param.new('again').secret(),
      tags: param.new('tags', 'uint8').list().optional(),
      address: param.new('address', param.set(param.new('zip', 'uint32'), param.new('floor').optional())),
      items: param
        .new('items', param.set(param.new('sku').withCheckers(free), param.new('qty', 'uint8')))
        .list()
        .withCheckers(param.listLength(param.valueBetween(1, 2))),
    })
    .withCheck('again', ['password'], (again, { password }) => again === password)

describe('the named fields', () => {
  const rows = [{ sku: 'a', qty: 'x' }, { sku: 'taken' }]
  test.each([
    ['name', { name: 'ann', nick: 'taken', age: 'x' }, 204, ['ann']],
    ['name', { name: 'taken' }, ['name'], ['taken']],
    ['name', { name: 'x' }, ['name'], []],
    ['name', {}, ['name'], []],
    ['login', { login: 'taken' }, ['login'], ['taken']],
    ['age, name', { name: 'taken', age: 'x' }, ['name', 'age'], ['taken']],
    ['', { name: 'taken' }, 204, []],
    ['other,__proto__', {}, 204, []],
    ['again', { password: 'a', again: 'b' }, ['again'], []],
    ['again', { again: 'b' }, 204, []],
    ['password', { password: 'a', again: 'b' }, 204, []],
    ['tags', { tags: [1, 'x'] }, ['tags'], []],
    ['tags.*', { tags: [1, 'x'] }, ['tags.1'], []],
    ['address.zip', {}, ['address.zip'], []],
    ['address.zip', 'address[zip]=&address[floor]=', ['address.zip'], []],
    ['address.floor', {}, 204, []],
    ['address.zip', { address: 5 }, ['address.zip'], []],
    ['address', { address: { zip: 'x' } }, ['address.zip'], []],
    ['items.0.sku', { items: rows }, 204, ['a']],
    ['items.*.sku', { items: rows }, ['items.1.sku'], ['a', 'taken']],
    ['items.0.*', { items: rows }, ['items.0.qty'], ['a']],
    ['items.*.sku', {}, 204, []],
    ['items[4][sku]', 'items[0][sku]=a&items[4][sku]=taken', ['items[4][sku]'], ['taken']],
    ['items.0.sku', { items: [...rows, ...rows] }, ['items.0.sku'], []],
    [
      undefined,
      { name: 'x', items: [rows[0]] },
      ['name', 'age', 'password', 'again', 'address', 'items.0.qty'],
      [],
    ],
  ])('%s of %j gives %j', async (names, payload, expected, lookups) => {
    const { ask, asked } = await serve(signUp)
    expect([await ask(names, payload), asked]).toEqual([expected, lookups])
  })

  const ruled = (free) =>
    param
      .set(
        param.new('from', 'uint8').optional(),
        param.new('to', 'uint8').optional(),
        param.new('name').withCheckers(free),
        param.new('größe').optional(),
      )
      .withRules(
        param.inOrder('from', 'to'),
        param.requires('from', 'to'),
        param.newRule(({ from, to }) => !(to - from > 10)),
        param.newRule(({ größe }) => größe !== 'XL' || param.reject('is sold out').at('größe')),
      )
  test.each([
    ['from', { from: 2, to: 1 }, ['from']],
    ['to', { from: 2, to: 1 }, ['to']],
    ['from', { from: 2 }, 204],
    ['to', { from: 2 }, ['to']],
    ['name', { from: 2, to: 1, name: 'a' }, 204],
    ['to', { from: 1, to: 20 }, 204],
    ['to,from', { from: 1, to: 20, name: 'a' }, ['to']],
    ['größe', { größe: 'XL', name: 'a' }, ['größe']],
    ['name', { größe: 'XL', name: 'a' }, 204],
  ])('rules: %s of %j gives %j', async (names, payload, expected) => {
    expect(await (await serve(ruled)).ask(names, payload)).toEqual(expected)
  })

  test('a check gets the rows of the fields that it uses, and their errors stay unsaid', async () => {
    const stock = param.newChecker(async (sku) => sku === 'tea' && param.replace({ left: 3 }))
    const { ask } = await serve(() =>
      param
        .set(param.new('sku').withCheckers(stock), param.new('qty', 'uint8'), param.new('note'))
        .withCheck('qty', ['sku'], (qty, { sku }) => qty <= sku.left),
    )
    expect(await ask('qty', { sku: 'tea', qty: 4 })).toEqual(['qty'])
    expect(await ask('qty', { sku: 'none', qty: 4 })).toBe(204)
  })

  test('a list’s checker can put its error on a named field', async () => {
    const unique = param.newChecker(
      (rows) => rows[0].sku !== rows[1].sku || param.reject('is there twice').at(1, 'sku'),
    )
    const { ask } = await serve(() =>
      param.set(
        param
          .new('rows', param.set(param.new('sku')))
          .list()
          .withCheckers(unique),
        param.new('a'),
      ),
    )
    const rows = [{ sku: 'a' }, { sku: 'a' }]
    expect([await ask('rows.1.sku', { rows }), await ask('rows.0.sku', { rows })]).toEqual([
      ['rows.1.sku'],
      204,
    ])
  })

  test('conditions, batches, tuples and ignored values work as in a whole check', async () => {
    const skus = param.lookupAll((all) => new Map(all.filter((sku) => sku !== 'x').map((sku) => [sku, {}])))
    const { ask } = await serve(() =>
      param
        .set(
          param.new('firm', 'bool').optional(),
          param.new('vat').optional(),
          param.new('since', 'date').from('header').optional().ignoreInvalid(),
          param.new('spot', param.types.tuple(['int', 'int'])),
          param.new('rows', param.set(param.new('sku').withCheckers(skus), param.new('qty'))).list(),
        )
        .withRules(param.requiredIf('vat', 'firm', true)),
    )
    expect([await ask('vat', { firm: true }), await ask('firm', { firm: true })]).toEqual([['vat'], 204])
    expect(await ask('vat', {}, { headers: { since: 'x' } })).toBe(204)
    expect([await ask('spot.0', { spot: [1, 'x'] }), await ask('spot.1', { spot: [1, 'x'] })]).toEqual([
      204,
      ['spot.1'],
    ])
    expect(await ask('rows.*.sku', { rows: [{ sku: 'a' }, { sku: 'x' }] })).toEqual(['rows.1.sku'])
  })

  test('a variant’s fields are judged once its tag has chosen', async () => {
    const { ask } = await serve(() =>
      param.variant('kind', { card: param.set(param.new('cvc', 'uint16')), cash: param.set() }).strict(),
    )
    expect(await ask('cvc', { kind: 'card', cvc: 'x', stray: 1 })).toEqual(['cvc'])
    expect(await ask('cvc', { cvc: 'x' })).toBe(204)
    expect(await ask('kind', {})).toEqual(['kind'])
    expect(await ask('stray', { kind: 'cash', stray: 1 })).toEqual(['stray'])
  })

  test('the path and the headers are always checked, and then nothing is said of the fields', async () => {
    const { ask, asked } = await serve(
      (free) =>
        param.set(
          param.new('team').withCheckers(param.newChecker(async (team) => team === 'ours').withStatus(404)),
          param.new('x-key', 'uint8').from('header'),
          param.new('name').withCheckers(free),
        ),
      { url: '/:team' },
    )
    expect([await ask('name', { name: 'taken' }, { url: '/ours' }), asked]).toEqual([400, []])
    const headers = { 'x-key': '1' }
    expect(await ask('name', { name: 'taken' }, { url: '/theirs', headers })).toBe(404)
    expect(await ask('name', { name: 'taken' }, { url: '/ours', headers })).toEqual(['name'])
  })
})

describe('later hooks and the handler never run', () => {
  const args = () => param.set(param.new('n', 'uint8'))
  test.each([
    ['attachValidation', () => ({ attachValidation: true })],
    ['thrown errors', () => ({ config: { param: { errors: 'throw' } } })],
    ['the early stage', (later) => ({ config: { param: { stage: 'preValidation' } }, preHandler: later })],
    ['checkArgs', (later) => ({ preValidation: [checkArgs, later], preHandler: [checkArgs, later] })],
  ])('with %s', async (_, route) => {
    const later = vi.fn(async () => {})
    const { ask } = await serve(args, route(later))
    expect([await ask('n', { n: 1 }), await ask('n', {}), await ask(undefined, { n: 1 })]).toEqual([
      204,
      ['n'],
      204,
    ])
    expect(later).not.toHaveBeenCalled()
  })

  test('after a refused body, a limit, a timeout or a fault', async () => {
    const limits = { keys: 3, checkerTimeout: 5 }
    const slow = param.newChecker(async (n) =>
      n === 1 ? new Promise(() => {}) : Promise.reject(new Error('down')),
    )
    const { ask } = await serve(() => param.set(param.new('n', 'uint8').withCheckers(slow)), {
      bodyLimit: 50,
      attachValidation: true,
      config: { param: { limits } },
    })
    expect(await ask('n', '{', { headers: JSON_BODY })).toBe(400)
    expect(await ask('n', 'x', { headers: { 'content-type': 'text/csv' } })).toBe(415)
    expect(await ask('n', { n: 'x'.repeat(60) })).toBe(413)
    expect(await ask('other', 'n=1&n=1&n=1&n=1')).toBe(400)
    expect([await ask('n', { n: 1 }), await ask('n', { n: 2 })]).toEqual([503, 500])
  })

  test('after a guard of the app’s, or on a HEAD twin', async () => {
    const { app, ask } = await serve(args, { method: 'GET', config: { param: { precognition: true } } }, {})
    app.addHook('onRequest', async (request, reply) => {
      if (request.headers.stranger) return reply.code(401).send()
    })
    expect(await ask('n', undefined, { method: 'GET', headers: { stranger: '1' } })).toBe(401)
    expect(await ask('n', undefined, { method: 'HEAD', url: '/?n=1' })).toBe(204)
    expect((await app.inject('/?n=1')).headers).toMatchObject({ vary: 'Precognition' })
  })

  test('on a route without args, which cannot have the option', async () => {
    const app = await makeApp()
    expect(() => app.post('/', { config: { param: { precognition: true } } }, () => '')).toThrow(
      'POST / sets precognition, but has no schema.args',
    )
  })

  test('where only a registration that serves no route has the option', async () => {
    const { app, handler } = await serve(args, {}, {})
    app.register(async (scope) => scope.register(fastifyParam, { precognition: true }))
    const reply = await app.inject({ method: 'POST', url: '/', headers: ASKS, payload: { n: 1 } })
    expect(reply.statusCode).toBe(400)
    expect(handler).not.toHaveBeenCalled()
  })

  test('on a route without the option, once the app sets it anywhere', async () => {
    const request = { method: 'POST', url: '/', headers: ASKS, payload: { n: 1 } }
    const { app, handler } = await serve(args, { attachValidation: true }, {})
    app.post('/live', { schema: { args: args() }, config: { param: { precognition: true } } }, handler)
    const reply = await app.inject(request)
    expect([reply.statusCode, reply.headers.precognition]).toEqual([400, undefined])
    expect(reply.json().errors).toMatchObject([{ param: 'Precognition', in: 'header', code: 'unknown' }])
    expect(handler).not.toHaveBeenCalled()
    expect((await (await serve(args, {}, { precognition: false })).app.inject(request)).statusCode).toBe(400)
    expect((await (await serve(args, {}, {})).app.inject(request)).statusCode).toBe(200)
  })
})

describe('laravel-precognition', () => {
  const outcome = (sending) => sending.catch((error) => error.response ?? Promise.reject(error))

  test('asks by each method, with files, and submits', async () => {
    const { app, handler } = await serve((free) =>
      signUp(free).merge(
        param.set(
          param
            .new('photo', 'file')
            .withCheckers(param.fileSize(param.valueLessThan(3)))
            .optional(),
        ),
      ),
    )
    const url = await app.listen({ port: 0, host: '127.0.0.1' })
    const data = { name: 'taken', tags: [1, 2], address: { zip: 1 } }
    for (const method of ['get', 'post', 'delete']) {
      const reply = await outcome(client[method](url, data, { only: ['name', 'tags'] }))
      expect([method, reply.status, reply.data.errors]).toEqual([method, 422, { name: ['is taken'] }])
    }
    const photo = new File(['large'], 'a.txt')
    const withFile = await outcome(client.post(url, { ...data, photo }, { only: ['photo', 'address.zip'] }))
    expect([withFile.status, Object.keys(withFile.data.errors)]).toEqual([422, ['photo']])
    const submitted = await outcome(client.post(url, data, { precognitive: false }))
    expect([submitted.status, submitted.data.errors.age]).toEqual([422, ['age is required']])
    for (const [accept, status] of [
      ['application/json, text/plain, */*', 422],
      ['application/json, application/problem+json', 400],
      ['*/*', 400],
    ]) {
      const reply = await app.inject({ method: 'POST', url: '/', payload: data, headers: { accept } })
      expect([accept, reply.statusCode]).toEqual([accept, status])
    }
    expect(handler).not.toHaveBeenCalled()
  })

  test('a route that needs a file is asked in JSON, and a GET with an object as JSON text', async () => {
    const { app } = await serve(() =>
      param.set(param.new('photo', 'file'), param.new('near', param.set(param.new('zip', 'uint8')))),
    )
    const url = await app.listen({ port: 0, host: '127.0.0.1' })
    for (const method of ['post', 'get']) {
      const reply = await outcome(client[method](url, { near: { zip: 1 } }, { only: ['near.zip'] }))
      expect([method, reply.status, reply.data]).toEqual([method, 204, ''])
    }
  })

  test('can read its headers from another origin, and nothing caches the reply', async () => {
    const app = await makeApp({ precognition: true })
    await app.register(cors, { origin: ['https://shop.example'], exposedHeaders: ['X-Id'] })
    app.get('/', { schema: { args: param.set(param.new('q')) } }, () => ({}))
    const { headers } = await app.inject({
      url: '/?q=1',
      headers: { ...ASKS, origin: 'https://shop.example' },
    })
    expect(headers).toMatchObject({
      'access-control-expose-headers': 'X-Id, Precognition, Precognition-Success',
      'cache-control': 'no-store',
      vary: 'Origin, Precognition, Precognition-Validate-Only',
    })
  })
})

test.each([{ openapi: { openapi: '3.1.0' } }, { openapi: {} }, { swagger: {} }])(
  'help and OpenAPI say which routes speak it: %j',
  async (options) => {
    const app = await makeApp()
    await app.register(swagger, options)
    const schema = { args: param.set(param.new('q')) }
    app.post('/live', { schema, config: { param: { precognition: true } } }, () => ({}))
    app.post('/plain', { schema }, () => ({}))
    const { routes } = (await app.inject('/help?format=json')).json()
    expect(routes.map(({ precognition }) => precognition)).toEqual([true, undefined])
    expect((await app.inject('/help?format=text')).body).toContain('Precognition: true')
    const document = app.swagger()
    expect(await openApiValidator.validate(document)).toMatchObject({ valid: true })
    expect(Object.keys(document.paths['/live'].post.responses)).toEqual(['200', '204', '400', '422'])
    expect(JSON.stringify(document.paths['/plain'])).not.toContain('Precognition')
  },
)
