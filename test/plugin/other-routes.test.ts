import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { describe, expect, onTestFinished, test } from 'vitest'

const NEIGHBOURS = { form: param.new('v'), file: param.new('v', 'file').from('body') }

/** An app whose routes have no `args`, but for one that reads `neighbour`. */
async function appBeside(neighbour) {
  const app = Fastify({ bodyLimit: 100 })
  onTestFinished(() => app.close())
  await app.register(compress)
  if (neighbour !== undefined) {
    await app.register(fastifyParam)
    app.post('/args', { schema: { args: param.set(neighbour) } }, () => '')
  }
  const echo = ({ body }) => ({ body })
  const from = (stream) => ({ preParsing: async () => stream() })
  app.post('/', echo)
  app.post('/large', { bodyLimit: 1000 }, echo)
  app.post(
    '/strings',
    from(() => Readable.from(['"', 'é"'])),
    echo,
  )
  app.post(
    '/broken',
    from(
      () =>
        new Readable({
          read() {
            this.destroy(new Error('broken'))
          },
        }),
    ),
    echo,
  )
  return app
}

describe.each(Object.keys(NEIGHBOURS))('beside a route that reads a %s', (kind) => {
  test('routes without args answer as they do without the plugin', async () => {
    const apps = [await appBeside(), await appBeside(NEIGHBOURS[kind])]
    const texts = ['', '"é"', '{', '{"__proto__":1}', ...[98, 99, 999].map((n) => `"${'a'.repeat(n)}"`)]
    const ways = [
      (text) => ({ payload: text }),
      (text) => ({ payload: text, headers: { 'content-length': '3' } }),
      (text) => ({ payload: gzipSync(text), headers: { 'content-encoding': 'gzip' } }),
      (text) => ({ payload: Readable.from([...Buffer.from(text)].map((byte) => Buffer.of(byte))) }),
    ]
    const statuses = new Set()
    for (const url of ['/', '/large', '/strings', '/broken', '/none'])
      for (const type of ['application/json', 'text/plain; charset=utf-8', 'text/csv'])
        for (const text of texts)
          for (const way of url === '/none' ? ways.slice(0, 2) : ways) {
            const [without, beside] = await Promise.all(
              apps.map(async (app) => {
                const { payload, headers } = way(text)
                const request = {
                  method: 'POST',
                  url,
                  payload,
                  headers: { ...headers, 'content-type': type },
                }
                const reply = await app.inject(request)
                return [reply.statusCode, reply.body]
              }),
            )
            expect(beside, `${url} ${type} ${text} ${way}`).toEqual(without)
            statuses.add(beside[0])
          }
    expect([...statuses].sort()).toEqual([200, 400, 404, 413, 415])
  })
})
