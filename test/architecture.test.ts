import { readdirSync, readFileSync } from 'node:fs'
import { builtinModules } from 'node:module'
import { join, posix } from 'node:path'
import { transformSync } from 'esbuild'
import { expect, test } from 'vitest'
import { ROOT } from './support/compile.js'

const LEAVES = ['errors', 'lazy', 'i18n', 'json', 'limits', 'locale-formats', 'platform', 'regex', 'time']
const CORE = [...LEAVES, 'wire', 'types', 'checkers', 'param']

/** What each folder of `src` may import, beside itself. */
const ALLOWED = {
  errors: [],
  lazy: ['errors'],
  platform: [],
  time: [],
  'locale-formats': ['regex', 'time'],
  regex: ['lazy', 'platform'],
  i18n: ['errors', 'lazy', 'platform'],
  json: ['i18n', 'lazy', 'platform', 'regex'],
  limits: ['errors', 'i18n', 'platform'],
  wire: LEAVES,
  types: LEAVES,
  checkers: [...LEAVES, 'types'],
  param: CORE,
  help: CORE,
  uploads: CORE,
  schemas: CORE,
  plugin: [...CORE, 'help', 'uploads'],
  'vocabulary.ts': [...CORE, 'schemas'],
  browser: [...CORE, 'vocabulary.ts'],
  'core.ts': [...CORE, 'vocabulary.ts'],
  'index.ts': ['core.ts', 'plugin'],
  config: [...CORE, 'help', 'schemas', 'vocabulary.ts'],
  testing: [...CORE, 'help', 'plugin'],
}

const files = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .filter((file) => /\.c?ts$/.test(file))
  .map((file) => file.replaceAll('\\', '/'))

const imports = files.flatMap((file) => {
  const text = readFileSync(join(ROOT, 'src', file), 'utf8')
  return Array.from(
    text.matchAll(/^(?:import|export) (type )?(?:[^'=]* from )?'([^']+)'$|\bimport\('(\.[^']+)'\)/gm),
    ([, typeOnly, eager, lazy]) => {
      const name = eager ?? lazy
      const target = name.startsWith('.') ? posix.join(posix.dirname(file), name).replace(/js$/, 'ts') : name
      return {
        file,
        target,
        isLocal: name.startsWith('.'),
        typeOnly,
        loadsAtOnce: !typeOnly && eager !== undefined,
      }
    },
  )
})

const folderOf = (file) => file.split('/')[0]

/** Every file and package that a file leads to by these imports, and any circle among them. */
function follow(edges, file, path = [], found = { reached: new Set(), circles: [] }) {
  if (path.includes(file)) found.circles.push([...path.slice(path.indexOf(file)), file].join(' → '))
  if (found.reached.has(file)) return found
  found.reached.add(file)
  for (const { target } of edges.filter((one) => one.file === file))
    follow(edges, target, [...path, file], found)
  return found
}

test('imports run one way', () => {
  const crossing = imports.filter(
    ({ file, target, isLocal }) => isLocal && folderOf(file) !== folderOf(target),
  )
  expect(crossing.length).toBeGreaterThan(100)
  expect(crossing.filter(({ file, target }) => !ALLOWED[folderOf(file)].includes(folderOf(target)))).toEqual(
    [],
  )
})

test('no files import each other in a circle, not even for types', () => {
  const found = { reached: new Set(), circles: [] }
  for (const file of files) follow(imports, file, [], found)
  expect(found.circles).toEqual([])
})

test('only the plugin and the testing kit know Fastify', () => {
  const folders = imports.filter(({ target }) => /^fastify/.test(target)).map(({ file }) => folderOf(file))
  expect([...new Set(folders)].sort()).toEqual(['plugin', 'testing'])
})

test('the main entry loads neither subpath, and no package but fastify-plugin', () => {
  const loaded = [
    ...follow(
      imports.filter((one) => one.loadsAtOnce),
      'index.ts',
    ).reached,
  ]
  expect(loaded.filter((name) => /^(?:config|testing)\//.test(name))).toEqual([])
  expect(loaded.filter((name) => !files.includes(name) && !name.startsWith('node:'))).toEqual([
    'fastify-plugin',
  ])
})

/** The modules and globals of Node that a file's code uses. The compiler tells them from comments, text and types. */
function usesOfNode(file) {
  const names = ['Buffer', 'process', 'global', 'setImmediate', 'clearImmediate', '__dirname', '__filename']
  const spellings = names.flatMap((name) => [name, `globalThis.${name}`])
  const define = Object.fromEntries(spellings.map((name) => [name, `NODE_GLOBAL.${name}`]))
  const { code } = transformSync(readFileSync(join(ROOT, 'src', file), 'utf8'), { loader: 'ts', define })
  const modules = code.match(/(?<=(?:from |import\(?|require\() ?")node:[^"]+/g) ?? []
  return [...modules, ...(code.match(/(?<=NODE_GLOBAL\.)[\w.]+/g) ?? [])]
}

test('the core, and all that it loads, reaches Node through one file', () => {
  const loading = imports.filter(({ typeOnly }) => !typeOnly)
  const found = { reached: new Set(), circles: [] }
  for (const file of files.filter((one) => /^(?:param|checkers|types|i18n)\//.test(one)))
    follow(loading, file, [], found)
  const onNode = files.filter((file) => found.reached.has(file)).filter((file) => usesOfNode(file).length > 0)
  expect(onNode).toEqual(['platform/node.ts'])
  expect(usesOfNode('platform/node.ts')).toEqual(
    expect.arrayContaining(['node:buffer', 'process.emitWarning']),
  )
  expect([...found.reached].filter((name) => builtinModules.includes(name))).toEqual([])
})
