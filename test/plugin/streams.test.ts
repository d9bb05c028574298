import { once } from 'node:events'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { PassThrough } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import multipart from '@fastify/multipart'
import { param } from 'fastify-param'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { FORM, JSON_BODY, makeApp } from '../support/app.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'
import { bytesOf, hashOf, MiB, ON_DISK, partHead, replyOn, uploadServer } from '../uploads/server.js'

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
