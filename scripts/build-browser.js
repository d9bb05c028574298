// Builds `fastify-param/core` for browsers. docs/architecture.md says how it differs from the server's build.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, relative } from 'node:path'
import { build, transform } from 'esbuild'
import { parseSync, Visitor } from 'vite'
import { LATE_FILES } from './late-files.js'

const root = join(import.meta.dirname, '..')
const require = createRequire(import.meta.url)
const source = (path) => join(root, 'src', path)
const inSource = (path) => relative(source(''), path).replaceAll('\\', '/')

const TSCONFIG = readFileSync(join(root, 'tsconfig.json'), 'utf8')

/** The files that have a stand-in, by the name that they are imported by. */
const STAND_INS = {
  'platform/node.js': 'platform/browser.ts',
  'lazy/modules.cjs': 'lazy/browser.ts',
  'param/reader.js': 'param/walking-reader.ts',
}

/** The keys of messages that only a server says. */
export const SERVER_MESSAGES =
  /^(?:help\.|openapi\.|title\b|body\.(?!notObject)|limit\.(?:bodyLimit|files|totalFileSize|uploadMemory)|encoding\.transfer|types?\.(?:localPath\.|path[A-Z]))/

/** The app's bundler takes these from node_modules. Other libraries are CommonJS or need a change, and are built in. */
const EXTERNAL = ['@sinclair/typebox', 'file-type', 'lru-cache', 'negotiator', 're2js', 'yaml']

/** The files that put types and checkers on `param`. From a late file they get functions that give stand-ins. */
const REGISTRIES = /(?:vocabulary|registry|nested-types)\.ts$/

const groupOf = (file) => Object.keys(LATE_FILES).find((group) => LATE_FILES[group].includes(file))
const withoutEnding = (file) => file.replace(/\.[jt]s$/, '')
const importable = (file) => JSON.stringify(source(`${file}.ts`))

/** With this import in every entry, the first load is one file, which compresses better than many. */
const ALL_THAT_IS_NOT_LATE = `import ${importable('browser/vocabulary')}`

/** What the rest of the code imports in place of a late file: its functions, and for a registry its types too. */
function stub(file, isForRegistry) {
  const text = readFileSync(source(`${file}.ts`), 'utf8')
  const names = (pattern) => [...new Set(text.match(pattern))]
  const functions = names(/(?<=^export (?:(?:async )?function\*? |const (?=\w+: \w*[<(][^=]*=>)|\{ ))\w+/gm)
  const types = isForRegistry ? names(/(?<=^export const )\w+(?=: (?:ParamType|SentAs)<)/gm) : []
  const wrap = isForRegistry ? '/* @__PURE__ */ postponing' : ''
  return [
    `import { load } from 'loader:${groupOf(file)}'`,
    `import { postponing } from ${importable('browser/postponed')}`,
    ...functions.map((name) => `export const ${name} = ${wrap}((...args) => load().${name}(...args))`),
    ...types.map((name) => `export const ${name} = postponing(() => load().${name})()`),
  ].join('\n')
}

/** The modules that the build makes up, by the prefix of their names. */
const MADE_UP = {
  stub: (file) => stub(file, false),
  'registry-stub': (file) => stub(file, true),
  loader: (group) => `import { late } from ${importable('lazy/late')}
    export const load = /* @__PURE__ */ late('The part "${group}" of fastify-param', () => import('group:${group}'))`,
  group: (group) => `${ALL_THAT_IS_NOT_LATE}
    ${LATE_FILES[group].map((file) => `export * from ${importable(file)}`).join('\n')}`,
  formats: commonFormats,
  catalogues: () => lateCatalogues(readFileSync(source('i18n/catalogues.cts'), 'utf8')),
}

/** A checker's code without its `samples`, which only the testing kit asks for. Lines and columns stay. */
function withoutSamples(code) {
  let kept = code
  const blank = ({ key, start, end }) => {
    if (key.name !== 'samples') return
    const through = code[end] === ',' ? end + 1 : end
    kept = kept.slice(0, start) + kept.slice(start, through).replace(/[^\n]/g, ' ') + kept.slice(through)
  }
  new Visitor({
    ObjectExpression: ({ properties }) => properties.filter(({ key }) => key).forEach(blank),
  }).visit(parseSync('checker.js', code).program)
  return kept
}

/** One of our files as JavaScript. Its constants are marked as free of side effects, so that a bundler drops unused ones. */
async function compiled(path) {
  const options = { loader: 'ts', sourcemap: 'inline', sourcefile: path, tsconfigRaw: TSCONFIG }
  const { code } = await transform(readFileSync(path, 'utf8'), options)
  const file = inSource(path)
  const lean = file.startsWith('checkers/builtin/') ? withoutSamples(code) : code
  const pure = lean.replace(
    /^(?:export )?const \w+ = (?=(?!async )(?:new )?[\w.]+[(`])/gm,
    '$&/* @__PURE__ */ ',
  )
  return file === 'core.ts' ? `${ALL_THAT_IS_NOT_LATE};${pure}` : pure
}

/** The formats that checkers such as `textIsEmail` judge by, without the rest of their file, which is twice as large. */
function commonFormats() {
  const path = require.resolve('ajv-formats/dist/formats.js')
  const { fullFormats } = require(path)
  const judges = ['email', 'uuid', 'uri', 'ipv4', 'ipv6', 'hostname'].map(
    (name) => `${name}: ${fullFormats[name]}`,
  )
  return `${readFileSync(path, 'utf8')
    .match(/^const (?:URI|NOT_URI_FRAGMENT) = .*/gm)
    .join('\n')}
    export const commonFormats = { ${judges} }`
}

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
      if (file === 'lazy/ajv.js') return { path: 'ajv', namespace: 'group' }
      if (file === 'lazy/common-formats.js') return { path: 'common', namespace: 'formats' }
      if (file === 'i18n/catalogues.cjs') return { path: 'all', namespace: 'catalogues' }
      const group = groupOf(withoutEnding(file))
      if (group !== undefined && group !== groupOf(withoutEnding(inSource(importer))))
        return { path: withoutEnding(file), namespace: REGISTRIES.test(importer) ? 'registry-stub' : 'stub' }
      return file in STAND_INS ? { path: source(STAND_INS[file]) } : undefined
    })
    for (const [namespace, write] of Object.entries(MADE_UP)) {
      bundler.onResolve({ filter: new RegExp(`^${namespace}:`) }, ({ path }) => ({
        path: path.slice(namespace.length + 1),
        namespace,
      }))
      bundler.onLoad({ filter: /./, namespace }, ({ path }) => ({
        contents: write(path),
        loader: 'ts',
        resolveDir: source('i18n'),
      }))
    }
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({ contents: await compiled(path) }))
    bundler.onLoad({ filter: /locales[\\/][\w-]+\.json$/ }, ({ path }) => {
      const texts = Object.entries(JSON.parse(readFileSync(path, 'utf8')))
      const kept = Object.fromEntries(texts.filter(([key]) => !SERVER_MESSAGES.test(key)))
      return { contents: `export default ${JSON.stringify(kept)}` }
    })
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
  writeFileSync(join(outdir, 'LICENSES.txt'), licences(metafile))
  return metafile
}
