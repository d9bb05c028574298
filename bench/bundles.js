// Bundles a small front end as its developer would, for the benchmark of sizes and for the tests in a browser.
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { buildForBrowsers } from '../scripts/browser/build.js'

const root = join(import.meta.dirname, '..')

/** The most that the first load of {@link SIGN_UP} may weigh, in gzipped bytes. */
export const MOST_BYTES = 70_000

/** The module of a sign-up form, but for its import of `param`. */
export const SIGN_UP = `
  const guest = param.set(param.new('name'), param.new('age', 'int').withCheckers(param.valueAtLeast(0)))
  export const signUp = param
    .set(
      param.new('email').withCheckers(param.trim(), param.textIsEmail()),
      param.new('password').secret().withCheckers(param.charLengthAtLeast(8)),
      param.new('again').secret(),
      param.new('plan').withCheckers(param.valueIsOneOf('free', 'team')).withDefault('free'),
      param.new('born', 'date').withCheckers(param.timeIsPast()),
      param.new('handle').withCheckers(param.textMatches('^[a-z][a-z0-9_]*$')),
      param.new('guests', guest).list().withCheckers(param.listLength(param.valueAtMost(5))),
    )
    .withCheck('again', ['password'], (again, { password }) => again === password || param.reject('differs'))
  globalThis.signUp = signUp`

/** A new project that has today's build for browsers installed. It lies below ours, and so finds the dependencies. */
export async function newProject(name) {
  const folder = join(root, '.cache', name)
  const installed = join(folder, 'node_modules/fastify-param')
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(installed, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }')
  copyFileSync(join(root, 'package.json'), join(installed, 'package.json'))
  await buildForBrowsers(join(installed, 'dist/browser'))
  return folder
}

/** Each gives its files, as `{ name, text, imports }` without the dynamic imports, and the paths of what went in. */
const BUNDLERS = {
  async esbuild(folder) {
    const { metafile, outputFiles, warnings } = await esbuild.build({
      absWorkingDir: folder,
      entryPoints: ['main.js'],
      outdir: 'out',
      bundle: true,
      minify: true,
      splitting: true,
      format: 'esm',
      write: false,
      metafile: true,
    })
    const files = Object.entries(metafile.outputs).map(([path, { imports }]) => ({
      name: path.slice(4),
      text: outputFiles.find((file) => file.path === join(folder, path)).text,
      imports: imports.filter(({ kind }) => kind !== 'dynamic-import').map((one) => one.path.slice(4)),
    }))
    return { files, inputs: Object.keys(metafile.inputs), warnings: warnings.map(({ text }) => text) }
  },
  async Vite(folder) {
    const warnings = []
    const { output } = await vite.build({
      root: folder,
      configFile: false,
      logLevel: 'warn',
      customLogger: { ...vite.createLogger('silent'), warn: (text) => warnings.push(text) },
      build: {
        write: false,
        rolldownOptions: { input: join(folder, 'main.js'), output: { entryFileNames: 'main.js' } },
      },
    })
    const files = output.map(({ fileName, code, imports }) => ({ name: fileName, text: code, imports }))
    return { files, inputs: output.flatMap(({ moduleIds }) => moduleIds), warnings }
  },
}

/** The names of the bundlers. */
export const BUNDLER_NAMES = Object.keys(BUNDLERS)

/** Bundles code in a project. `firstLoad` is the gzipped bytes of `main.js` and of all that it needs to start. */
export async function bundle(bundler, folder, code) {
  writeFileSync(join(folder, 'main.js'), code)
  const made = await BUNDLERS[bundler](folder)
  const named = (wanted) => made.files.find(({ name }) => name === wanted)
  const first = new Set([named('main.js')])
  for (const { imports } of first) for (const name of imports) first.add(named(name))
  const firstLoad = [...first].reduce((sum, { text }) => sum + gzipSync(text).length, 0)
  return { ...made, first: [...first], firstLoad }
}
