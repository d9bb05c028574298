// Makes docs/exports.md from the TSDoc of each export. test/docs.test.ts keeps the page current.

import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const SOURCE = fileURLToPath(new URL('../src', import.meta.url))

const ENTRIES = [
  ['fastify-param/core', 'core.ts', 'All of these are in `fastify-param` too.'],
  ['fastify-param', 'plugin/index.ts', 'The default export is `fastifyParam`.'],
  ['param', 'vocabulary.ts', 'These are the members of `param`, and the exports of `fastify-param/param`.'],
  ['fastify-param/config', 'config/index.ts'],
  ['fastify-param/testing', 'testing/index.ts'],
]

const read = (file) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n')
const beside = (file, path) => join(dirname(file), path.replace(/\.js$/, '.ts'))

/** What a file passes on from others, as `[name, its file, its name there]`. */
function passedOn(file) {
  const statements = read(file).matchAll(/^export (?:type )?(?:\{([^}]*)\}|\*( as \w+)?) from '(.+)'/gm)
  return [...statements].flatMap(([, list, namespace, path]) => {
    const from = beside(file, path)
    if (list === undefined) return namespace ? [] : passedOn(from)
    return Array.from(list.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g), ([, own, name]) => [
      name ?? own,
      from,
      own,
    ])
  })
}

/** The first paragraph of a name's TSDoc. */
function summaryOf(file, name) {
  const declaration = `export (?:declare |async |abstract )*(?:const|function\\*?|class|interface|type|enum) ${name}\\b`
  const comment = new RegExp(`/\\*\\*((?:(?!\\*/)[^])*)\\*/\\n(?://.*\\n)*${declaration}`).exec(
    read(file),
  )?.[1]
  if (comment === undefined) {
    const [, from, own] = passedOn(file).find(([other]) => other === name) ?? []
    if (from === undefined) throw new Error(`${name} in ${file} has no TSDoc`)
    return summaryOf(from, own)
  }
  const [paragraph] = comment
    .replace(/^ *\* ?/gm, '')
    .trim()
    .split(/\n\n|\s@[a-z]+\s/)
  return paragraph
    .replace(/\{@link ([\w.]+)\}/g, '`$1`')
    .replace(/\s+/g, ' ')
    .replaceAll('|', '\\|')
}

/** The text of the page. */
export function exportIndex() {
  const sections = ENTRIES.map(([title, file, note]) => {
    const rows = passedOn(join(SOURCE, file))
      .sort(([a], [b]) => a.localeCompare(b, 'en'))
      .map(([name, from, own]) => `| \`${name}\` | ${summaryOf(from, own)} |`)
    return [`## ${title}`, note, ['| name | what it is |', '| --- | --- |', ...rows].join('\n')]
  })
  const blocks = ['# Index of exports', 'This page is made from the TSDoc, so edit that.', ...sections.flat()]
  return `${blocks.filter(Boolean).join('\n\n')}\n`
}
