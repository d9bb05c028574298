import { isDeepStrictEqual } from 'node:util'
import type { JsonSchema } from '../../json/schema.js'
import type { Node } from './dialect.js'

/** Words as one name that OpenAPI allows for a component, and that a generator can give to a class. */
function toName(words: readonly string[]): string {
  const name = words
    .flatMap((word) => word.split(/[^A-Za-z0-9]+/))
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('')
  return /^[A-Z]/.test(name) ? name : `Variant${name}`
}

/** The named schemas of an OpenAPI 3 document. A `discriminator` can choose only among named schemas. */
export class Components {
  readonly #document: Node

  constructor(document: Node) {
    this.#document = document
  }

  /** Adds a schema and gives the reference to it. A name that another schema has gets a number. */
  add(words: readonly string[], schema: JsonSchema): string {
    const components = this.#document.components as { readonly schemas?: Node } | undefined
    const schemas = components?.schemas ?? {}
    const stem = toName(words)
    let name = stem
    for (let count = 2; Object.hasOwn(schemas, name) && !isDeepStrictEqual(schemas[name], schema); count++)
      name = `${stem}${count}`
    // These are copies, since the objects may be those of the app's own options.
    this.#document.components = { ...components, schemas: { ...schemas, [name]: schema } }
    return `#/components/schemas/${name}`
  }
}
