import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { buildSync, transformSync } from 'esbuild'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { BUNDLER_NAMES, bundle, MOST_BYTES, SIGN_UP } from '../../bench/bundles.js'
import { ROOT } from '../support/compile.js'
import { brokenLinks, pagesIn } from '../support/manual.js'
import { read } from '../support/surface.js'

const scratch = mkdtempSync(join(tmpdir(), 'fastify-param-'))
const readme = read('README.md')
const [, PROGRAM] = /^```ts\n([\s\S]*?)^```$/m.exec(readme)
const [, CURL, REPLY] = /^```console\n\$ (curl .*)\n([\s\S]*?)^```$/m.exec(readme)
const LOWEST_FASTIFY = JSON.parse(read('package.json')).peerDependencies.fastify.slice(1)
let tarball

/** What a command prints. A failure shows that too. */
async function run(cwd, command, ...args) {
  const result = await promisify(execFile)(command, args, { cwd }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`)
  })
  return result.stdout
}

/** An empty project with the tarball installed. */
async function install(name, ...more) {
  const folder = join(scratch, name)
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }')
  await run(folder, 'npm', 'install', tarball, ...more)
  return folder
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Runs the README's program in some form, and expects the README's curl line to get the README's reply. */
async function expectReadme(folder, write) {
  const port = await freePort()
  const file = write(transformSync(PROGRAM.replace('3000', port), { loader: 'ts' }).code)
  const child = spawn(process.execPath, [file], { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] })
  onTestFinished(() => void child.kill())
  let complaints = ''
  child.stderr.on('data', (text) => {
    complaints += text
  })
  let reply
  for (let tries = 0; reply === undefined && child.exitCode === null && tries < 300; tries++) {
    reply = await run(folder, 'sh', '-c', `${CURL.replace('3000', port)} --noproxy '*'`).catch(() =>
      sleep(100),
    )
  }
  expect(complaints).toBe('')
  expect(JSON.parse(reply)).toEqual(JSON.parse(REPLY))
  return port
}

const saved = (folder, name, code) => {
  writeFileSync(join(folder, name), code)
  return name
}

function asCommonJs(code) {
  const body = code.replace(
    /^import (\w+)(?:, (\{.*\}))? from (".*");$/gm,
    (_, name, named, from) => `const ${name} = require(${from});${named ? `const ${named} = ${name};` : ''}`,
  )
  return `(async () => {\n${body}\n})()`
}

const LONG_MATCH = `
  import { createRequire } from 'node:module'
  import { param } from 'fastify-param'
  import 'fastify-param/config'
  import 'fastify-param/testing'
  const { ok } = param.new('v').withCheckers(param.textMatches('(a+)+$')).parseSync({ v: 'a'.repeat(100000) })
  console.log(ok, Object.keys(createRequire(import.meta.url).cache).some((file) => file.endsWith('re2.node')))`

beforeAll(async () => {
  await run(ROOT, 'npm', 'pack', '--pack-destination', scratch)
  tarball = join(scratch, readdirSync(scratch)[0])
})
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

test('publint and arethetypeswrong find nothing', async () => {
  expect(await run(ROOT, 'npx', 'publint', '--strict', tarball)).toContain('All good')
  expect(await run(ROOT, 'npx', 'attw', tarball)).toContain('ESM')
})

describe('a plain install', () => {
  let folder
  beforeAll(async () => {
    folder = await install('plain', 'fastify')
  })

  test("runs the README's program as ESM", () =>
    expectReadme(folder, (code) => saved(folder, 'app.js', code)))

  test('has the manual, whose links all lead somewhere in it', () => {
    const installed = join(folder, 'node_modules/fastify-param')
    expect(pagesIn(installed)).toEqual(pagesIn(ROOT))
    expect(brokenLinks(installed)).toEqual([])
  })

  test("runs the README's program through require", () =>
    expectReadme(folder, (code) => saved(folder, 'app.cjs', asCommonJs(code))))

  test('matches long text on the native addon', async () => {
    expect(await run(folder, process.execPath, saved(folder, 'match.js', LONG_MATCH))).toBe('true true\n')
  })

  test('survives a minified bundle, catalogues and help page included', async () => {
    const alone = mkdtempSync(join(scratch, 'bundle-'))
    const port = await expectReadme(alone, (code) => {
      const entry = join(folder, saved(folder, 'entry.js', code))
      const banner = {
        js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
      }
      buildSync({
        entryPoints: [entry],
        outfile: join(alone, 'app.mjs'),
        bundle: true,
        minify: true,
        platform: 'node',
        format: 'esm',
        banner,
      })
      return 'app.mjs'
    })
    expect(await (await fetch(`http://localhost:${port}/help?format=html&lang=ar`)).text()).toContain(
      'dir="rtl"',
    )
  })
})

test('works without the native addon, on the lowest Fastify of the peer range', async () => {
  const folder = await install('lean', `fastify@${LOWEST_FASTIFY}`, '--omit=optional')
  expect(existsSync(join(folder, 'node_modules/re2'))).toBe(false)
  await expectReadme(folder, (code) => saved(folder, 'app.js', code))
  expect(await run(folder, process.execPath, saved(folder, 'match.js', LONG_MATCH))).toBe('true false\n')
})

const SHARED_SET = `
  import Fastify from 'fastify'
  import fastifyParam, { param as fromMain } from 'fastify-param'
  import { param } from 'fastify-param/core'
  import * as members from 'fastify-param/param'
  const args = param.set(members.new('n', 'duration')).extend({ m: fromMain.new('m').optional() })
  const app = Fastify()
  await app.register(fastifyParam)
  app.get('/', { schema: { args } }, (request) => request.args)
  console.log((await app.inject('/?n=1s')).body, args.parseSync('', { lang: 'de' }).ok)`

describe('the entries without Fastify', () => {
  let folder
  beforeAll(async () => {
    folder = await install('browser', 'fastify', '--omit=optional')
  })

  test('make sets that the plugin takes, and are synchronous on a server', async () => {
    expect(await run(folder, process.execPath, saved(folder, 'shared.js', SHARED_SET))).toBe(
      '{"n":1000} false\n',
    )
  })

  describe.each(['fastify-param', 'fastify-param/core'])('%s', (entry) => {
    test.each(BUNDLER_NAMES)(
      'is bundled for a browser by %s, with nothing of Node or Fastify',
      async (bundler) => {
        const { firstLoad, inputs, warnings } = await bundle(
          bundler,
          folder,
          `import { param } from '${entry}'${SIGN_UP}`,
        )
        expect(warnings).toEqual([])
        expect(inputs.some((path) => path.endsWith('fastify-param/dist/browser/core.js'))).toBe(true)
        const ofServer =
          /^node:|browser-external|node_modules\/(?:@?fastify|fastify-plugin)\/|fastify-param\/dist\/(?!browser)/
        expect(inputs.filter((path) => ofServer.test(path))).toEqual([])
        expect(firstLoad).toBeLessThanOrEqual(MOST_BYTES)
      },
    )
  })

  test('have types that need neither Node nor Fastify', async () => {
    const lib = ['es2023', 'dom', 'dom.iterable']
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: 'preserve',
      target: 'es2023',
      lib,
      types: [],
    }
    saved(
      folder,
      'form.ts',
      "import { param } from 'fastify-param/core'\nexport const set = param.set(param.new('a'))",
    )
    saved(folder, 'tsconfig.json', JSON.stringify({ compilerOptions, files: ['form.ts'] }))
    const files = await run(ROOT, 'npx', 'tsc', '-p', folder, '--listFiles')
    expect(files).toContain('dist/core.d.ts')
    expect(files).not.toMatch(/node_modules\/(?:fastify|@types\/node)\//)
  })
})

const MISTAKE = `
  import { param } from 'fastify-param'
  try {
    param.new('n', 'no such type')
  } catch (error) {
    console.log(error.stack)
  }`

test('ships source maps that hold the source, and that lead a stack trace to it', async () => {
  const folder = await install('maps', 'fastify', '--omit=optional')
  const dist = join(folder, 'node_modules/fastify-param/dist')
  const scripts = readdirSync(dist, { recursive: true }).filter((name) => /\.c?js$/.test(name))
  expect(scripts).toContain('index.js')
  for (const name of scripts) {
    const { sources, sourcesContent = [] } = JSON.parse(readFileSync(join(dist, `${name}.map`), 'utf8'))
    expect(sourcesContent.filter(Boolean), name).toHaveLength(sources.length)
  }
  const stack = await run(
    folder,
    process.execPath,
    '--enable-source-maps',
    saved(folder, 'mistake.js', MISTAKE),
  )
  const [, file, line] = /fastify-param\/(src\/[\w/-]+\.ts):(\d+)/.exec(stack)
  expect(read(file).split('\n')[line - 1]).toContain('new DeclarationError')
})

const PROVIDER_6 = `
  import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
  import Fastify from 'fastify'
  import fastifyParam, { param } from 'fastify-param'
  import Type, { type Static } from 'typebox'

  const Filter = Type.Object({ size: Type.Integer() })
  export const rule = param.atMostOneOf('n', 'filter')
  export const args = param.set({
    n: param.new('n', 'int').withCheckers(param.fromSchema(Type.Integer({ maximum: 5 }))).optional(),
    filter: param.new('filter', param.types.json<Static<typeof Filter>>(Filter)).optional(),
  }).withRules(rule)
  const app = Fastify().withTypeProvider<TypeBoxTypeProvider>()
  await app.register(fastifyParam)
  app.post('/', { schema: { args, body: Type.Object({ note: Type.String() }) } }, (request) => {
    // @ts-expect-error the value is a number
    request.args.n satisfies string | undefined
    return [request.args.n?.toFixed(), request.args.filter?.size.toFixed(), request.body.note.trim()]
  })
  for (const query of ['n=5', 'n=6', 'filter={"size":1}', 'filter={}']) {
    console.log((await app.inject({ method: 'POST', url: '/?' + query, payload: { note: 'a' } })).statusCode)
  }`

const FIFTY = `
  import { param } from 'fastify-param'
  export const set = param.set({ ${Array.from({ length: 50 }, (_, n) => `p${n}: param.new('p${n}', 'int').withCheckers(param.valueAtMost(${n + 1}), param.valueIsOneOf(0, ${n})).optional()`).join(',\n')} })
  export const last: param.Infer<typeof set>['p49'] = 49`

describe.each(['5.9', 'latest'])('TypeScript %s', (version) => {
  test("checks a consumer strictly: the README's program, type provider 6, and our own type tests", async () => {
    const tools = [
      `typescript@${version}`,
      '@types/node@20',
      'fastify',
      '@fastify/type-provider-typebox@6',
      'typebox',
      'zod',
      'valibot',
      'expect-type',
    ]
    const folder = await install(`types-${version}`, ...tools, '--ignore-scripts')
    saved(folder, 'readme.ts', PROGRAM)
    saved(folder, 'provider.ts', PROVIDER_6)
    saved(folder, 'fifty.ts', FIFTY)
    for (const name of ['param', 'nested', 'input', 'config', 'testing']) {
      const prelude =
        "import { expectTypeOf } from 'expect-type'\ndeclare function test(name: string, body: () => unknown): void"
      saved(
        folder,
        `${name}.ts`,
        read(`test/typing/${name}.test-d.ts`).replace(/^import .* from 'vitest'$/m, prelude),
      )
    }
    const compilerOptions = {
      strict: true,
      exactOptionalPropertyTypes: true,
      declaration: true,
      module: 'nodenext',
      target: 'es2023',
      types: ['node'],
      outDir: 'out',
    }
    saved(folder, 'tsconfig.json', JSON.stringify({ compilerOptions }))
    expect(await run(folder, 'npx', 'tsc')).toBe('')
    expect(await run(folder, process.execPath, 'out/provider.js')).toBe('200\n400\n200\n400\n')
  })
})
