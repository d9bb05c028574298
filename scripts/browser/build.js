// Builds `fastify-param/core` for browsers. docs/architecture.md says how it differs from the server's build.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { build } from 'esbuild'
import { LATE_CHECKERS } from './parts.js'
import { compiled, importable, nameOf, replaced, root, source } from './source.js'
import { partOf, VIRTUAL_MODULES } from './virtual-modules.js'

/** What is taken in place of a file of `src`. */
const STAND_INS = {
  'platform/node': { path: source('platform/browser.ts') },
  'lazy/modules': { path: source('lazy/browser.ts') },
  'param/check/large-json': { path: source('browser/no-large-json.ts') },
  'param/quick/json': { path: source('browser/no-quick-ways.ts') },
  'param/quick/quick-way': { path: source('browser/no-quick-ways.ts') },
  'i18n/app-messages': { path: source('browser/no-app-messages.ts') },
  'i18n/catalogues': { path: 'all', namespace: 'catalogues' },
  'lazy/ajv': { path: 'ajv', namespace: 'part' },
  'lazy/common-formats': { path: 'common', namespace: 'formats' },
}

/** The files that put types and checkers on `param`. */
const REGISTRIES = /(?:vocabulary|registry|nested-types)$/

/** The app's bundler takes these from node_modules. Other libraries are CommonJS or need a change, and are built in. */
const EXTERNAL = ['@sinclair/typebox', 'file-type', 'lru-cache', 'negotiator', 'papaparse', 're2js', 'yaml']

function resolve({ path, resolveDir, importer, namespace }) {
  const file = nameOf(join(resolveDir, path))
  const from = namespace === 'copy' ? importer : nameOf(importer)
  // Once `param` is built into an object, no bundler can leave out the members that an app does not use.
  if (file === 'vocabulary' && from === 'core') return { path: './param.js', external: true }
  if (file in STAND_INS) return STAND_INS[file]
  const isLate = partOf(file) !== undefined && partOf(file) !== partOf(from)
  if (file in LATE_CHECKERS || (isLate && REGISTRIES.test(from)))
    return { path: file, namespace: 'registry-stub' }
  return isLate ? { path: file, namespace: 'stub' } : undefined
}

const forBrowsers = {
  name: 'for-browsers',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\// }, resolve)
    bundler.onResolve({ filter: /^(?:copy|loader|messages|part):/ }, ({ path }) => {
      const [namespace, name] = path.split(':')
      return { path: name, namespace }
    })
    for (const [namespace, write] of Object.entries(VIRTUAL_MODULES))
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents: write(path),
        loader: 'ts',
        resolveDir: root,
      }))
    bundler.onLoad({ filter: /./, namespace: 'copy' }, async ({ path }) => ({
      contents: await compiled(source(`${path}.ts`)),
      resolveDir: dirname(source(path)),
    }))
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({ contents: await compiled(path) }))
    bundler.onLoad({ filter: /ajv[\\/]dist[\\/]compile[\\/]index\.js$/ }, ({ path }) => ({
      contents: replaced(
        readFileSync(path, 'utf8'),
        'new Function(',
        `require(${importable('lazy/interpret')}).interpret(`,
      ),
    }))
  },
}

/** The licence of each library that is built in. */
function licences({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  )
  const texts = [...new Set(folders)].map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name))
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(root, folder, file), 'utf8')}`
  })
  return texts.join('\n\n')
}

/** esbuild has every file import its helpers for CommonJS, which only Ajv uses. That would cost the first load a request. */
function dropIdleImports({ outputs }) {
  const scripts = Object.keys(outputs).filter((path) => path.endsWith('.js'))
  const helpers = scripts.find(
    (path) => /chunk-/.test(path) && Object.keys(outputs[path].inputs).length === 0,
  )
  for (const path of scripts.map((one) => join(root, one)))
    writeFileSync(path, readFileSync(path, 'utf8').replace(`import "./${basename(helpers)}";`, ''))
}

/** Writes `core.js`, `param.js` and what they load into a folder. */
export async function buildForBrowsers(outdir) {
  const { metafile, warnings } = await build({
    absWorkingDir: root,
    entryPoints: { core: 'src/core.ts', param: 'src/browser/vocabulary.ts' },
    outdir,
    platform: 'browser',
    target: 'es2022',
    format: 'esm',
    bundle: true,
    splitting: true,
    sourcemap: true,
    metafile: true,
    external: EXTERNAL,
    plugins: [forBrowsers],
  })
  if (warnings.length > 0) throw new Error('The build for browsers has warnings')
  writeFileSync(join(outdir, 'LICENSES.txt'), licences(metafile))
  dropIdleImports(metafile)
  return metafile
}
