import { setFromOperation } from 'fastify-param/config'
import { expect, test, vi } from 'vitest'
import { FORM, makeApp } from '../support/app.js'

const [string, integer] = [{ type: 'string' }, { type: 'integer' }]
const integers = { type: 'array', items: integer }
const object = (properties, required = []) => ({ type: 'object', properties, required })
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const bodyOf = (type, schema, more = {}) => ({
  requestBody: { required: true, content: { [type]: { schema, ...more } } },
})

const documentWith = (operation) => ({
  openapi: '3.0.3',
  paths: { '/pets/{id}': { parameters: [{ $ref: '#/components/parameters/id' }], post: operation } },
  components: {
    parameters: { id: { name: 'id', in: 'path', required: true, schema: integer } },
    schemas: {
      Pet: object({ kind: string, serial: { ...integer, readOnly: true } }, ['kind', 'serial']),
      Cat: { allOf: [ref('Pet'), object({ lives: integer }, ['lives'])] },
      Dog: { allOf: [ref('Pet'), object({ tricks: integers })] },
    },
  },
})

/** Serves an operation. The function that it gives answers with the values, or with each error as `param code`. */
async function served(operation) {
  const app = await makeApp()
  const args = setFromOperation(documentWith(operation), 'POST', '/pets/{id}')
  let seen
  app.post('/pets/:id', { schema: { args } }, (request) => {
    seen = request.args
    return {}
  })
  return async (query = '', more = {}) => {
    const reply = await app.inject({ method: 'POST', url: `/pets/7?${query}`, ...more })
    if (reply.statusCode === 415) return 415
    return reply.statusCode === 200 ? seen : reply.json().errors.map(({ param, code }) => `${param} ${code}`)
  }
}

test.each([
  [{ schema: integers }, 'v=1&v=2', { v: [1, 2] }],
  [{ schema: integers, explode: false }, 'v=1,2', { v: [1, 2] }],
  [{ schema: integers, style: 'spaceDelimited' }, 'v=1%202', { v: [1, 2] }],
  [{ schema: integers, style: 'pipeDelimited' }, 'v=1|2', { v: [1, 2] }],
  [{ schema: object({ a: integer }), style: 'deepObject', explode: true }, 'v[a]=1', { v: { a: 1 } }],
  [{ schema: object({ a: integer, b: integer }, ['a']) }, 'a=1', { a: 1 }],
  [{ schema: object({ a: integer, b: integer }, ['a']) }, '', {}],
  [{ schema: object({ a: integer, b: integer }, ['a']) }, 'b=1', ['a required']],
  [{ content: { 'application/json': { schema: integers } } }, 'v=[1,2]', { v: [1, 2] }],
  [{ content: { 'application/json': { schema: string } } }, 'v="a"', { v: 'a' }],
  [{ schema: integer, required: true }, '', ['v required']],
  [{ schema: { ...integer, default: 20 } }, '', { v: 20 }],
])('the query parameter %j reads "%s"', async (parameter, query, expected) => {
  const send = await served({ parameters: [{ name: 'v', in: 'query', ...parameter }] })
  expect(await send(query)).toStrictEqual(Array.isArray(expected) ? expected : { id: 7, ...expected })
})

test('each source has its own value of a key, and the later is named after its source', async () => {
  const parameters = [
    { name: 'id', in: 'query', schema: string },
    { name: 'id', in: 'header', schema: integers },
    { name: 'id', in: 'cookie', schema: string },
    { name: 'Authorization', in: 'header', required: true, schema: string },
  ]
  const send = await served({ parameters, ...bodyOf('application/json', object({ id: string })) })
  const values = await send('id=q', { headers: { id: '1, 2', cookie: 'id=c' }, payload: { id: 'b' } })
  expect(values).toEqual({ id: 7, id_query: 'q', id_header: [1, 2], id_cookie: 'c', id_form: 'b' })
})

test("an operation's parameter takes the place of its path's", async () => {
  const send = await served({ parameters: [{ name: 'id', in: 'path', schema: string }] })
  expect(await send()).toEqual({ id: '7' })
})

test('a discriminator chooses the branch, and a readOnly property never reaches the handler', async () => {
  const discriminator = { propertyName: 'kind', mapping: { cat: ref('Cat').$ref } }
  const send = await served(bodyOf('application/json', { oneOf: [ref('Cat'), ref('Dog')], discriminator }))
  expect(await send('', { payload: { kind: 'Dog', serial: 1 } })).toStrictEqual({ id: 7, kind: 'Dog' })
  expect(await send('', { payload: { kind: 'cat' } })).toEqual(['lives required'])
  expect(await send('', { payload: { kind: 'Cat' } })).toEqual(['kind valueIsOneOf'])
})

test('a readOnly property is refused in a part that Ajv judges', async () => {
  const send = await served(bodyOf('application/json', { type: 'array', items: [ref('Pet')] }))
  expect(await send('', { payload: [{ kind: 'a' }] })).toEqual({ id: 7, body: [{ kind: 'a' }] })
  expect(await send('', { payload: [{ kind: 'a', serial: 1 }] })).toEqual(['body[0][serial] unknown'])
})

test('the required fields of an optional body are required only if it is sent', async () => {
  const send = await served({ requestBody: { content: { 'application/json': { schema: ref('Cat') } } } })
  expect(await send()).toStrictEqual({ id: 7 })
  expect(await send('', { payload: { kind: 'a' } })).toEqual(['lives required'])
  expect(await send('', { payload: {} })).toEqual(['kind required', 'lives required'])
})

test('a body is taken only in its own media types', async () => {
  const schema = object({ a: integers })
  const form = { payload: 'a=1,2', headers: FORM }
  expect(await (await served(bodyOf('application/json', schema)))('', form)).toBe(415)
  const send = await served(bodyOf(FORM['content-type'], schema, { encoding: { a: { explode: false } } }))
  expect(await send('', form)).toEqual({ id: 7, a: [1, 2] })
  expect(await send('', { payload: { a: [1] } })).toBe(415)
})

test('binary parts are files, with their size and media type checked', async () => {
  const file = { ...string, format: 'binary', maxLength: 4 }
  const schema = object({ photo: file, notes: { type: 'array', items: file } })
  const send = await served(
    bodyOf('multipart/form-data', schema, { encoding: { photo: { contentType: 'image/png' } } }),
  )
  const upload = (key, text) => {
    const payload = new FormData()
    payload.append(key, new File([text], 'a.txt'))
    return send('', { payload })
  }
  expect(await (await upload('notes', 'abc')).notes[0].text()).toBe('abc')
  expect(await upload('notes', 'abcde')).toEqual(['notes fileSize'])
  expect(await upload('photo', 'abc')).toEqual(['photo fileTypeIsOneOf'])
})

test('text and bytes are the parameter `body`', async () => {
  const request = (type) => ({ payload: 'abc', headers: { 'content-type': type } })
  const text = await served(bodyOf('text/plain', string))
  expect(await text('', request('text/plain'))).toEqual({ id: 7, body: 'abc' })
  const bytes = await served(bodyOf('application/octet-stream', { ...string, format: 'binary' }))
  expect(await (await bytes('', request('application/octet-stream'))).body.text()).toBe('abc')
})

test('a body that is an image must be one', async () => {
  const send = await served(bodyOf('image/png', undefined))
  const errors = await send('', { payload: 'abc', headers: { 'content-type': 'image/png' } })
  expect(errors).toEqual(['body fileTypeIsOneOf'])
})

test('alternatives are a variant, unless the body is expressly optional', async () => {
  const kinds = ['a', 'b'].map((kind) => object({ kind: { enum: [kind] }, n: integer }, ['kind']))
  const content = { 'application/json': { schema: { oneOf: kinds } } }
  expect(await (await served({ requestBody: { content } }))()).toEqual(['kind required'])
  const send = await served({ requestBody: { content, required: false } })
  expect(await send()).toEqual({ id: 7 })
  expect(await send('', { payload: { kind: 'b', n: 'x' } })).toEqual(['n type'])
})

test('what has no effect is a warning, once for a document', () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
  const time = () => ({ ...integer, format: 'unix-time' })
  setFromOperation(
    documentWith(bodyOf('application/json', object({ a: time(), b: time() }))),
    'post',
    '/pets/{id}',
  )
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining('/properties/a/format'), { code: 'FST_PARAM_IGNORED' }],
  ])
  warn.mockRestore()
})

const at = '#/paths/~1pets~1{id}/post'

test.each([
  [{ parameters: [{ name: 'id', in: 'path', style: 'tabs' }] }, `${at}/parameters/0/style`],
  [{ parameters: [{ name: 'v', in: 'body' }] }, `${at}/parameters/0`],
  [{ parameters: [{ $ref: 'other.yaml#/a' }] }, `${at}/parameters/0/$ref`],
  [bodyOf('application/xml', ref('Pet')), `${at}/requestBody/content/application~1xml`],
])('%j is a start-up error', (operation, pointer) => {
  expect(() => setFromOperation(documentWith(operation), 'post', '/pets/{id}')).toThrow(`At ${pointer}: `)
})

test('a wrong path, method or version is named', () => {
  expect(() => setFromOperation(documentWith({}), 'post', '/pets/:id')).toThrow('/pets/{id}')
  expect(() => setFromOperation(documentWith({}), 'put', '/pets/{id}')).toThrow('there is no "put"')
  expect(() => setFromOperation({ swagger: '2.0' }, 'get', '/')).toThrow('OpenAPI 3')
})
