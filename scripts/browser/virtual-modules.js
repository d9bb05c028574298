// The modules that have no file: the build for browsers writes them, to load things late.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { LATE_CHECKERS, LATE_FILES, LATE_MESSAGES, SERVER_MESSAGES } from './parts.js'
import { FIRST_LOAD, importable, source } from './source.js'

const require = createRequire(import.meta.url)

/** The part that a late file belongs to. */
export const partOf = (file) => Object.keys(LATE_FILES).find((part) => LATE_FILES[part].includes(file))

const imports = (part) => `import { load, loaded } from 'loader:${part}'
  import { postponing } from ${importable('browser/postponed')}`
const forward = (name) => `(...args) => load().${name}(...args)`
const throwing = (name) => `export const ${name} = ${forward(name)}`
const postponing = (name) => `export const ${name} = /* @__PURE__ */ postponing(${forward(name)})`

// Until a class is loaded, nothing can be an instance of it.
const lateClass = (name) => `export class ${name} {
  constructor(...args) { return new (load().${name})(...args) }
  static [Symbol.hasInstance](value) { return loaded !== undefined && value instanceof loaded.${name} }
}`

const CLASSES = /(?<=^export class )\w+/gm
const FUNCTIONS =
  /(?<=^export (?:(?:async )?function\*? |const (?!\w+: (?:ParamType|SentAs)<)|\{ ))[a-z]\w*/gm
const TYPES = /(?<=^export const )\w+(?=: (?:ParamType|SentAs)<)/gm

const exportsOf = (file, pattern) => [...new Set(readFileSync(source(`${file}.ts`), 'utf8').match(pattern))]

/** What `param` and its types are made of in place of a late file or its late checkers: functions that give stand-ins. */
function registryStub(file) {
  if (file in LATE_CHECKERS)
    return [
      imports('extras'),
      `export * from ${importable(file)}`,
      ...LATE_CHECKERS[file].map(postponing),
    ].join('\n')
  const types = exportsOf(file, TYPES).map(
    (name) => `export const ${name} = postponing(() => load().${name})()`,
  )
  return [imports(partOf(file)), ...exportsOf(file, FUNCTIONS).map(postponing), ...types].join('\n')
}

/** The entry of a part. A bundler splits by whole files, so late checkers come from a copy of their file. */
function partEntry(part) {
  const copies = Object.entries(part === 'extras' ? LATE_CHECKERS : {})
  return [
    FIRST_LOAD,
    `import english from 'messages:en'`,
    `Object.assign(english, ${messages('en', (key) => LATE_MESSAGES[part]?.test(key))})`,
    ...LATE_FILES[part].map((file) => `export * from ${importable(file)}`),
    ...copies.map(([file, names]) => `export { ${names} } from 'copy:${file}'`),
  ].join('\n')
}

function messages(language, isWanted) {
  const texts = Object.entries(JSON.parse(readFileSync(source(`../locales/${language}.json`), 'utf8')))
  return JSON.stringify(
    Object.fromEntries(texts.filter(([key]) => !SERVER_MESSAGES.test(key) && isWanted(key))),
  )
}

/** A language's catalogue. English lacks what comes with the parts. */
function catalogue(language) {
  const late = language === 'en' ? Object.values(LATE_MESSAGES) : []
  return `export default ${messages(language, (key) => !late.some((pattern) => pattern.test(key)))}`
}

/** `catalogues.cts` with English built in, and every other language late. */
function catalogues() {
  const tags = readFileSync(source('i18n/catalogues.cts'), 'utf8').match(/(?<=locales\/)[\w-]+(?=\.json)/g)
  const loader = (tag) =>
    tag === 'en' ? '() => english' : `language('${tag}', () => import('messages:${tag}'))`
  return `import english from 'messages:en'
    import { late } from ${importable('lazy/late')}
    const language = (tag, load) => late('The language "' + tag + '"', async () => (await load()).default)
    export default { ${tags.map((tag) => `'${tag}': ${loader(tag)}`).join(',\n')} }`
}

/** The formats that `textIsEmail` and `textIsUuid` judge by, without the rest of their file. */
function commonFormats() {
  const { email, uuid } = require('ajv-formats/dist/formats.js').fullFormats
  return `export const commonFormats = { email: ${email}, uuid: ${uuid} }`
}

/** What writes each kind of module, by the prefix of its name. */
export const VIRTUAL_MODULES = {
  stub: (file) =>
    [
      imports(partOf(file)),
      ...exportsOf(file, FUNCTIONS).map(throwing),
      ...exportsOf(file, CLASSES).map(lateClass),
    ].join('\n'),
  'registry-stub': registryStub,
  loader: (part) => `import { late } from ${importable('lazy/late')}
    export let loaded
    export const load = /* @__PURE__ */ late('The part "${part}" of fastify-param', async () => (loaded = await import('part:${part}')))`,
  part: partEntry,
  messages: catalogue,
  catalogues,
  formats: commonFormats,
}
