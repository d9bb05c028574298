// What stands in for `modules.cts` in the build for browsers: small libraries are there at once, and large ones late.

import { commonFormats } from './common-formats.js'
import { formatNamed } from './formats.js'
import { late } from './late.js'
import type server from './modules.cjs'

/** Only the plugin uses these. */
type ServerOnly = 'i18next' | 'querystring'

const ajv = late('Ajv', () => import('./ajv.js'))

const fullFormats = new Proxy(commonFormats, {
  get: (common, name: string) => common[name] ?? formatNamed(name),
})

/** Levenshtein's distance. The server's library is faster, which a form has no use for, and larger. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, at) => at)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      const replaced = (row[j] as number) + (a[i] === b[j] ? 0 : 1)
      next.push(Math.min(replaced, (row[j + 1] as number) + 1, (next[j] as number) + 1))
    }
    row = next
  }
  return row[b.length] as number
}

const modules: Record<Exclude<keyof typeof server, ServerOnly>, () => unknown> = {
  ajv: () => ajv().main,
  ajv2019: () => ajv().draft2019,
  ajvEqual: () => ajv().equal,
  ajvFormats: () => ajv().formats,
  formats: () => ({ fullFormats }),
  levenshtein: () => ({ distance }),
  lruCache: late('lru-cache', () => import('lru-cache')),
  negotiator: late('negotiator', async () => (await import('negotiator')).default),
  papaparse: late('the CSV parser', async () => (await import('papaparse')).default),
  re2: () => undefined,
  re2js: late('RE2', () => import('re2js')),
  typebox: late('TypeBox', () => import('@sinclair/typebox')),
  typeboxValue: late("TypeBox's checker", () => import('@sinclair/typebox/value')),
  yaml: late('YAML', () => import('yaml')),
}

export default modules
