import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT } from './support/compile.js'

const LEAVES = ['errors', 'lazy', 'i18n', 'json', 'limits', 'regex', 'time']
const CORE = [...LEAVES, 'wire', 'types', 'checkers', 'param']

/** What each folder of `src` may import, beside itself. */
const ALLOWED = {
  errors: [],
  lazy: [],
  time: [],
  regex: ['lazy'],
  i18n: ['errors', 'lazy'],
  json: ['i18n', 'lazy', 'regex'],
  limits: ['errors', 'i18n'],
  wire: LEAVES,
  types: LEAVES,
  checkers: [...LEAVES, 'types'],
  param: CORE,
  help: CORE,
  uploads: CORE,
  schemas: CORE,
  plugin: [...CORE, 'help', 'uploads'],
  'vocabulary.ts': [...CORE, 'schemas'],
  'index.ts': [...CORE, 'plugin', 'vocabulary.ts'],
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
      return { file, target, isLocal: name.startsWith('.'), loadsAtOnce: !typeOnly && eager !== undefined }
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
