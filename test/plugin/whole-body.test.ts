import { param } from 'fastify-param'
import { expect, test } from 'vitest'
import { FORM, JSON_BODY, makeApp, serve } from '../support/app.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'

const as = (type) => ({ 'content-type': type })
const point = param.set(param.new('x', 'int'))
const body = (type) => param.new('v', type).from('body')

test.each([
  [body('int64').list(), JSON_BODY, '[1, 9007199254740993]', [1n, 9007199254740993n]],
  [body('int'), JSON_BODY, '7', 7],
  [body('int'), JSON_BODY, '"x"', '400 type'],
  [body('int'), JSON_BODY, '', '400 required'],
  [body(point).list(), JSON_BODY, '[{"x":1}]', [{ x: 1 }]],
  [body(point), FORM, 'x=1', { x: 1 }],
  [body(point), MULTIPART, multipartBody(['name="x"', '1']), { x: 1 }],
  [body('string'), as('text/plain'), 'é', 'é'],
  [body('string'), as('text/csv; charset=windows-1252'), Buffer.from([0x80]), '€'],
  [body('string'), as('text/csv'), Buffer.from([0xe9]), '400 encoding'],
  [body('string'), FORM, 'a=b+c', 'a=b+c'],
  [body('string'), {}, 'untyped', 'untyped'],
])('the whole body as one parameter: %#', async (v, headers, payload, expected) => {
  const { send } = await serve({ v })
  const { status, value, errors } = await send({ headers, payload })
  expect(status === 200 ? value.v : `${status} ${errors[0].code}`).toEqual(expected)
})

test.each(['image/png', 'text/plain', 'application/json'])(
  'a file or bytes sent as %s is whole',
  async (type) => {
    const sent = { headers: as(type), payload: '{ "a": 1 }' }
    const file = (await (await serve({ v: body('file') }, { bodyTypes: ['json'] })).send(sent)).value.v
    const bytes = (await (await serve({ v: body('bytes') })).send(sent)).value.v
    expect([file.type, await file.text(), Buffer.from(bytes).toString()]).toEqual([
      type,
      sent.payload,
      sent.payload,
    ])
  },
)

test('a file is bounded by fileSize, and text by bodyLimit', async () => {
  const statusOf = async (type, size) => {
    const { send } = await serve({ v: body(type) }, { limits: { fileSize: 100 } }, { bodyLimit: 10 })
    return (await send({ headers: as('text/csv'), payload: 'a'.repeat(size) })).status
  }
  expect([await statusOf('file', 100), await statusOf('file', 101), await statusOf('string', 11)]).toEqual([
    200, 413, 413,
  ])
})

test("bodyTypes holds, and so does the app's parser", async () => {
  const app = await makeApp({ bodyTypes: ['json'] })
  app.addContentTypeParser('image/png', async () => {
    throw Object.assign(new Error('refused'), { statusCode: 401 })
  })
  app.post('/list', { schema: { args: param.set(body('int').list()) } }, () => '')
  app.post('/file', { schema: { args: param.set(body('file')) } }, () => '')
  const post = async (url, type) =>
    (await app.inject({ method: 'POST', url, headers: as(type), payload: '[1]' })).statusCode
  expect([await post('/list', 'text/plain'), await post('/file', 'image/png')]).toEqual([415, 401])
})

test('a hook that changes request.body does not change args', async () => {
  const app = await makeApp()
  const preHandler = async ({ body }) => {
    body.rows[0].x = 'changed'
  }
  const args = param.set(param.new('rows', point).list())
  app.post('/', { schema: { args }, preHandler }, (request) => request.args)
  const payload = { rows: [{ x: 1 }] }
  expect((await app.inject({ method: 'POST', url: '/', payload })).json()).toEqual(payload)
})
