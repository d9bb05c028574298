import { fromEnv } from 'fastify-param/config'
import { checkRoutes, request } from 'fastify-param/testing'
import { expect, onTestFinished, test, vi } from 'vitest'
import { buildShop } from '../examples/server/app.js'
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
    .expectError('amount', 'valueLessThan', 'amount muss kleiner als 1000 sein')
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
