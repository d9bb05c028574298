import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { param } from 'fastify-param'
import { ROOT } from './compile.js'

export const read = (path) => readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n')

/** The names that an entry file exports, types included. */
function exportsOf(file) {
  const lists = Array.from(
    read(file).matchAll(/^export (?:type )?\{([^}]*)\}|^export \* as (\w+)/gm),
    ([, list, name]) => list ?? name,
  )
  const passedOn = Array.from(read(file).matchAll(/^export \* from '(.+)\.js'/gm), ([, other]) =>
    exportsOf(join(file, '..', `${other}.ts`)),
  )
  return lists
    .flatMap((list) => list.split(','))
    .flatMap((item) => item.match(/\w+(?=\s*$)/) ?? [])
    .concat(...passedOn)
    .sort()
}

const methodsOf = (instance, internal = []) =>
  Object.getOwnPropertyNames(Object.getPrototypeOf(instance))
    .filter((name) => !['constructor', ...internal].includes(name))
    .sort()

/** Every public name, by where it lives. */
export const NAMES = {
  'fastify-param': exportsOf('src/index.ts'),
  'fastify-param/config': exportsOf('src/config/index.ts'),
  'fastify-param/testing': exportsOf('src/testing/index.ts'),
  param: exportsOf('src/vocabulary.ts'),
  'param.types': Object.keys(param.types).sort(),
  Param: methodsOf(param.new('a')),
  ParamSet: methodsOf(param.set({}), ['parts', 'compiled', '~standard']),
  Checker: methodsOf(param.trim()),
  Rule: methodsOf(param.requires('a', 'b'), ['bind']),
}

const sources = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => read(`src/${file}`))
  .join('\n')
const found = (pattern) => [...new Set(Array.from(sources.matchAll(pattern), ([, code]) => code))].sort()

/** The codes of thrown errors. */
export const ERROR_CODES = found(/'(FST_PARAM_\w+)'/g)

/** The codes that the source spells out for refusals. Each checker and rule adds its own name. */
export const ISSUE_CODES = found(/\b(?:failure|new Failure|new Rejection|badBody)\(\s*'(\w+)/g)
