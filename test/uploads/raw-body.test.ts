import { param as p } from 'fastify-param'
import { fetch } from 'undici'
import { describe, expect, test } from 'vitest'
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
    for (const type of ['video/mp4', 'text/csv', 'multipart/form-data']) {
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

  test('refuses an announced length over the limit before any byte has come', async () => {
    const { start } = await uploadServer([ON_DISK.from('body')])
    expect(await replyOn(start([], 26 * MiB, 'video/mp4'))).toMatchObject({
      status: 413,
      errors: [{ param: 'f', in: 'body', code: 'limit' }],
    })
  })
})
