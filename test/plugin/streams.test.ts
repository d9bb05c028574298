import { once } from 'node:events'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { PassThrough } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import { Worker } from 'node:worker_threads'
import { createGunzip, gzipSync } from 'node:zlib'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import { param } from 'fastify-param'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { FORM, JSON_BODY, makeApp } from '../support/app.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'
import { bytesOf, hashOf, MiB, ON_DISK, PLAIN, partHead, replyOn, uploadServer } from '../uploads/server.js'

const args = param.set(param.new('v').optional())
const formOf = (size) => multipartBody(['name="v"', 'a'], ['name="f"; filename="a"', bytesOf(size)])

test.each([
  [FORM, 'v=10'],
  [JSON_BODY, '{"v":10}'],
  [{ 'content-type': 'application/x+json' }, '{"v":10}'],
  [MULTIPART, formOf(1)],
])('a %j body that is not as long as announced is refused', async (type, payload) => {
  const app = await makeApp()
  const handler = vi.fn(() => '')
  app.post('/', { schema: { args } }, handler)
  for (const more of [2, -2]) {
    const headers = { ...type, 'content-length': payload.length + more }
    expect((await app.inject({ method: 'POST', url: '/', headers, payload })).statusCode).toBe(400)
  }
  expect(handler).not.toHaveBeenCalled()
})

test.each([
  [FORM, 'v=10'],
  [JSON_BODY, '{"v":"10"}'],
])("a %j body from a preParsing stream is held to Fastify's own length check", async (type, body) => {
  const app = await makeApp()
  await app.register(formbody)
  app.addHook('preParsing', async ({ query }, _reply, payload) =>
    Object.assign(payload.pipe(createGunzip()), { receivedEncodedLength: Number(query.count) || undefined }),
  )
  app.post('/args', { schema: { args } }, (request) => request.args)
  app.post('/plain', (request) => request.body)
  const payload = gzipSync(body)
  const post = async (url) => (await app.inject({ method: 'POST', url, headers: type, payload })).json()
  for (const path of ['/plain', '/args']) {
    expect((await post(path)).code).toBe('FST_ERR_CTP_INVALID_CONTENT_LENGTH')
    expect(await post(`${path}?count=${payload.length}`)).toEqual({ v: '10' })
  }
})

describe("beside the app's JSON parser", () => {
  async function statusOf(set, pattern, type, config) {
    const app = await makeApp()
    app.addContentTypeParser('application/json', async () => Promise.reject(new Error('unsigned')))
    app.addContentTypeParser(pattern, { parseAs: 'buffer' }, async (_request, bytes) => bytes)
    app.post('/', { schema: { args: set }, config }, () => '')
    const headers = { 'content-type': type }
    return (await app.inject({ method: 'POST', url: '/', headers, payload: '{"v":"a"}' })).statusCode
  }

  test.each([
    [/^application\/vnd\./, 'application/vnd.a+json', 415],
    [/^application\/.*xml/, 'application/a+json; b=xml', 415],
    [/^application\/.*json/, 'application/json-patch+json', 200],
    [/^application\/.+\+json/, 'application/vnd.a+json; b=c', 200],
    // Fastify 5.0 gives a pattern the type in the letter case that was sent.
    [/^application\/.+\+json/i, 'application/vnd.a+JSON; b=c', 200],
    ['application/vnd.a+json', 'application/vnd.a+json', 200],
  ])('and one for %s, %s gets %i', async (pattern, type, status) => {
    expect(await statusOf(args, pattern, type)).toBe(status)
  })

  test('a route that takes a file of any type takes a +json one', async () => {
    const file = param.set(PLAIN.from('body'))
    expect(await statusOf(file, '*', 'application/geo+json')).toBe(200)
    expect(await statusOf(file, '*', 'application/geo+json', { param: { bodyTypes: ['json'] } })).toBe(415)
  })
})

describe("beside a parser that takes the body's stream", () => {
  async function send(parse, handler, headers, payload) {
    const app = await makeApp()
    app.addContentTypeParser('*', (_request, stream, done) => done(null, parse(stream)))
    app.post('/', { schema: { args } }, handler)
    const url = await app.listen({ host: '127.0.0.1', port: 0 })
    return (await fetch(url, { method: 'POST', headers, body: payload })).json()
  }
  const bodies = [
    [FORM, Buffer.from('v=a')],
    [MULTIPART, formOf(10)],
    [MULTIPART, formOf(2 * MiB)],
  ]

  test.each([
    ['hands it on, as a proxy does', (stream) => stream],
    ['pipes it into another', (stream) => stream.pipe(new PassThrough())],
  ])('and %s, all bytes arrive', async (_name, parse) => {
    const handler = async ({ args, body }) => [args.v, await hashOf(await buffer(body))]
    for (const [headers, payload] of bodies)
      expect(await send(parse, handler, headers, payload)).toEqual(['a', await hashOf(payload)])
  })

  test.each([
    ['piping', ({ raw }) => raw.pipe(new PassThrough())],
    ['reading', ({ raw }) => text(raw)],
  ])('and leaves it, %s request.raw names the cause', async (_name, handler) => {
    for (const [headers, payload] of bodies.slice(0, 2))
      expect((await send(() => undefined, handler, headers, payload)).code).toBe('FST_PARAM_BODY_CONSUMED')
  })

  test('a client that writes all before it reads gets its refusal', async () => {
    const { app } = await uploadServer([ON_DISK.withCheckers(param.fileSize('1MB'))], {
      before: (scope) => scope.register(multipart),
    })
    const socket = connect(app.server.address().port, '127.0.0.1').pause()
    onTestFinished(() => void socket.destroy())
    const body = Buffer.concat([Buffer.from(partHead()), Buffer.alloc(20 * MiB)])
    socket.write(`POST / HTTP/1.1\r\nHost: x\r\nContent-Type: ${MULTIPART['content-type']}\r\n`)
    socket.write(`Content-Length: ${body.length}\r\n\r\n`)
    expect(await new Promise((resolve) => socket.write(body, resolve))).toBeFalsy()
    expect((await replyOn(socket.resume())).errors).toMatchObject([{ param: 'f', code: 'fileSize' }])
  })
})

describe('on HTTP/2', () => {
  async function open(spec, headers, before) {
    const fastify = { http2: true, forceCloseConnections: undefined }
    const { url } = await uploadServer([spec], { fastify, before })
    const session = connectHttp2(url)
    onTestFinished(() => void session.destroy())
    return session.request({ ':method': 'PUT', ':path': '/', ...headers }).on('error', () => undefined)
  }

  test('a file with neither type nor length is not bound by bodyLimit', async () => {
    const stream = await open(ON_DISK.from('body'))
    const content = bytesOf(2 * MiB)
    expect(JSON.parse(await text(stream.end(content)))).toEqual({ hash: await hashOf(content) })
  })

  test("such a body cannot pass the app's '*' parser by", async () => {
    const stream = await open(ON_DISK.from('body'), {}, (app) =>
      app.addContentTypeParser('*', { parseAs: 'buffer' }, async () => Promise.reject(new Error('unsigned'))),
    )
    expect((await once(stream.end('a'), 'response'))[0][':status']).toBe(415)
  })

  test('a request without a body keeps the request.body that a hook has set', async () => {
    const stream = await open(param.new('v').optional(), {}, (app) => {
      app.addHook('onRequest', async (request) => void Object.assign(request, { body: 'set' }))
      app.addHook('preHandler', async ({ body }, reply) => reply.send(body))
    })
    expect(await text(stream.end())).toBe('set')
  })

  test('a refused sender that does not stop is cut off', async () => {
    const stream = await open(param.new('v'), FORM)
    const timers = vi.spyOn(globalThis, 'setTimeout')
    onTestFinished(() => timers.mockRestore())
    stream.resume().write(Buffer.alloc(2 * MiB, 'a'))
    expect((await once(stream, 'response'))[0][':status']).toBe(413)
    const [linger] = timers.mock.calls.findLast(([, ms]) => ms === 5000)
    linger()
    await vi.waitFor(() => expect(stream.closed).toBe(true), 10_000)
  })
})

test('a file on disk, and a slice of it, refuse to be cloned for a worker', async () => {
  const codeOf = (blob) => {
    try {
      structuredClone(blob)
    } catch ({ code }) {
      return code
    }
  }
  const { post } = await uploadServer([ON_DISK], {
    handler: ({ args: { f } }) => ({ codes: [codeOf(f), codeOf(f.slice(1))] }),
  })
  expect((await post({ f: bytesOf(10) })).codes).toEqual(['FST_PARAM_NO_FILE', 'FST_PARAM_NO_FILE'])
})

test('a hook can post a plain file that still waits on disk to a worker', async () => {
  const read = `const { parentPort, workerData } = require('node:worker_threads')
    Promise.all(workerData.map((blob) => blob.arrayBuffer())).then((all) => parentPort.postMessage(all))`
  const { post, files } = await uploadServer([PLAIN], {
    async preValidation({ body: { f } }, reply) {
      const [all] = await once(new Worker(read, { eval: true, workerData: [f, f.slice(1, 9)] }), 'message')
      const hashes = await Promise.all(all.map((bytes) => hashOf(Buffer.from(bytes))))
      return reply.send({ onDisk: files().length, hashes })
    },
  })
  const f = bytesOf(MiB)
  const hashes = [await hashOf(f), await hashOf(f.subarray(1, 9))]
  expect(await post({ f })).toEqual({ status: 200, onDisk: 1, hashes })
})
