import { isPlainObject } from '../../../json/plain.js'
import type { JsonSchema } from '../../../json/schema.js'

// Which schemas share a name is known only once all are written, since they may refer to each other in circles.
// Until then a reference holds a token, which `resolve` replaces.

/** Where a document keeps its named schemas. */
export interface Shelf {
  /** What stands before a name in a reference. */
  readonly prefix: string
  /** Whether keywords count beside `$ref`, as they do from draft 2019-09 on. */
  readonly hasSiblings: boolean
  /** The schemas that are there already. */
  readonly taken?: Readonly<Record<string, unknown>> | undefined
}

interface Entry {
  readonly stem: string
  schema: JsonSchema
  /** Above 1, the number that follows the stem. */
  count: number
}

const nameOf = ({ stem, count }: Entry): string => (count === 1 ? stem : `${stem}${count}`)

/** Words as one name that a generator can give to a class. */
export function toName(words: readonly string[]): string {
  const name = words
    .flatMap((word) => word.split(/[^A-Za-z0-9]+/))
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('')
  return /^[A-Z]/.test(name) ? name : `Variant${name}`
}

/** A name as it is, or without the characters that OpenAPI does not allow in one. */
export function componentName(name: string): string {
  return /^[\w.-]+$/.test(name) ? name : toName([name])
}

/** The named schemas of one document. Those that have one name but differ are numbered. */
export class Definitions {
  readonly #entries = new Map<string, Entry>()
  readonly #tokens = new Map<object, Map<string, string>>()

  /** A reference to a schema under this name. */
  add(name: string, schema: JsonSchema): JsonSchema {
    return this.refer(schema, '', name, () => schema)
  }

  /** A reference to the schema of `source`, which is written once for each `context` and may refer to itself. */
  refer(source: object, context: string, name: string, write: () => JsonSchema): JsonSchema {
    const tokens = this.#tokens.get(source) ?? new Map<string, string>()
    this.#tokens.set(source, tokens)
    let token = tokens.get(context)
    if (token === undefined) {
      token = `\0definition ${this.#entries.size}`
      const entry = { stem: componentName(name), schema: {}, count: 1 }
      tokens.set(context, token)
      this.#entries.set(token, entry)
      entry.schema = write()
    }
    return { $ref: token }
  }

  /** A copy of `whole` with real references, and by name the schemas that they lead to. */
  resolve<T>(whole: T, shelf: Shelf): { readonly whole: T; readonly schemas: Record<string, JsonSchema> } {
    const used = new Set<Entry>()
    this.#copy(whole, shelf, used)
    for (const { schema } of used) this.#copy(schema, shelf, used)
    // A new number changes the schemas that refer to it, so that these may come to differ too.
    for (;;) {
      const schemas = new Map<string, unknown>(Object.entries(shelf.taken ?? {}))
      const losers = [...used].filter((entry) => {
        const name = nameOf(entry)
        const schema = this.#copy(entry.schema, shelf)
        if (schemas.has(name)) return JSON.stringify(schemas.get(name)) !== JSON.stringify(schema)
        schemas.set(name, schema)
        return false
      })
      if (losers.length === 0)
        return { whole: this.#copy(whole, shelf) as T, schemas: Object.fromEntries(schemas) as never }
      for (const entry of losers) entry.count++
    }
  }

  #copy(value: unknown, shelf: Shelf, used?: Set<Entry>): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#copy(item, shelf, used))
    const entry = this.#entries.get(value as string)
    if (entry !== undefined) {
      used?.add(entry)
      return shelf.prefix + nameOf(entry)
    }
    if (!isPlainObject(value)) return value
    const members = Object.entries(value).map(([key, item]) => [key, this.#copy(item, shelf, used)])
    // The spread keeps the symbols that TypeBox marks its schemas with.
    const copy = { ...value, ...Object.fromEntries(members) }
    if (shelf.hasSiblings || members.length === 1 || !this.#entries.has(value.$ref as string)) return copy
    const { $ref, allOf = [], ...others } = copy
    return { allOf: [{ $ref }, ...allOf], ...others }
  }
}
