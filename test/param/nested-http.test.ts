import { param as p } from 'fastify-param'
import { expect, test } from 'vitest'
import { FORM, JSON_BODY, makeApp, serve } from '../support/app.js'

const int = (key) => p.new(key, 'int')
const json = (payload) => ({ headers: JSON_BODY, payload })
const outcome = ({ value, errors }) =>
  value ?? errors.map((error) => `${error.in} ${error.param} ${error.code}`)
const sendTo = async (specs, request) => outcome(await (await serve(specs)).send(request))

const rows = p.new('rows', p.set(p.new('id', 'int64'), p.new('text').optional())).list()

test.each([
  [
    { rows },
    json('{"rows":[{"id":9007199254740993,"text":1.10}]}'),
    { rows: [{ id: 9007199254740993n, text: '1.10' }] },
  ],
  [{ rows }, json('{"rows":[{"id":1},{"id":1,"id":2}]}'), ['form rows[1][id] repeated']],
  [{ rows }, json('{"rows":[{"id":1.00000000000000000001}]}'), ['form rows[0][id] type']],
  [{ rows }, { ...json('{"rows":[{"id":1}]}'), url: '/?rows[0][id]=2' }, ['query rows ambiguous']],
  [{ a: p.new('address[city]').optional() }, json('{"address":{"city":"Ulm"}}'), { a: 'Ulm' }],
  [
    { a: p.new('a.b.c'), o: p.new('a', p.set(int('d')).strict()) },
    json('{"a":{"b":{"c":"x"},"d":1}}'),
    { a: 'x', o: { d: 1 } },
  ],
  [
    { a: p.new('a[b]'), o: p.new('a', p.set(int('b').optional(), int('d'))) },
    'a[b]=x&a[d]=1',
    { a: 'x', o: { d: 1 } },
  ],
  [{ o: p.new('o', p.set(p.new('pin').from('form'))) }, 'o[pin]=1', ['query o[pin] required']],
  [{ o: p.new('o', p.set(int('n'))).from('header') }, { headers: { o: '{"n":"x"}' } }, ['header o[n] type']],
  [p.set(int('n')).from('form'), { url: '/?n=1' }, ['form n required']],
  [
    { rows: rows.from('body'), n: int('n') },
    { ...json('[{"id":1}]'), url: '/?n=2' },
    { rows: [{ id: 1n }], n: 2 },
  ],
  [
    { text: p.new('text').from('body') },
    { headers: { 'content-type': 'text/csv' }, payload: 'a=é' },
    { text: 'a=é' },
  ],
  [
    p.variant('type', { a: p.set(int('n')), b: p.set(p.new('n')) }),
    { ...json('{"n":1}'), url: '/?type=b' },
    { type: 'b', n: '1' },
  ],
  [
    p.variant('type', { a: p.set(int('n').from('header')) }),
    { ...json('{"type":"a"}'), headers: { ...JSON_BODY, n: '1' } },
    { type: 'a', n: 1 },
  ],
  [{ f: p.new('f', 'keyValue') }, 'f[price][gte]=5', ['query f type']],
  [{ f: p.new('f', 'flags') }, 'f.price[gte]=5', ['query f type']],
  [{ f: p.new('f', 'keyValue') }, 'f={"a":"1,2"}', { f: new Map([['a', '1,2']]) }],
  [{ items: p.new('items').list().optional() }, 'items[0].sku=k', ['query items type']],
  [{ items: p.new('items', 'keyValue').optional() }, 'items[0].sku=k', ['query items type']],
  [
    { f: p.new('f', 'keyValue').list() },
    'f={"a":"b"}&f=c:d',
    { f: [new Map([['a', 'b']]), new Map([['c', 'd']])] },
  ],
  [
    { a: p.new('a').from('form', 'header').onRepeat('first') },
    { headers: { ...JSON_BODY, a: 'header' }, payload: '{"a":"body"}' },
    { a: 'body' },
  ],
  [{ a: p.new('a', 'uint8').onRepeat('last') }, { ...json('{"a":256}'), url: '/?a=1' }, ['form a range']],
  [{ a: int('a') }, json('{"a":1}\f'), ['form  type']],
  [{ c: p.new('c', p.types.either('int', p.set(int('gte').optional()))) }, 'c[]=1', ['query c type']],
  [{ o: p.new('o', p.set(int('a'))) }, 'o[a]=1&o[a][b]=2', ['query o[a] ambiguous']],
  [{ r: p.new('r', p.types.record('int')) }, 'r[a]=1&r[a][b]=2', ['query r ambiguous']],
  [
    { r: p.new('r', p.types.record('int')) },
    json('{"r":{"a":null,"b":""}}'),
    ['form r[a] type', 'form r[b] type'],
  ],
  [
    p.set(p.new('m', 'keyValue'), int('n')).partial(),
    json('{"m":"","n":""}'),
    ['form m type', 'form n type'],
  ],
  [
    { r: p.new('r', p.set(int('t').list())).list() },
    'r[][t][0]=1&r[][t][0]=2',
    { r: [{ t: [1] }, { t: [2] }] },
  ],
  [
    { r: p.new('r', p.set(int('t'))).list() },
    'r[1][t]=x&r[][t]=y',
    ['query r[1][t] type', 'query r[2][t] type'],
  ],
  [
    p
      .set(int('a').optional())
      .from('form')
      .extend({ b: int('b') }),
    { url: '/?b=1' },
    ['form b required'],
  ],
  [{ go: p.new('go').optional() }, 'go.x=3', {}],
  [{ tags: p.new('tags').list().withDefault(['a']) }, 'tags[]', { tags: [] }],
  [{ on: p.new('on', 'bool').list().optional() }, 'on[]', { on: [] }],
  [{ ids: int('ids').list().withDefault([1]) }, { headers: FORM, payload: 'ids%5B%5D=' }, { ids: [] }],
  [{ tags: p.new('tags').list({ separator: ',' }).optional() }, 'tags=', { tags: [] }],
  [{ tags: p.new('tags').list() }, 'tags[]=', ['query tags required']],
  [
    { e: p.new('e').list({ separator: ',' }).from('header') },
    { headers: { e: '"v1,x", W/"v2" ,, "a\\",b"' } },
    { e: ['"v1,x"', 'W/"v2"', '"a\\",b"'] },
  ],
  [{ sid: p.new('sid').from('cookie') }, { headers: { cookie: 'sid=new; sid=old' } }, { sid: 'new' }],
  [
    { sid: p.new('sid').from('cookie').onRepeat('last') },
    { headers: { cookie: 'sid=new; sid=old' } },
    { sid: 'old' },
  ],
])('request %#', async (specs, request, expected) => {
  expect(await sendTo(specs, request)).toEqual(expected)
})

test('files stand inside rows, and a part may be JSON', async () => {
  const photos = p
    .new('photos', p.set(p.new('file', 'file'), p.new('notes', p.types.file({ as: 'text' })).optional()))
    .list()
  const set = p.set(photos, p.new('album', p.set(int('id'))))
  const body = new FormData()
  body.append('photos[0][file]', new File(['abc'], 'a.png'))
  body.append('photos[0][notes]', new File(['hello'], 'a.txt'))
  body.append('photos[1][file]', new File([], ''))
  body.append('album', new Blob(['{"id":4}'], { type: 'application/json' }))
  const { listen, seen } = await serve(set)
  expect(await (await fetch(await listen(), { method: 'POST', body })).json()).toEqual({ at: 0 })
  for (const {
    photos: [photo, ...others],
    album,
  } of [seen[0], (await set.parse(body)).value])
    expect([await photo.file.text(), photo.notes, others, album]).toEqual(['abc', 'hello', [], { id: 4 }])
})

test('two parameters share a key, and of() gives the values of the right set only', async () => {
  const args = p.set({ id: int('id').from('path'), bodyId: int('id').from('form') })
  const app = await makeApp()
  app.put('/users/:id', { schema: { args } }, (request) => args.of(request))
  app.put('/other/:id', { schema: { args } }, (request) => args.strict().of(request))
  expect((await app.inject({ method: 'PUT', url: '/users/1', payload: { id: 2 } })).json()).toEqual({
    id: 1,
    bodyId: 2,
  })
  expect((await app.inject({ method: 'PUT', url: '/other/1', payload: { id: 2 } })).json().code).toBe(
    'FST_PARAM_BAD_INPUT',
  )
  expect(args.parseSync('id=3').value).toEqual({ id: 3, bodyId: 3 })
})

test('a hook that changes request.body does not change the values', async () => {
  const { app, send } = await serve({ rows })
  app.addHook('preHandler', async ({ body }) => {
    body.rows[0].id = 5
    body.rows.push({ id: 6 })
  })
  expect(outcome(await send(json('{"rows":[{"id":1}]}')))).toEqual({ rows: [{ id: 1n }] })
})

test('a whole body of multipart may hold a file', async () => {
  const { listen, seen } = await serve({ v: p.new('v', p.set(p.new('photo', 'file'))).from('body') })
  const body = new FormData()
  body.append('photo', new File(['abc'], 'a.png'))
  await fetch(await listen(), { method: 'POST', body })
  expect(await seen[0].v.photo.text()).toBe('abc')
})

test.each([
  [{ headers: FORM, payload: '{"n":1}' }, 'Content-Type: application/json'],
  [json('{\n"n":1,}'), 'line 2'],
  [{ url: '/?n=1' }, 'in the body'],
])('a common slip is named: %j', async (request, cause) => {
  const { send } = await serve(p.set(int('n').optional()).from('form').strict())
  expect((await send(request)).errors.map(({ message }) => message)).toEqual([expect.stringContaining(cause)])
})
