import { spawn } from 'node:child_process'
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import Fastify from 'fastify'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { ASSETS_IMPORT, assetsModule } from '../../scripts/help-assets.js'
import { FORM, JSON_BODY } from '../support/app.js'
import { ROOT } from '../support/compile.js'

// The app in server.ts runs in a process of its own, since Sentry and OpenTelemetry change the one that they are in.

const scratch = mkdtempSync(join(tmpdir(), 'fastify-param-production-'))
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

async function bundle(minify) {
  const outfile = join(scratch, minify ? 'minified.mjs' : 'plain.mjs')
  const { FASTIFY_PATH } = process.env
  const helpAssets = {
    name: 'help-assets',
    setup(bundler) {
      bundler.onResolve({ filter: ASSETS_IMPORT }, () => ({ path: 'assets.js', namespace: 'help' }))
      bundler.onLoad({ filter: /./, namespace: 'help' }, async () => ({ contents: await assetsModule() }))
    },
  }
  await build({
    entryPoints: [join(import.meta.dirname, 'server.ts')],
    outfile,
    bundle: true,
    minify,
    platform: 'node',
    format: 'esm',
    logLevel: 'error',
    external: ['re2'],
    dropLabels: ['sourceOnly'],
    alias: { 'fastify-param': join(ROOT, 'src/index.ts'), ...(FASTIFY_PATH && { fastify: FASTIFY_PATH }) },
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
    plugins: [helpAssets],
  })
  return outfile
}

const TOKEN = { authorization: 'Bearer good' }
const post = (headers, body) => ({ method: 'POST', headers: { ...TOKEN, ...headers }, body })
const signed = (body) =>
  post({ ...JSON_BODY, 'x-signature': createHmac('sha256', 'key').update(body).digest('hex') }, body)

function upload() {
  const form = new FormData()
  form.set('product', '1')
  form.set('photo', new File(['pixels'], 'a.png'))
  return post({}, form)
}

const refusal = (code) => ({ errors: [{ code }] })

// Each row has a request, its status, what its reply holds, and how many lookups it causes.
const CASES = [
  [
    'a query',
    '/orders?product=1&note=M%C3%BCller+%2541',
    { headers: TOKEN },
    200,
    { id: 1, note: 'Müller %41' },
    1,
  ],
  ['a form', '/orders', post(FORM, 'product=2&note=caf%C3%A9'), 200, { id: 2, note: 'café' }, 1],
  ['JSON', '/orders', post(JSON_BODY, '{"product":3,"constructor":1}'), 200, { id: 3 }, 1],
  [
    'gzipped JSON',
    '/orders',
    post({ ...JSON_BODY, 'content-encoding': 'gzip' }, gzipSync('{"product":4}')),
    200,
    { id: 4 },
    1,
  ],
  [
    'a gzipped form',
    '/orders',
    post({ ...FORM, 'content-encoding': 'gzip' }, gzipSync('product=5')),
    200,
    { id: 5 },
    1,
  ],
  ['an upload', '/orders', upload(), 200, { id: 1, photo: 'pixels' }, 1],
  ['a wrong value', '/orders?product=0x10', { headers: TOKEN }, 400, refusal('type'), 0],
  ['a row that is missing', '/orders?product=404', { headers: TOKEN }, 400, refusal('custom'), 1],
  ['another media type', '/orders', post({ 'content-type': 'text/csv' }, 'a'), 415, refusal('type'), 0],
  ['a stranger', '/orders?product=404', {}, 401, {}, 0],
  ['a stranger, before checkArgs', '/owned?product=1', {}, 401, {}, 0],
  ['a guard after checkArgs', '/owned?product=403', { headers: TOKEN }, 403, { locked: true }, 1],
  ['an owner', '/owned?product=1', { headers: TOKEN }, 200, { id: 1 }, 1],
  ['a first request under a rate limit', '/limited?product=1', {}, 200, { id: 1 }, 1],
  ['a second one', '/limited?product=1', {}, 429, {}, 0],
  ['a Zod body', '/zod?dry', post(JSON_BODY, '{"role":"user"}'), 200, { dry: true, role: 'user' }, 0],
  [
    'a body that Zod refuses',
    '/zod',
    post(JSON_BODY, '{"role":"admin"}'),
    400,
    { code: 'FST_ERR_VALIDATION' },
    0,
  ],
  ['a form in its place', '/zod', post(FORM, 'role=admin'), 415, {}, 0],
  ['a signed webhook', '/webhook', signed('{ "product": 6 }'), 200, { id: 6 }, 1],
  ['an unsigned one', '/webhook', post(JSON_BODY, '{"product":6,"constructor":1}'), 401, {}, 0],
  ['one as a form', '/webhook', post(FORM, 'product=6'), 415, refusal('type'), 0],
  ['one as +json', '/webhook', post({ 'content-type': 'application/x+json' }, '{"product":6}'), 415, {}, 0],
]

// The order of registration is an argument of the app, so both orders run from one bundle.
const bundles = {}

describe.each([
  ['first', false],
  ['last', false],
  ['first', true],
  ['last', true],
])('registered %s, minified: %s', (order, minify) => {
  let base
  const get = async (path) => (await fetch(base + path)).json()

  beforeAll(async () => {
    bundles[minify] ??= bundle(minify)
    const file = await bundles[minify]
    const child = spawn(process.execPath, [file, order, join(import.meta.dirname, 'routes')], {
      env: {},
      stdio: ['ignore', 'pipe', 'pipe'],
    })
    let complaints = ''
    child.stderr.on('data', (text) => {
      complaints += text
    })
    const [printed] = await Promise.race([once(child.stdout, 'data'), once(child, 'close')])
    base = String(printed).trim()
    expect(base, complaints).toMatch(/^http:/)
    return () => void child.kill()
  }, 120_000)

  test.each(CASES)('%s', async (_, path, init, status, holds, lookups) => {
    const reply = await fetch(base + path, init)
    const body = await reply.json()
    expect({ status: reply.status, body, lookups: (await get('/state')).lookups }).toMatchObject({
      status,
      body: holds,
      lookups,
    })
  })

  test('the other plugins do their jobs on a refusal', async () => {
    const { headers } = await fetch(`${base}/orders`, { headers: TOKEN })
    expect([headers.get('x-express'), headers.get('x-content-type-options')]).toEqual(['ran', 'nosniff'])
    const { spans, fastify } = await get('/state')
    expect([spans > 0, fastify]).toEqual([true, Fastify().version])
  })

  test("a lookup's error reaches Sentry and not the client, and a secret stays out of the log", async () => {
    const reply = await fetch(`${base}/orders?product=500&coupon=SAVE%C3%A9`, { headers: TOKEN })
    expect([reply.status, await reply.text()]).toEqual([500, expect.not.stringContaining('hunter2')])
    const { reported, log } = await get('/state')
    expect(reported).toContain('A parameter could not be checked')
    expect(log.join('')).toContain('coupon=***')
    expect(log.join('')).not.toContain('SAVE')
  })

  test('OpenAPI and help list the parameters', async () => {
    const { paths } = await get('/openapi')
    expect(paths['/orders'].get.parameters.map(({ name }) => name)).toEqual(['product', 'note', 'coupon'])
    expect(Object.keys(paths['/webhook'].post.requestBody.content)).toEqual(['application/json'])
    expect(paths['/zod'].post.parameters).toMatchObject([{ name: 'dry', in: 'query' }])
    expect(JSON.stringify(await get('/help?format=json'))).toContain('/owned')
  })
})
