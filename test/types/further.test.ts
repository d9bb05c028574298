import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { param } from 'fastify-param'
import { fromEnv, readConfig } from 'fastify-param/config'
import { afterAll, describe, expect, test } from 'vitest'
import { JSON_BODY, makeApp, readText, serve } from '../support/app.js'

const { types } = param

test.each([
  ['decimal', '9007199254740993.10', '9007199254740993.1'],
  ['decimal', '1E-7', '0.0000001'],
  [types.decimal({ decimal: ',' }), '1.5', '1.5'],
  [types.decimal({ decimal: ',' }), '"1,5"', '1.5'],
  ['size', '512', 512],
  [types.datetime({ epoch: 's' }), '1.70928e9', new Date('2024-03-01T08:00Z')],
  [types.datetime({ epoch: 'ms', zone: 'UTC' }), '20240301', new Date(20_240_301)],
])('a JSON number is read from its text: %#', async (type, json, v) => {
  const { send } = await serve({ v: param.new('v', type) })
  expect(await send({ headers: JSON_BODY, payload: `{"v":${json}}` })).toEqual({ status: 200, value: { v } })
})

test.each([
  () => types.decimal({ scale: -1 }),
  () => types.decimal({ decimal: ';' }),
  () => types.url({ protocols: [] }),
  () => types.datetime({ epoch: 'us' }),
  () => types.localPath({ exists: 'dir' }),
  () => types.localPath({ absent: true, readable: true }),
  () => types.flags({ allowed: { a: 1 } }),
  () => types.flags({ allowed: {} }),
])('a wrong option is a start-up error: %#', (make) => {
  expect(() => param.new('v', make())).toThrow(expect.objectContaining({ code: 'FST_PARAM_BAD_TYPE' }))
})

describe('url', () => {
  test.each([
    ['HTTPS://Example.COM', 'https://example.com/'],
    ['https://example.com/a b?q=é', 'https://example.com/a%20b?q=%C3%A9'],
    ['https://bücher.example/', 'https://xn--bcher-kva.example/'],
    ['http://[2001:db8::1]:8080/?a\\b', 'http://[2001:db8::1]:8080/?a\\b'],
  ])('%s is read', (text, href) => {
    expect(readText(param.new('v', 'url'), text).href).toBe(href)
  })

  test.each([
    ['javascript:alert(1)', 'type'],
    ['example.com', 'type'],
    ['//example.com', 'type'],
    ['https:example.com', 'type'],
    ['https:///example.com', 'type'],
    ['https://exa\tmple.com', 'type'],
    ['https://a.example\\@b.example', 'type'],
    [`https://${'é'.repeat(400)}`, 'type'],
    [`https://example.com/${'é'.repeat(2000)}`, 'limit'],
  ])('%#: a text that is no web address, or that parsers read differently, is refused', (text, code) => {
    expect(readText(param.new('v', 'url'), text)).toEqual({ code })
  })

  test('protocols replace http and https', () => {
    const spec = param.new('v', types.url({ protocols: ['Postgres:', 'mailto'] }))
    expect(readText(spec, 'postgres://db.example/shop').pathname).toBe('/shop')
    expect(readText(spec, 'mailto:a@example.com').protocol).toBe('mailto:')
    expect(readText(spec, 'https://example.com')).toEqual({ code: 'type' })
  })

  test('two spellings of one URL are duplicates', () => {
    const spec = param.new('v', 'url').list().withCheckers(param.listHasNoDuplicates())
    expect(spec.parseSync('v=https://example.com&v=https://EXAMPLE.com/').ok).toBe(false)
  })

  test('a handler that changes the default does not change the next one', () => {
    const spec = param.new('v', 'url').withDefault(new URL('https://example.com/'))
    spec.parseSync('').value.pathname = '/changed'
    expect(spec.parseSync('').value.pathname).toBe('/')
  })
})

describe('maps', () => {
  const allowed = { drafts: 'also lists drafts', cache: { en: 'uses the cache', de: 'nutzt den Cache' } }

  test('flags are laid over the default before the checkers, and leave it as it was', () => {
    const spec = param
      .new('v', types.flags({ allowed, overDefault: true }))
      .withDefault(new Map(Object.entries({ drafts: false, cache: true })))
      .withCheckers(param.mapSize(param.valueEquals(2)))
    const read = (query) => Object.fromEntries(spec.parseSync(query).value)
    expect(read('v=drafts')).toEqual({ drafts: true, cache: true })
    expect(read('v[cache]=off')).toEqual({ drafts: false, cache: false })
    expect(read('')).toEqual({ drafts: false, cache: true })
  })

  test("help explains each flag in the reader's language", async () => {
    const app = await makeApp()
    app.get('/a', { schema: { args: param.set(param.new('v', types.flags({ allowed }))) } }, () => 'ok')
    const { body } = await app.inject({ url: '/help', headers: { 'accept-language': 'de' } })
    expect(JSON.parse(body).routes[0].params[0].choices).toContainEqual({
      value: 'cache',
      description: 'nutzt den Cache',
    })
  })

  test.each([
    [types.flags({ allowed }), 'v=drafts,colour', 'type', 'colour'],
    ['flags', 'v[a]=on&v[b]=maybe', 'type', 'b'],
    ['keyValue', 'v=a:1,b:2,a:3', 'repeated', 'a'],
    ['keyValue', 'v=a:1,{{b}}', 'type', '{{b}}'],
  ])('the entry that failed is named: %#', (type, query, code, name) => {
    expect(param.new('v', type).parseSync(query).errors).toMatchObject([
      { code, message: expect.stringContaining(`“${name}”`) },
    ])
  })

  test('no entry of a secret is named', () => {
    const { errors } = param.new('v', 'keyValue').secret().parseSync('v=hunter2')
    expect(errors).toHaveLength(1)
    expect(JSON.stringify(errors)).not.toContain('hunter2')
  })
})

describe('localPath', () => {
  const folder = mkdtempSync(join(tmpdir(), 'local-path-'))
  const file = join(folder, 'a.txt')
  writeFileSync(file, '')
  afterAll(() => rmSync(folder, { recursive: true }))

  test.each([
    [undefined, '~', resolve(homedir())],
    [undefined, '~/a/../b', join(homedir(), 'b')],
    [undefined, 'data/~', resolve('data/~')],
    [undefined, join(folder, 'none'), join(folder, 'none')],
    [undefined, '~someone/a', { code: 'type' }],
    [undefined, '/a\0b', { code: 'type' }],
    [true, folder, folder],
    [true, join(folder, 'none'), { code: 'type' }],
    [true, join(file, 'below'), { code: 'type' }],
    ['file', file, file],
    ['file', folder, { code: 'type' }],
    ['directory', folder, folder],
    ['directory', file, { code: 'type' }],
  ])('%#: exists is %s', (exists, text, expected) => {
    expect(readText(param.new('v', types.localPath({ exists })), text)).toEqual(expected)
  })

  const [none, link, locked] = ['none', 'link', 'locked'].map((name) => join(folder, name))
  symlinkSync(none, link)
  writeFileSync(locked, '', { mode: 0 })
  const faultOf = (options, v) =>
    param.new('v', types.localPath(options)).parseSync({ v }).errors?.[0].message

  test.each([
    [{ absent: true, writable: true }, none, undefined],
    [{ readable: true, writable: true }, file, undefined],
    [{ readable: true, writable: true }, folder, undefined],
    [{ absent: true }, file, 'v must be a path that does not exist yet'],
    [{ absent: true }, link, 'v must be a path that does not exist yet'],
    [{ readable: true }, none, 'v must be a path that can be read (ENOENT)'],
    [{ writable: true }, join(none, 'below'), 'v must be a path that can be written to (ENOENT)'],
    [{ writable: true }, join(file, 'below'), 'v must be a path that can be written to (ENOTDIR)'],
  ])('%#: demands %o', (options, path, message) => {
    expect(faultOf(options, path)).toBe(message)
  })

  // Permissions do not hold for root, nor in this form on Windows.
  test.runIf(process.getuid?.())('permissions are heeded', () => {
    expect(faultOf({ readable: true }, locked)).toContain('EACCES')
    expect(faultOf({ writable: true }, locked)).toContain('EACCES')
  })

  test('a setting and its default are both expanded', () => {
    const set = param.set(param.new('data', 'localPath'), param.new('cache', 'localPath').withDefault('~/c'))
    expect(readConfig(set, fromEnv({ env: { DATA: '~/d' } }))).toEqual({
      data: join(homedir(), 'd'),
      cache: join(homedir(), 'c'),
    })
  })

  test('a route cannot use it', async () => {
    const start = async () => {
      const { app } = await serve({ v: param.new('v', 'localPath') })
      await app.ready()
    }
    await expect(start()).rejects.toMatchObject({ code: 'FST_PARAM_BAD_TYPE' })
  })
})
