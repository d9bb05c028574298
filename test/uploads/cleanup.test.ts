import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, writeFileSync } from 'node:fs'
import fs from 'node:fs/promises'
import { connect } from 'node:http2'
import { join } from 'node:path'
import multipart from '@fastify/multipart'
import { param as p } from 'fastify-param'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { UploadDirectory } from '../../src/uploads/disk/directory.js'
import { MULTIPART } from '../support/multipart.js'
import {
  bytesOf,
  eventually,
  gate,
  hashOf,
  MiB,
  ON_DISK,
  PLAIN,
  partHead,
  replyOn,
  scratch,
  uploadServer,
} from './server.js'

afterEach(() => {
  vi.restoreAllMocks()
  vi.useRealTimers()
})

const CONTENT = bytesOf(MiB)
const HALF = [partHead(), CONTENT]
const WHOLE = [...HALF, '\r\n--boundary--\r\n']
const never = () => new Promise(() => undefined)

describe.each([
  ['plain', PLAIN],
  ['disk', ON_DISK],
])('no temporary file of a %s parameter outlives', (_kind, spec) => {
  test.each([
    ['a failed check', 400, [spec, p.new('n')], {}],
    ['a handler that throws', 500, [spec], { handler: () => Promise.reject(new Error('no')) }],
    ['a guard that throws', 500, [spec], { preHandler: () => Promise.reject(new Error('no')) }],
    ['a limit', 413, [spec], { plugin: { limits: { fileSize: MiB - 1 } } }],
  ])('%s', async (_name, status, specs, options) => {
    const { start, holds } = await uploadServer(specs, options)
    expect((await replyOn(start(WHOLE, 0))).status).toBe(status)
    await holds(0)
  })

  test('a fault later in the body', async () => {
    const { start, holds } = await uploadServer([spec])
    expect((await replyOn(start([...HALF, '\r\n--boundary\r\nno header\r\n\r\n']))).status).toBe(400)
    await holds(0)
  })

  test('an abort in mid-file, and the server goes on', async () => {
    const { start, holds, post, log } = await uploadServer([spec])
    const socket = start(HALF)
    await holds(1)
    socket.destroy()
    await holds(0)
    expect([await post({ f: CONTENT }), log]).toEqual([{ status: 200, hash: await hashOf(CONTENT) }, []])
  })

  test('an abort while the handler runs, also of a request that waits behind another', async () => {
    const { start, holds } = await uploadServer([spec], { handler: never })
    const socket = start(WHOLE, 0)
    start(WHOLE, 0, undefined, socket)
    await holds(2)
    socket.destroy()
    await holds(0)
  })

  test.each([
    ['in mid-file', HALF, MiB],
    ['in the handler', WHOLE, 0],
  ])('a time-out %s', async (_name, pieces, missing) => {
    const { app, start, holds } = await uploadServer([spec], { handler: never })
    const connected = once(app.server, 'connection')
    start(pieces, missing)
    const [socket] = await connected
    await holds(1)
    socket.setTimeout(1)
    await holds(0)
  })

  test('a reply that is sent while the file still arrives', async () => {
    let early
    const { start, holds, log } = await uploadServer([spec], {
      onRequest: async (_request, reply) => {
        early = () => reply.code(503).send({})
      },
    })
    const socket = start(HALF)
    await holds(1)
    early()
    expect((await replyOn(socket)).status).toBe(503)
    await holds(0)
    expect(log).toEqual([])
  })

  test.each([
    ['the response', (reply) => reply.raw.end('{}')],
    ['the socket', (reply) => reply.raw.socket.end('HTTP/1.1 200 OK\r\n\r\n{}')],
  ])('a hijacked reply that ends %s', async (_name, end) => {
    const { start, holds } = await uploadServer([spec], {
      handler: (_request, reply) => void end(reply.hijack()),
    })
    expect((await replyOn(start(WHOLE, 0))).status).toBe(200)
    await holds(0)
  })

  test('app.close()', async () => {
    const { app, start, holds, files } = await uploadServer([spec], { handler: never })
    start(HALF)
    start(WHOLE, 0)
    await holds(2)
    await app.close()
    expect(files()).toEqual([])
  })

  test('inject', async () => {
    const { app, holds } = await uploadServer([spec])
    const payload = Buffer.concat(WHOLE.map((piece) => Buffer.from(piece)))
    const reply = await app.inject({ method: 'POST', url: '/', headers: MULTIPART, payload })
    expect(reply.json()).toEqual({ hash: await hashOf(CONTENT) })
    await holds(0)
  })

  test('an HTTP/2 stream, finished or cancelled', async () => {
    const { url, holds } = await uploadServer([spec], {
      fastify: { http2: true, forceCloseConnections: undefined },
    })
    const session = connect(url)
    const send = (pieces) => {
      const stream = session
        .request({ ':method': 'POST', ':path': '/', ...MULTIPART })
        .on('error', () => undefined)
      for (const piece of pieces) stream.write(piece)
      return stream
    }
    try {
      const [answer] = await once(send(WHOLE).end(), 'data')
      expect(JSON.parse(answer)).toEqual({ hash: await hashOf(CONTENT) })
      await holds(0)
      const stream = send(HALF)
      await holds(1)
      stream.destroy()
      await holds(0)
    } finally {
      session.destroy()
    }
  })
})

/** Lets the next temporary file's writes go through `writev`. */
function interceptWrites(writev) {
  const { open } = fs
  vi.spyOn(fs, 'open').mockImplementationOnce(async (...args) => {
    const handle = await open(...args)
    const real = handle.writev.bind(handle)
    return Object.assign(handle, { writev: (chunks) => writev(chunks, real) })
  })
}

describe('the disk', () => {
  test.each([
    [PLAIN, CONTENT],
    [ON_DISK, CONTENT],
    [ON_DISK, bytesOf(10)],
  ])(
    'when full gives 507, with the cause in the log alone, and the server goes on: %#',
    async (spec, content) => {
      const { post, holds, log } = await uploadServer([spec])
      interceptWrites(() =>
        Promise.reject(Object.assign(new Error('no space left on device'), { code: 'ENOSPC' })),
      )
      const refused = await post({ f: content })
      expect([refused.status, refused.code]).toEqual([507, 'FST_PARAM_UPLOAD_FAILED'])
      expect(JSON.stringify(refused)).not.toContain('no space')
      expect(log[0]).toMatchObject({ level: 50, err: { code: 'ENOSPC' } })
      await holds(0)
      expect(await post({ f: content })).toEqual({ status: 200, hash: await hashOf(content) })
    },
  )

  test('may take part of each write', async () => {
    const { post } = await uploadServer([ON_DISK])
    interceptWrites(([first, second], real) =>
      real(second ? [first, second.subarray(0, 999)] : [first.subarray(0, 9999)]),
    )
    expect(await post({ f: CONTENT })).toEqual({ status: 200, hash: await hashOf(CONTENT) })
  })

  test('when slow holds back the sender', async () => {
    const { app, post } = await uploadServer([ON_DISK])
    const { opened, open } = gate()
    interceptWrites((chunks, real) => opened.then(() => real(chunks)))
    const content = bytesOf(20 * MiB)
    const arrived = once(app.server, 'request')
    const reply = post({ f: content })
    const [request] = await arrived
    await eventually(() => expect(request.socket.bytesRead > 2 ** 18 && request.isPaused()).toBe(true))
    await new Promise((resolve) => setTimeout(resolve, 200))
    expect(request.socket.bytesRead).toBeLessThan(2 * MiB)
    open()
    expect(await reply).toEqual({ status: 200, hash: await hashOf(content) })
  })
})

describe('what another process left', () => {
  /** Starts a process that makes a temporary file and waits. */
  async function holder(directory) {
    const module = new URL('../../src/uploads/disk/temp-file.ts', import.meta.url)
    const script = `const { TempFile } = await import(${JSON.stringify(module)})
      const file = new TempFile(process.argv[1]); await file.create(); console.log(file.path); process.stdin.resume()`
    const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script, directory])
    onTestFinished(() => void child.kill())
    return { child, path: String((await once(child.stdout, 'data'))[0]).trim() }
  }

  test('is removed at start-up if it was killed, and kept if it lives', { timeout: 60_000 }, async () => {
    const uploadDirectory = scratch()
    const [killed, alive] = await Promise.all([holder(uploadDirectory), holder(uploadDirectory)])
    writeFileSync(join(uploadDirectory, 'fastify-param-notes'), '')
    killed.child.kill('SIGKILL')
    await once(killed.child, 'exit')
    const { files } = await uploadServer([PLAIN], { plugin: { uploadDirectory } })
    expect(
      files()
        .map((name) => join(uploadDirectory, name))
        .sort(),
    ).toEqual([alive.path, join(uploadDirectory, 'fastify-param-notes')].sort())
  })

  test('from another machine is removed only once no one has marked it for an hour', async () => {
    const path = scratch()
    const directory = new UploadDirectory(path, () => undefined)
    onTestFinished(() => directory.close())
    const own = directory.newFile()
    await own.create()
    writeFileSync(join(path, `fastify-param-${'0'.repeat(12)}-999999999-1-${'0'.repeat(24)}`), '')
    await directory.open()
    expect(readdirSync(path)).toHaveLength(2)
    vi.setSystemTime(Date.now() + 61 * 60_000)
    await directory.open()
    expect(readdirSync(path).map((name) => join(path, name))).toEqual(
      process.platform === 'linux' ? [own.path] : [],
    )
  })
})

test("@fastify/multipart's readers say that args consumed the body, and work on other routes", async () => {
  const { app, post } = await uploadServer([p.new('n')], {
    async before(scope) {
      await scope.register(multipart)
      scope.post('/theirs', async (request) => ({ size: (await (await request.file()).toBuffer()).length }))
    },
    handler: async (request) => ({
      errors: await Promise.all(
        [request.file(), request.saveRequestFiles(), request.files().next(), request.parts().next()].map(
          (reading) => reading.catch(({ code }) => code),
        ),
      ),
    }),
  })
  expect((await post({ n: '1', f: CONTENT })).errors).toEqual(Array(4).fill('FST_PARAM_BODY_CONSUMED'))
  const payload = `${partHead()}abc\r\n--boundary--\r\n`
  expect((await app.inject({ method: 'POST', url: '/theirs', headers: MULTIPART, payload })).json()).toEqual({
    size: 3,
  })
})
