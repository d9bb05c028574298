import Fastify from 'fastify'
import { type Checker, param } from 'fastify-param'
import { checkRoutes, request, withFaults } from 'fastify-param/testing'
import { expectTypeOf, test } from 'vitest'

test("withFaults keeps a checker's types", () => {
  const length = param.newChecker(async (text: string) => param.replace(text.length))
  expectTypeOf(withFaults(length, { probability: 1 })).toEqualTypeOf<Checker<string, number>>()
})

test('the kit takes any app', async () => {
  expectTypeOf((await request(Fastify({ http2: true })).get('/')).status).toEqualTypeOf<number>()
  await checkRoutes(Fastify())
  // @ts-expect-error a status is a number
  request(Fastify()).get('/').expect('200')
})

test("withFaults keeps a set's types", () => {
  const args = param.set(param.new('id', 'int'))
  expectTypeOf(withFaults(args, { probability: 1 })).toEqualTypeOf<typeof args>()
})

test('the client takes nested values, paths and a reader of errors', () => {
  const client = request(Fastify(), { readErrors: ({ text }) => [{ path: [text, 0], code: 'type' }] })
  client
    .post('/')
    .form({ items: [{ sku: 'a', due: null, photo: new Blob([]) }] })
    .expectError(['items', 0, 'sku'])
  // @ts-expect-error an object is sent with json
  client.post('/').body({ a: 1 })
})
