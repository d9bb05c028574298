import { execFile } from 'node:child_process'
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import swagger from '@fastify/swagger'
import { buildSync } from 'esbuild'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { buildShop } from '../../../examples/server/app.js'
import { callingProgram, GENERATE } from './programs.js'
import { SHAPE_CALLS, SHOP_CALLS } from './routes.js'

// The generators use the compiler's API, which TypeScript 7 lacks, so they get a folder of their own.
const TOOLS = ['typescript@5.9', 'openapi-typescript@7.13', 'openapi-fetch@0.17', '@hey-api/openapi-ts@0.95']
const PNG = Buffer.from(
  '89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c4890000000049444154',
  'hex',
)
const COMPILE = '--noEmit --strict --skipLibCheck --target esnext --module preserve calls.ts'
const scratch = mkdtempSync(join(tmpdir(), 'fastify-param-clients-'))

async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`)
  })
  return stdout
}

/** The shop and a route for every shape, with @fastify/swagger registered ahead of them. */
async function serve(openapi) {
  const addSwagger = ({ fastify }) => fastify.register(swagger, { openapi: { openapi } })
  subscribe('fastify.initialization', addSwagger)
  const app = await buildShop().finally(() => unsubscribe('fastify.initialization', addSwagger))
  onTestFinished(() => app.close())
  for (const { method, url, args } of SHAPE_CALLS) {
    const config = { param: { flatQuery: url === '/withList' } }
    app.route({ method, url, config, schema: { args }, handler: (request) => request.args })
  }
  return { address: await app.listen({ port: 0, host: '127.0.0.1' }), document: app.swagger() }
}

beforeAll(async () => {
  writeFileSync(join(scratch, 'package.json'), '{ "private": true, "type": "module" }')
  await run(scratch, 'npm', 'install', '--ignore-scripts', '--prefer-offline', ...TOOLS)
})
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

test.each(['3.0.3', '3.1.0'])(
  'clients made from OpenAPI %s have types for every input, and reach every route',
  async (version) => {
    const { address, document } = await serve(version)
    const calls = [...SHOP_CALLS, ...SHAPE_CALLS]
    const labelOf = ({ method, url }) => `${method} ${url}`
    // Only a route with `args` has a refusal. The others are the shop's pages.
    const operations = Object.entries(document.paths).flatMap(([url, item]) =>
      Object.keys(item)
        .filter((method) => 400 in item[method].responses)
        .map((method) => labelOf({ method: method.toUpperCase(), url })),
    )
    expect(calls.map(labelOf).sort()).toEqual(operations.sort())

    const folder = mkdtempSync(join(scratch, 'client-'))
    writeFileSync(join(folder, 'openapi.json'), JSON.stringify(document))
    writeFileSync(join(folder, 'generate.js'), GENERATE)
    writeFileSync(join(folder, 'calls.ts'), callingProgram(calls))
    await run(folder, process.execPath, 'generate.js')
    await run(folder, process.execPath, '../node_modules/typescript/bin/tsc', ...COMPILE.split(' '))

    const define = { BASE_URL: JSON.stringify(address), PNG: JSON.stringify([...PNG]) }
    buildSync({
      absWorkingDir: folder,
      entryPoints: ['calls.ts'],
      outfile: 'calls.js',
      bundle: true,
      format: 'esm',
      define,
    })
    const expected = calls.map((call) => ({
      call: labelOf(call),
      ok: true,
      body: call.echo ?? expect.anything(),
    }))
    expect(JSON.parse(await run(folder, process.execPath, 'calls.js'))).toEqual(
      expected.flatMap((one) => [one, one]),
    )
  },
)
