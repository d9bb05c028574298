// What the build for browsers puts in place of src/i18n/catalogues.cts.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'

/** The code of an object that has, for the tag of each catalogue, the code that `loader` writes. */
export function catalogueTable(loader) {
  const tags = readdirSync(join(import.meta.dirname, '../../locales'))
    .filter((file) => file.endsWith('.json'))
    .map((file) => file.slice(0, -'.json'.length))
  return `{ ${tags.map((tag) => `'${tag}': ${loader(tag)}`).join(',\n')} }`
}
