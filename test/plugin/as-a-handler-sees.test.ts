import { connect } from 'node:net'
import { param } from 'fastify-param'
import { validatorCompiler } from 'fastify-type-provider-zod'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { makeApp, withRouter } from '../support/app.js'

const object = (properties) => ({ type: 'object', properties })
const SCHEMAS = {
  'no other schema': {},
  'a schema for the path': { schema: { params: object({ id: { type: 'integer' } }) } },
  'a schema for the headers': { schema: { headers: object({ 'x-tenant': { type: 'integer' } }) } },
  'an async schema': { schema: { params: { $async: true, ...object({ id: { type: 'integer' } }) } } },
  'a Zod schema that changes one key and drops another': {
    schema: { params: z.object({ id: z.string().transform((id) => ({ id })) }) },
    validatorCompiler,
  },
}

describe.each(Object.keys(SCHEMAS))('with %s', (name) => {
  const path = param.set(param.new('org'), param.new('id'))
  const all = path.merge(param.set({ tenant: param.new('x-tenant').from('header').optional() }))
  const sent = { org: 'acme', id: '0x10', tenant: '007' }

  test.each([
    ['does nothing', () => {}, {}],
    ['sets a header', ({ headers }) => Object.assign(headers, { 'x-tenant': '8' }), { tenant: '8' }],
    ['replaces the headers', (request) => (request.headers = { 'x-tenant': '8' }), { tenant: '8' }],
    ['removes a header', ({ headers }) => delete headers['x-tenant'], { tenant: undefined }],
    ['sets a segment', ({ params }) => Object.assign(params, { id: '9' }), { id: '9' }],
    ['replaces the path', (request) => (request.params = { org: 'b', id: '9' }), { org: 'b', id: '9' }],
  ])('args follows a preHandler hook that %s, and no coercion', async (_, change, changed) => {
    const app = await makeApp()
    const { schema, ...options } = SCHEMAS[name]
    app.addHook('preHandler', async (request) => void change(request))
    app.get('/all/:org/:id', { ...options, schema: { ...schema, args: all } }, (request) => request.args)
    app.get('/path/:org/:id', { ...options, schema: { ...schema, args: path } }, (request) => request.args)
    const get = async (route) =>
      (await app.inject({ url: `/${route}/acme/0x10`, headers: { 'x-tenant': '007' } })).json()
    expect(await get('all')).toEqual({ ...sent, ...changed })
    expect(await get('path')).toEqual({ ...sent, ...changed, tenant: undefined })
  })
})

test.each([false, true])('the query starts where the router starts it (semicolon: %s)', async (semicolon) => {
  const app = await makeApp({}, withRouter({ useSemicolonDelimiter: semicolon }))
  const n = param.new('n').optional()
  const handler = (request) => ({ args: request.args.n ?? null, query: request.query.n ?? null })
  app.get('/a*', { schema: { args: param.set(n) } }, handler)
  app.get('/b*', { schema: { args: param.set(n, param.new('h').from('header').optional()) } }, handler)
  await app.listen({ port: 0, host: '127.0.0.1' })
  const tails = ['#x?n=2', '#n=2', '?n=2#x', '?x#&n=2', ';x?n=2', '#x;n=2', ';n=2#x']
  for (const target of ['/a', '/b'].flatMap((path) => [
    ...tails.map((tail) => path + tail),
    `http://u;n=2&@h${path}`,
  ])) {
    const socket = connect(app.server.address().port, '127.0.0.1')
    socket.write(`GET ${target} HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n`)
    const { args, query } = JSON.parse(`${Buffer.concat(await socket.toArray())}`.split('\r\n\r\n')[1])
    expect([target, args]).toEqual([target, query])
    expect(query).not.toBeUndefined()
  }
})
