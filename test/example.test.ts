import { exec, spawnSync } from 'node:child_process'
import { promisify } from 'node:util'
import { fromEnv } from 'fastify-param/config'
import { checkRoutes, request } from 'fastify-param/testing'
import sqlite from 'node-sqlite3-wasm'
import { expect, onTestFinished, test, vi } from 'vitest'
import { buildShop } from '../examples/server/app.js'
import { curlLines } from '../examples/server/curl-lines.js'
import { Shop } from '../examples/server/database.js'

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==',
  'base64',
)

async function openShop(...defaults) {
  const app = await buildShop(...defaults)
  onTestFinished(() => app.close())
  return app
}

test('every route enforces what it declares', async () => {
  const { passed, failed } = await checkRoutes(await openShop())
  expect([passed.length > 100, failed]).toEqual([true, []])
})

test('an order loads its user, and is refused in German', async () => {
  const shop = request(await (await openShop()).listen({ port: 0, host: '127.0.0.1' }))
  const { body } = await shop.post('/orders/a1').form({ uid: 1, amount: 3, express: 'on' }).expect(201)
  expect(body).toMatchObject({ user: { id: 1, name: 'demo' }, payment: 'visa', express: true })
  await shop
    .post('/orders/a1')
    .form({ uid: 1, amount: 1000 })
    .lang('de')
    .expectError('amount', 'valueLessThan', 'Das Feld „amount“ muss kleiner als 1000 sein')
  await shop
    .get('/users/9')
    .lang('de')
    .expect(404)
    .expectError('uid', 'unknownUser', 'kein Benutzer hat die ID 9')
  await shop
    .post('/users')
    .form({ name: 'ADMIN7', email: 'a@example.com' })
    .expectError('name', 'textMatches')
})

test("the search filters and pages, with an operator's default", async () => {
  const shop = request(await openShop(fromEnv('SHOP', { env: { SHOP_PAGE_SIZE: '2' } })))
  const { body } = await shop
    .get('/products')
    .query({ category: 'TEA,gear', sort: 'price', page: 2 })
    .expect(200)
  expect(body.products.map((product) => product.name)).toEqual(['Oolong tea', 'Tea pot'])
})

test('a list of ids costs one query', async () => {
  const queries = vi.spyOn(Shop.prototype, 'findProducts')
  const { body } = await request(await openShop())
    .get('/products/compare?ids=3,1,2')
    .expect(200)
  expect([body.map((product) => product.id), queries.mock.calls]).toEqual([[3, 1, 2], [[[3, 1, 2]]]])
})

test('a photo is judged by its content, and a review by its definitions file', async () => {
  const shop = request(await openShop())
  await shop
    .post('/products/TE-0001/photo')
    .attach('photo', new File([PNG], 'a.bin'))
    .expect(200)
  await shop
    .post('/products/TE-0001/photo')
    .attach('photo', new File(['a'], 'a.png', { type: 'image/png' }))
    .expectError('photo', 'fileTypeIsOneOf')
  await shop
    .post('/products/TE-0001/reviews')
    .json({ stars: 5, comment: ' good ' })
    .expect(201, { id: 1, sku: 'TE-0001', stars: 5, comment: 'good' })
  await shop.post('/products/TE-0001/reviews').json({ stars: 6 }).expectError('stars', 'valueBetween')
})

const address = { name: 'Ada', street: 'Teeweg 1', zip: '20095', city: 'Hamburg' }
const order = { uid: 1, lines: [{ sku: 'TE-0001', qty: 2 }], address, delivery: '2999-01-02', note: 'Ring' }
const send = async (app, method, url, payload) => {
  const reply = await app.inject({ method, url, payload })
  const body = reply.json()
  return [reply.statusCode, body.errors?.map(({ param, code }) => `${param} ${code}`) ?? body]
}

test('an order names each wrong line and field, and then looks its products up', async () => {
  const app = await openShop()
  const lines = [...order.lines, { sku: 'XX-0000', qty: 0 }]
  expect(await send(app, 'POST', '/orders', { ...order, lines, address: { ...address, zip: 'x' } })).toEqual([
    400,
    ['lines[1][qty] valueBetween', 'address[zip] textMatches'],
  ])
  lines[1].qty = 1
  expect(await send(app, 'POST', '/orders', { ...order, lines })).toEqual([404, ['lines[1][sku] notFound']])
})

test.each([1, 20])('an order of %i lines makes one SQL query for its products', async (length) => {
  const app = await openShop()
  const skus = ['TE-0001', 'TE-0002', 'TE-0003', 'CO-0001', 'CO-0002', 'GE-0001', 'GE-0002']
  const lines = Array.from({ length }, (_, at) => ({ sku: skus[at % skus.length], qty: 1 }))
  const queries = vi.spyOn(sqlite.Database.prototype, 'all')
  onTestFinished(() => queries.mockRestore())
  expect(await send(app, 'POST', '/orders', { ...order, lines })).toMatchObject([201, { lines }])
  expect(queries.mock.calls.filter(([sql]) => sql.includes('FROM products'))).toEqual([
    [expect.any(String), [JSON.stringify(skus.slice(0, length))]],
  ])
})

test('a PATCH keeps what it does not name, and clears what it sets to null', async () => {
  const app = await openShop()
  const { uid, ...details } = order
  const stored = { ...details, id: 1, user: uid, address: { ...address, country: 'DE' }, tip: null }
  expect(await send(app, 'POST', '/orders', order)).toEqual([201, stored])
  const changed = { ...stored, note: null, tip: '1.50' }
  expect(await send(app, 'PATCH', '/orders/1', { note: null, tip: 1.5 })).toEqual([200, changed])
  expect(await send(app, 'PATCH', '/orders/1', {})).toEqual([200, changed])
  expect(await send(app, 'PATCH', '/orders/1', { address: null })).toEqual([400, ['address type']])
  expect(await send(app, 'PATCH', '/orders/2', {})).toEqual([404, ['id notFound']])
})

test('the checkout does not take a German tip of 1.000 for 1.00', async () => {
  const { body } = await (await openShop()).inject({
    method: 'POST',
    url: '/checkout',
    headers: { 'content-type': 'application/x-www-form-urlencoded', 'accept-language': 'de' },
    payload: 'tip=1.000',
  })
  expect(body).toContain('1 oder 1000')
})

test('the checkout shows a body that is too large as an error on its page', async () => {
  const reply = await (await openShop()).inject({
    method: 'POST',
    url: '/checkout',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    payload: `note=${'a'.repeat(2 ** 20)}`,
  })
  expect([reply.statusCode, reply.body]).toEqual([413, expect.stringMatching(/role="alert".*<li>\w/s)])
})

test.skipIf(spawnSync('curl', ['--version']).error)('the curl lines that it prints are true', async () => {
  const lines = curlLines(await (await openShop()).listen({ port: 0, host: '127.0.0.1' }))
  for (const [status, line] of lines) {
    const { stdout } = await promisify(exec)(
      `${line} --silent --noproxy 127.0.0.1 --write-out '%{http_code}'`,
    )
    expect([line, Number(stdout.slice(-3))]).toEqual([line, status])
  }
})

test('a German price list changes the prices, or none if a row is wrong', async () => {
  const app = await openShop()
  const send = async (rows) => {
    const payload = new FormData()
    payload.set('prices', new File([`\ufeffPreisliste;\r\nSKU;Preis\r\n${rows}`], 'Preise.csv'))
    return (
      await app.inject({
        method: 'POST',
        url: '/products/prices',
        payload,
        headers: { 'accept-language': 'de' },
      })
    ).json()
  }
  const prices = async () => (await app.inject('/products/compare?ids=1,6')).json().map(({ price }) => price)
  expect((await send('TE-0001;4,90\r\nXX-0000;1')).errors).toMatchObject([
    { code: 'notFound', message: expect.stringContaining('Zeile 4') },
  ])
  expect(await prices()).toEqual([4.5, 24])
  expect(await send('TE-0001;4,90\r\nGE-0001;1.049,00')).toEqual({ changed: 2 })
  expect(await prices()).toEqual([4.9, 1049])
})
