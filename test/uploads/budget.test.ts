import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { connect } from 'node:http2'
import { join } from 'node:path'
import { param } from 'fastify-param'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { MemoryBudget } from '../../src/uploads/budget.js'
import { MULTIPART, multipartBody } from '../support/multipart.js'
import {
  bytesOf,
  eventually,
  gate,
  hashOf,
  MiB,
  ON_DISK,
  PLAIN,
  partHead,
  scratch,
  uploadServer,
} from './server.js'

const { signal } = new AbortController()

afterEach(() => void vi.restoreAllMocks())

test('the budget serves in order of arrival, and a waiter that gives up lets those behind it in', async () => {
  const budget = new MemoryBudget(10)
  const served = []
  const leaving = new AbortController()
  const take = (bytes, own = signal) =>
    budget.take(bytes, Infinity, own).then((share) => served.push(bytes) && share)
  const first = await take(6)
  const [left, small, huge, last] = [take(7, leaving.signal), take(1), take(99), take(2)]
  await new Promise(setImmediate)
  expect(served).toEqual([6])
  leaving.abort('left')
  await expect(left).rejects.toBe('left')
  ;(await small).keep(0)
  first.keep(0)
  first.keep(0)
  const whole = await huge
  await new Promise(setImmediate)
  expect(served).toEqual([6, 1, 99])
  whole.keep(8)
  await last
  expect(await budget.take(1, 1, signal)).toBeUndefined()
})

/** A server whose handlers wait at a gate. `inside` lists the sizes of the files that have reached one. */
async function gated(limits, plugin = {}) {
  const { opened, open } = gate()
  const inside = []
  const server = await uploadServer([PLAIN], {
    plugin: { limits, ...plugin },
    async handler({ args: { f } }) {
      inside.push(f.size)
      await opened
      return { hash: await hashOf(f) }
    },
  })
  return { ...server, open, inside, entered: (count) => eventually(() => expect(inside).toHaveLength(count)) }
}

function unwritable() {
  const file = join(scratch(), 'file')
  writeFileSync(file, '')
  return { uploadDirectory: join(file, 'uploads') }
}

describe.each([
  ['on disk', () => ({}), 4],
  // A file holds what has arrived of it, so four that arrive together would race for the room.
  ['unread, where the folder cannot be written', unwritable, 2],
])('files beyond uploadMemory wait %s', (_name, plugin, together) => {
  test('until there is room', async () => {
    const take = vi.spyOn(MemoryBudget.prototype, 'take')
    const { post, open, inside, entered } = await gated(
      { uploadMemory: 5 * MiB, uploadWait: 60_000 },
      plugin(),
    )
    const contents = [1, 2, 3, 4].map((seed) => bytesOf(2 * MiB, seed))
    const replies = contents.slice(0, together).map((f) => post({ f }))
    await entered(2)
    replies.push(...contents.slice(together).map((f) => post({ f })))
    await eventually(() => expect(new Set(take.mock.calls.map((call) => call[2])).size).toBe(4))
    expect(inside).toHaveLength(2)
    open()
    for (const [at, reply] of replies.entries())
      expect(await reply).toEqual({ status: 200, hash: await hashOf(contents[at]) })
  })

  test('and get 503 after uploadWait, while one larger than the budget runs alone', async () => {
    const { post, open, entered } = await gated({ uploadMemory: MiB, uploadWait: 50 }, plugin())
    const first = post({ f: bytesOf(2 * MiB) })
    await entered(1)
    expect(await post({ f: bytesOf(MiB) })).toMatchObject({
      status: 503,
      errors: [{ code: 'limit', limit: 'uploadMemory' }],
    })
    open()
    expect([(await first).status, (await post({ f: bytesOf(MiB) })).status]).toEqual([200, 200])
  })
})

test('a handler keeps its share after its client has left, and a waiter that leaves is forgotten', async () => {
  const { start, post, open, entered, holds, inside } = await gated({ uploadMemory: MiB, uploadWait: 60_000 })
  const send = (size) => start([partHead(), bytesOf(size), '\r\n--boundary--\r\n'], 0)
  const first = send(MiB)
  await entered(1)
  const second = send(MiB - 1)
  await holds(2)
  first.destroy()
  second.destroy()
  await holds(0)
  const third = post({ f: bytesOf(MiB - 2) })
  await holds(1)
  await new Promise((resolve) => setTimeout(resolve, 100))
  expect(inside).toEqual([MiB])
  open()
  expect([(await third).status, inside]).toEqual([200, [MiB, MiB - 2]])
})

test('where the folder cannot be written, a sender holds only what it has sent', async () => {
  const take = vi.spyOn(MemoryBudget.prototype, 'take')
  const { start, post } = await uploadServer([PLAIN], {
    plugin: { ...unwritable(), limits: { uploadMemory: 4 * MiB, uploadWait: 5000 } },
  })
  for (let count = 1; count <= 3; count++) {
    start([partHead(), bytesOf(300_000)], 3 * MiB)
    await eventually(() => expect(take).toHaveBeenCalledTimes(count))
  }
  for (const size of [100, 2 * MiB]) expect((await post({ f: bytesOf(size) })).status).toBe(200)
})

test.each([
  ['a refusal', 'x', 400, () => ''],
  ['an answer', '1', 200, () => 'a'],
  ['a hijacked answer', '1', 200, (_request, reply) => void reply.hijack().raw.end('a')],
])('a client that does not read %s keeps no share', async (_name, n, status, handler) => {
  const { url } = await uploadServer([PLAIN, param.new('n', 'int')], {
    plugin: { limits: { uploadMemory: 10, uploadWait: 1000 } },
    fastify: { http2: true, forceCloseConnections: undefined },
    handler,
  })
  const session = connect(url, { settings: { initialWindowSize: 0 } })
  try {
    for (let round = 0; round < 2; round++) {
      const stream = session.request({ ':method': 'POST', ':path': `/?n=${n}`, ...MULTIPART })
      stream.on('error', () => undefined).end(multipartBody(['name="f"; filename="a"', bytesOf(10)]))
      expect((await once(stream, 'response'))[0][':status']).toBe(status)
    }
  } finally {
    session.destroy()
  }
})

test('files on disk take none of the budget', async () => {
  const take = vi.spyOn(MemoryBudget.prototype, 'take')
  const { post } = await uploadServer([ON_DISK])
  expect([(await post({ f: bytesOf(MiB) })).status, take.mock.calls]).toEqual([200, []])
  take.mockRestore()
})

test("a folder that cannot be written is logged once, and fails only store: 'disk'", async () => {
  const plain = await uploadServer([PLAIN], { plugin: unwritable() })
  for (const size of [MiB, 3 * MiB + 1])
    expect(await plain.post({ f: bytesOf(size) })).toEqual({ status: 200, hash: await hashOf(bytesOf(size)) })
  expect(plain.log).toMatchObject([{ level: 40, err: { code: 'ENOTDIR' } }])
  const disk = await uploadServer([ON_DISK], { plugin: unwritable() })
  expect([(await disk.post({ f: bytesOf(5) })).status, disk.log[0].err.code]).toEqual([500, 'ENOTDIR'])
})

test('a route cannot change uploadMemory', async () => {
  await expect(uploadServer([PLAIN], { config: { param: { limits: { uploadMemory: 1 } } } })).rejects.toThrow(
    /uploadMemory is shared/,
  )
})
