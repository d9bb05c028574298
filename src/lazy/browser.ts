// What stands in for `modules.cts` in the build for browsers: small libraries are there at once, and large ones late.

import { distance } from 'fastest-levenshtein'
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

const modules: Record<Exclude<keyof typeof server, ServerOnly>, () => unknown> = {
  ajv,
  ajv2019: ajv,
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
