// Builds `fastify-param/core` for browsers. docs/architecture.md says how it differs from the server's build.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { build } from 'esbuild'

const root = join(import.meta.dirname, '..')
const source = (path) => join(root, 'src', path)
const inSource = (path) => relative(source(''), path).replaceAll('\\', '/')

/** The files that have a stand-in, by the name that they are imported by. */
const STAND_INS = {
  'platform/node.js': 'platform/browser.ts',
  'lazy/modules.cjs': 'lazy/browser.ts',
  'param/reader.js': 'param/walking-reader.ts',
}

/** The app's bundler takes these from node_modules. Other libraries are CommonJS or need a change, and are built in. */
const EXTERNAL = ['@sinclair/typebox', 'file-type', 'lru-cache', 're2js', 'yaml']

function replaced(text, pattern, replacement) {
  const changed = text.replace(pattern, replacement)
  if (changed === text) throw new Error(`The build for browsers no longer finds ${pattern}`)
  return changed
}

/** The list of catalogues with English built in, and every other language late. */
function lateCatalogues(text) {
  const withEnglish = replaced(text, "require('../../locales/en.json')", 'english')
  const withOthers = replaced(
    withEnglish,
    /\(\) => require\(('.*\/([\w-]+)\.json')\)/g,
    `late('The language "$2"', async () => (await import($1)).default)`,
  )
  return `import english from '../../locales/en.json'
    import { late } from '../lazy/late.js'
    ${replaced(withOthers, 'export =', 'export default')}`
}

const forBrowsers = {
  name: 'for-browsers',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\// }, ({ path, resolveDir, importer }) => {
      const file = inSource(join(resolveDir, path))
      // Once `param` is built into an object, no bundler can leave out the members that an app does not use.
      if (file === 'vocabulary.js' && inSource(importer) === 'core.ts')
        return { path: './param.js', external: true }
      return file in STAND_INS ? { path: source(STAND_INS[file]) } : undefined
    })
    bundler.onResolve({ filter: /catalogues\.cjs$/ }, () => ({ path: 'catalogues', namespace: 'late' }))
    bundler.onLoad({ filter: /^catalogues$/, namespace: 'late' }, () => ({
      contents: lateCatalogues(readFileSync(source('i18n/catalogues.cts'), 'utf8')),
      loader: 'ts',
      resolveDir: source('i18n'),
    }))
    bundler.onLoad({ filter: /ajv[\\/]dist[\\/]compile[\\/]index\.js$/ }, ({ path }) => ({
      contents: replaced(
        readFileSync(path, 'utf8'),
        'new Function(',
        `require(${JSON.stringify(source('lazy/interpret.ts'))}).interpret(`,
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

/** Writes `core.js`, `param.js` and what they load into a folder. */
export async function buildForBrowsers(outdir) {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { core: 'src/core.ts', param: 'src/vocabulary.ts' },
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
  writeFileSync(join(outdir, 'LICENSES.txt'), licences(metafile))
  return metafile
}
