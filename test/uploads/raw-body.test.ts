import { param as p } from 'fastify-param'
import { fetch } from 'undici'
import { describe, expect, test, vi } from 'vitest'
import { bytesOf, hashOf, MiB, ON_DISK, PLAIN, replyOn, uploadServer } from './server.js'

describe("from('body')", () => {
  test.each([
    ['disk', ON_DISK],
    ['memory', PLAIN],
  ])('takes a raw PUT beyond bodyLimit, to %s', async (_store, spec) => {
    const content = bytesOf(3 * MiB)
    const { url, holds } = await uploadServer([spec.from('body'), p.new('n', 'int')], {
      handler: async ({ args: { f, n } }) => [await hashOf(f), f.name, f.type, n],
    })
    for (const type of ['video/mp4', 'text/csv', 'multipart/form-data', 'application/json', 'text/plain']) {
      const headers = {
        'content-type': type,
        'content-disposition': `attachment; filename*=UTF-8''%C3%A9.mp4`,
      }
      const reply = await fetch(`${url}/?n=1`, { method: 'PUT', body: content, headers })
      expect(await reply.json()).toEqual([await hashOf(content), 'é.mp4', type, 1])
    }
    expect((await (await fetch(`${url}/?n=1`, { method: 'PUT' })).json()).errors[0].code).toBe('required')
    await holds(0)
  })

  test.each(['application/json', 'text/plain; charset=utf-8'])(
    'writes %s to disk as it arrives, and removes it after an abort',
    async (type) => {
      const { start, holds } = await uploadServer([ON_DISK.from('body')])
      const socket = start([bytesOf(2 * MiB)], MiB, type)
      await holds(1)
      socket.destroy()
      await holds(0)
    },
  )

  test.each(['application/json', 'text/plain', 'text/plain; version=2'])(
    "does not pass by the app's own parser for %s",
    async (type) => {
      const refuse = async () => Promise.reject(Object.assign(new Error('unsigned'), { statusCode: 401 }))
      const { url } = await uploadServer([ON_DISK.from('body')], {
        before: (app) => app.addContentTypeParser(type, { parseAs: 'string' }, refuse),
      })
      const reply = await fetch(url, { method: 'PUT', body: '1', headers: { 'content-type': type } })
      expect([reply.status, (await reply.json()).message]).toEqual([401, 'unsigned'])
    },
  )

  test("does not go through the bytes that the app's own parser gives", async () => {
    const parse = async (_request, bytes) => Object.defineProperty(bytes, 'seen', { enumerable: true, get })
    const get = vi.fn()
    const { app } = await uploadServer([PLAIN.from('body')], {
      before: (app) => app.addContentTypeParser('image/png', { parseAs: 'buffer' }, parse),
    })
    const payload = bytesOf(100)
    const reply = await app.inject({
      method: 'PUT',
      url: '/',
      payload,
      headers: { 'content-type': 'image/png' },
    })
    expect(reply.json()).toEqual({ hash: await hashOf(payload) })
    expect(get).not.toHaveBeenCalled()
  })

  test('gives the text of a file that is read in several steps', async () => {
    const payload = bytesOf(MiB + 7).toString('hex')
    const { app } = await uploadServer([p.new('f', p.types.file({ as: 'text' })).from('body')], {
      handler: async ({ args }) => args.f === payload,
    })
    expect((await app.inject({ method: 'PUT', url: '/', payload })).json()).toBe(true)
  })

  test('leaves schema.body, and the other routes of its scope, their parsed bodies', async () => {
    const { app } = await uploadServer([ON_DISK.from('body')], {
      before(app) {
        const schema = { args: p.set(PLAIN.from('body')), body: { type: 'object', required: ['n'] } }
        app.put('/schema', { schema }, async ({ args, body }) => [await args.f.text(), body])
        app.put('/fields', { schema: { args: p.set(p.new('n', 'int')) } }, ({ args, body }) => [args, body])
      },
    })
    const put = async (url, payload) => (await app.inject({ method: 'PUT', url, payload })).json()
    expect(await put('/schema', { n: 1 })).toEqual(['{"n":1}', { n: 1 }])
    expect(await put('/schema', {})).toMatchObject({ code: 'FST_ERR_VALIDATION' })
    expect(await put('/fields', { n: 1 })).toEqual([{ n: 1 }, { n: 1 }])
    expect(await put('/fields', { n: 'a'.repeat(MiB) })).toMatchObject({ status: 413 })
  })

  test('refuses an announced length over the limit before any byte has come', async () => {
    const { start } = await uploadServer([ON_DISK.from('body')])
    expect(await replyOn(start([], 26 * MiB, 'video/mp4'))).toMatchObject({
      status: 413,
      errors: [{ param: 'f', in: 'body', code: 'limit' }],
    })
  })
})
