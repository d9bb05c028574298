// Every file of `locales`, each loaded on first use. The build puts a table of plain `require` calls in this
// file's place (scripts/catalogues.js), which an app's bundler can follow.
const files: string[] = require('node:fs').readdirSync(`${__dirname}/../../locales`)

// Under tsx, Node 20 gives this file a `require` that cannot load JSON.
const load = require('node:module').createRequire(__filename)

const catalogues: Readonly<Record<string, () => Readonly<Record<string, string>>>> = Object.fromEntries(
  files
    .filter((file) => file.endsWith('.json'))
    .map((file) => [file.slice(0, -'.json'.length), () => load(`../../locales/${file}`)]),
)

export = catalogues
