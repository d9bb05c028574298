import { Readable } from 'node:stream'
import { createGunzip, gzipSync } from 'node:zlib'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import fc from 'fast-check'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import qs from 'qs'
import { FormData, fetch } from 'undici'
import { describe, expect, onTestFinished, test } from 'vitest'
import { FORM, JSON_BODY, makeApp, serve } from '../support/app.js'
import { SEEDED } from '../support/arbitraries.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'

const p = param
const withCharset = (headers, charset) => ({
  'content-type': `${headers['content-type']}; charset=${charset}`,
})
const outcome = ({ status, value, errors }) => (status === 200 ? value.v : `${status} ${errors[0].code}`)

test.each([
  [withCharset(FORM, 'windows-1252'), 'v=%80+caf%E9', '€ café'],
  [withCharset(FORM, 'ISO-8859-1'), Buffer.from('v=caf\xe9', 'latin1'), 'café'],
  [withCharset(FORM, 'Shift_JIS'), 'v=%93%FA%96%7B%83%5C', '日本ソ'],
  [withCharset(FORM, 'Shift_JIS'), 'v=%93', '400 encoding'],
  [FORM, 'v=%D6%D0%CE%C4&_charset_=GBK', '中文'],
  [FORM, 'v=café', 'café'],
  [FORM, Buffer.from('v=caf\xe9', 'latin1'), '400 encoding'],
  [FORM, '\ufeffv=a\r\n', 'a'],
  [FORM, 'v=a%0A', 'a\n'],
  [FORM, Buffer.from('\ufeffv=é%C3%A9\r\n', 'utf16le'), 'éé'],
  [withCharset(FORM, 'klingon'), 'v=a', '415 encoding'],
  [JSON_BODY, '\ufeff{"v":"é"}\n', 'é'],
  [JSON_BODY, Buffer.from('\ufeff{"v":"é"}', 'utf16le'), 'é'],
  [withCharset(JSON_BODY, 'windows-1252'), Buffer.from('{"v":"\x80"}', 'latin1'), '€'],
  [{ 'content-type': 'application/merge-patch+json' }, '{"v":"a"}', 'a'],
  [JSON_BODY, '{"v":"\\ud800"}', '400 encoding'],
  [JSON_BODY, '{"v":"a","v":"b"}', '400 repeated'],
  [JSON_BODY, '{"__proto__":{"v":"x"},"constructor":{"prototype":1},"v":"a"}', 'a'],
  [JSON_BODY, '["a"]', '400 type'],
  [JSON_BODY, '{"v":', '400 type'],
  [JSON_BODY, '', '400 required'],
  [
    MULTIPART,
    multipartBody(['name="v"', Buffer.from('\x80', 'latin1')], ['name="_charset_"', 'windows-1252']),
    '€',
  ],
  [
    MULTIPART,
    multipartBody(['name=v\r\nContent-Type: text/plain; charset=gbk', Buffer.from('d6d0', 'hex')]),
    '中',
  ],
  [MULTIPART, multipartBody(['name="v"', Buffer.from('\xe9', 'latin1')]), '400 encoding'],
  [MULTIPART, multipartBody(['name="v"', '']), ''],
  [MULTIPART, multipartBody(['name="v"; filename="a.txt"', 'a']), '400 type'],
  [MULTIPART, multipartBody(['name="v"', 'a'], ['nameless', 'b']), '400 type'],
  [MULTIPART, multipartBody(['name="v"', 'abc']).subarray(0, -14), '400 type'],
  [MULTIPART, multipartBody(), '400 required'],
  [{ 'content-type': 'multipart/form-data' }, 'x', '400 type'],
  [{ ...FORM, 'content-encoding': 'gzip' }, gzipSync('v=a'), '415 encoding'],
])('body %#: %o', async (headers, payload, expected) => {
  const { send } = await serve({ v: p.new('v') })
  expect(outcome(await send({ headers, payload }))).toBe(expected)
})

test.each([
  [p.new('v', 'int'), '42', 42],
  [p.new('v', 'int'), '"42"', 42],
  [p.new('v', 'int'), '1.000', 1],
  [p.new('v', 'int'), '1.5e3', 1500],
  [p.new('v', 'int'), '1.0000000000000000001', '400 type'],
  [p.new('v', 'int'), '1e999999999', '400 range'],
  [p.new('v', 'int'), '9007199254740993', '400 range'],
  [p.new('v', 'int'), 'true', '400 type'],
  [p.new('v', 'int'), '[1]', '400 type'],
  [p.new('v', 'int').withDefault(3), 'null', 3],
  [p.new('v', 'int64'), '9007199254740993', 9007199254740993n],
  [p.new('v', 'float'), '9007199254740993', '400 range'],
  [p.new('v', p.types.float({ decimal: ',' })), '1.5', 1.5],
  [p.new('v'), '1.10', '1.10'],
  [p.new('v'), '{"a":1}', '400 type'],
  [p.new('v', 'bool'), 'false', false],
  [p.new('v', 'int64').list(), '[1, "2", 9007199254740993]', [1n, 2n, 9007199254740993n]],
  [p.new('v', 'int').list(), '[]', []],
  [p.new('v').list(), '["a,]\\"", "b"]', ['a,]"', 'b']],
  [
    p.new('v', 'keyValue'),
    '{"a":"1","b":2.50}',
    new Map([
      ['a', '1'],
      ['b', '2.50'],
    ]),
  ],
  [
    p.new('v', 'flags'),
    '["a","b=false"]',
    new Map([
      ['a', true],
      ['b', false],
    ]),
  ],
  [p.new('v', 'json'), '{"a":[1,{"b":null}]}', { a: [1, { b: null }] }],
  [p.new('v', 'json'), '{"id":9007199254740993}', '400 range'],
])('JSON member %#: %2$s', async (v, json, expected) => {
  const { send } = await serve({ v })
  expect(outcome(await send({ headers: JSON_BODY, payload: `{ "x": {"v": 0}, "v" : ${json} }` }))).toEqual(
    expected,
  )
})

test('another content type gets a 415 that names the accepted ones', async () => {
  const { send } = await serve({ v: p.new('v') })
  for (const headers of [{ 'content-type': 'text/plain' }, { 'content-type': 'application/xml' }, {}]) {
    const { status, errors } = await send({ headers, payload: 'v=1' })
    expect([status, errors[0].message]).toEqual([
      415,
      'the body must be sent as application/x-www-form-urlencoded, multipart/form-data, or application/json',
    ])
  }
})

describe('uploads', () => {
  test('files and fields mix in any order, from a real client', async () => {
    const { listen, seen } = await serve({
      n: p.new('n', 'int'),
      one: p.new('one', 'file').optional(),
      many: p.new('many', 'file').list(),
    })
    const body = new FormData()
    body.append('many', new File(['a'], 'naïve "日本".txt', { type: 'text/plain' }))
    body.append('one', new File([], ''))
    body.append('n', '3')
    body.append('many', new File([], 'empty.bin'))
    expect((await fetch(await listen(), { method: 'POST', body })).status).toBe(200)
    const [{ n, one, many }] = seen
    expect([n, one, many.map((file) => [file.name, file.size]), await many[0].text(), many[0].type]).toEqual([
      3,
      undefined,
      [
        ['naïve "日本".txt', 1],
        ['empty.bin', 0],
      ],
      'a',
      'text/plain',
    ])
  })

  test.each([
    ['filename="C:\\Users\\x\\a.txt"', 'a.txt'],
    ['filename="../../a.txt"', 'a.txt'],
    ['filename="a\\"; b.txt"', 'a"; b.txt'],
    ['filename="100%25.txt"', '100%25.txt'],
    [`filename="x"; filename*=UTF-8''na%C3%AFve.txt`, 'naïve.txt'],
  ])('%s', async (disposition, name) => {
    const { send } = await serve({ v: p.new('v', 'file') })
    expect(
      (await send({ headers: MULTIPART, payload: multipartBody([`name="v"; ${disposition}`, 'a']) })).value.v
        .name,
    ).toBe(name)
  })

  const utf16be = (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()
  test.each([
    ['text', '\ufeffé\r\nb', 'é\nb'],
    ['text', Buffer.from('\xe9', 'latin1'), '400 encoding'],
    ['text', Buffer.from('ab', 'utf16le'), '400 encoding'],
    ['lines', utf16be('a\r\n\r\nb\r\n'), ['a', '', 'b']],
    ['lines', '', []],
    ['json', Buffer.from('\ufeff{"a":1}\r\n', 'utf16le'), { a: 1 }],
    ['json', '{a:1}', '400 type'],
    [
      'yaml',
      '\ufeffa: no\r\nb: [1, 2.5]\r\n__proto__: 1\r\n',
      JSON.parse('{"a":"no","b":[1,2.5],"__proto__":1}'),
    ],
    ['yaml', 'a: 9007199254740993', '400 range'],
    ['yaml', 'a: 1\na: 2', '400 repeated'],
    ['yaml', 'a: 1\n---\nb: 2', '400 type'],
    ['yaml', '&a [*a]', '400 type'],
    ['yaml', '['.repeat(200_000), '400 limit'],
    ['yaml', '- '.repeat(200_000), '400 limit'],
    ['yaml', `${'- '.repeat(64)}1`, JSON.parse(`${'['.repeat(64)}1${']'.repeat(64)}`)],
    ['yaml', '', null],
    ['yaml', '['.repeat(70) + ']'.repeat(70), '400 limit'],
  ])('as %s: %#', async (as, content, expected) => {
    const v = p.new('v', p.types.file({ as }))
    const { send } = await serve({ v })
    expect(
      outcome(
        await send({ headers: MULTIPART, payload: multipartBody(['name="v"; filename="a"', content]) }),
      ),
    ).toEqual(expected)
    const { ok, value, errors } = await v.parse({ v: new File([content], 'a') })
    expect(ok ? value : `400 ${errors[0].code}`).toEqual(expected)
  })

  test('a body reads the same however it is cut into chunks', async () => {
    const { send } = await serve({ v: p.new('v').list(), f: p.new('f', 'file') })
    const content = fc.string({
      unit: fc.constantFrom('\r', '\n', '-', '\r\n--', '\r\n--boundar', 'é', 'x'),
      maxLength: 12,
    })
    const property = fc.asyncProperty(
      fc.array(content, { minLength: 1, maxLength: 3 }),
      content,
      fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }),
      async (texts, file, sizes) => {
        const body = multipartBody(...texts.map((text) => ['name="v"', text]), [
          'name="f"; filename="é"',
          file,
        ])
        const chunks = []
        for (let at = 0; at < body.length; at += chunks.at(-1).length)
          chunks.push(body.subarray(at, at + sizes[chunks.length % sizes.length]))
        const { value, errors } = await send({
          headers: MULTIPART,
          payload: Readable.from(chunks),
        })
        expect(errors ?? [value.v, value.f.name, await value.f.text()]).toEqual([texts, 'é', file])
      },
    )
    await fc.assert(property, SEEDED)
  })
})

describe.each(['before', 'after'])('with other plugins registered %s', (order) => {
  test('each keeps its own job', async () => {
    const app = Fastify({ routerOptions: { querystringParser: (text) => qs.parse(text) } })
    onTestFinished(() => app.close())
    const others = [
      [formbody, { parser: (text) => qs.parse(text) }],
      [multipart, { attachFieldsToBody: 'keyValues' }],
      [cookie, {}],
    ]
    for (const [plugin, options] of order === 'before'
      ? [...others, [fastifyParam, {}]]
      : [[fastifyParam, {}], ...others])
      await app.register(plugin, options)
    const args = p.set(p.new('v').list(), p.new('c').from('cookie').optional())
    app.post('/ours', { schema: { args } }, (request) => ({ args: request.args, body: request.body }))
    app.post('/theirs', (request) => request.body)
    const post = async (url, headers, payload) =>
      (await app.inject({ method: 'POST', url, headers, payload })).json()

    expect(await post('/ours?v[]=0', { ...FORM, cookie: 'c=k' }, 'v[]=1&a[b]=2')).toEqual({
      args: { v: ['0', '1'], c: 'k' },
      body: { v: ['1'], a: { b: '2' } },
    })
    expect((await post('/ours', FORM, 'v=caf%E9')).errors[0].code).toBe('encoding')
    expect(await post('/ours', MULTIPART, multipartBody(['name="v"', '1']))).toEqual({
      args: { v: ['1'] },
      body: { v: '1' },
    })
    expect(await post('/theirs', MULTIPART, multipartBody(['name="v"', '1']))).toEqual({ v: '1' })
  })
})

test('routes without args answer exactly as without the plugin', async () => {
  const answers = async (app, catchAll) => {
    if (catchAll) app.addContentTypeParser('*', { parseAs: 'string' }, async (_, body) => ({ caught: body }))
    app.post('/', (request) => ({ body: request.body, args: request.args }))
    const requests = [
      [FORM, 'a=1'],
      [MULTIPART, 'x'],
      [JSON_BODY, '{"__proto__":1}'],
      [JSON_BODY, '[1]'],
    ]
    const replies = await Promise.all(
      requests.map(([headers, payload]) => app.inject({ method: 'POST', url: '/', headers, payload })),
    )
    return replies.map((reply) => [reply.statusCode, reply.body])
  }
  for (const catchAll of [false, true]) {
    const app = await makeApp()
    app.post('/ours', { schema: { args: p.set(p.new('v')) } }, () => '')
    expect(await answers(app, catchAll)).toEqual(await answers(Fastify(), catchAll))
  }
})

test('hooks see the real headers and the body, and an earlier hook may decompress it', async () => {
  const app = await makeApp()
  const seen = []
  app.addHook('onRequest', async (request) => {
    request.headers = { added: request.mediaType ?? request.headers['content-type'] }
  })
  app.addHook('preParsing', async (_request, _reply, payload) => payload.pipe(createGunzip()))
  app.addHook(
    'preValidation',
    async ({ headers, body }) => void seen.push(headers['content-type'], headers.added, { ...body }),
  )
  app.post('/', { schema: { args: p.set(p.new('v')) } }, (request) => request.args)
  const post = (payload) =>
    app.inject({ method: 'POST', url: '/', headers: { ...FORM, 'content-encoding': 'gzip' }, payload })
  expect((await post(gzipSync('v=1&_csrf=k'))).json()).toEqual({ v: '1' })
  expect(seen).toEqual([FORM['content-type'], FORM['content-type'], { v: '1', _csrf: 'k' }])
  expect((await post('not gzip')).statusCode).toBe(400)
})

test('a set with no form parameter leaves the body to the app', async () => {
  const app = await makeApp()
  app.post('/', { schema: { args: p.set(p.new('v').from('query')) } }, (request) => [
    request.args.v,
    request.body,
  ])
  const reply = await app.inject({
    method: 'POST',
    url: '/?v=1',
    headers: { 'content-type': 'text/plain' },
    payload: 'text',
  })
  expect(reply.json()).toEqual(['1', 'text'])
})

test.each([FORM, JSON_BODY, MULTIPART, { 'content-type': 'text/plain' }])(
  'a POST with no body is read from its query: %o',
  async (headers) => {
    const { send } = await serve({ v: p.new('v') })
    expect(outcome(await send({ url: '/?v=a', headers }))).toBe('a')
  },
)

test('a large upload that comes as one chunk is whole', async () => {
  const { send } = await serve({ v: p.new('v', 'file'), after: p.new('after') })
  const content = Buffer.from(Array.from({ length: 300_000 }, (_, at) => at % 251))
  const { value } = await send({
    headers: MULTIPART,
    payload: multipartBody(['name="v"; filename="a"', content], ['name="after"', 'x']),
  })
  expect([Buffer.from(await value.v.arrayBuffer()).equals(content), value.after]).toEqual([true, 'x'])
})
