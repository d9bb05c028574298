import type { Source } from '../../param/declare/declaration.js'
import type { Context, ReadingOptions } from '../context.js'
import { allOfNodes, isObject, type SchemaNode, schemaError } from '../read/node.js'
import { type OnIgnored, SchemaReader } from '../read/reader.js'
import { inside, type Located, resolveReference } from '../read/references.js'

/** An OpenAPI document while one of its operations is read. */
export class OpenApiDocument {
  readonly whole: Located
  readonly context: Context
  readonly #reader: SchemaReader
  /** The name of each parameter, by its source and key. */
  readonly #names = new Map<string, string>()

  constructor(document: object, onIgnored: OnIgnored, { loose, exactJson }: ReadingOptions) {
    this.whole = { value: document, pointer: '#' }
    this.context = { dropsReadOnly: true, hasFiles: false, onIgnored, loose, exactJson }
    this.#reader = new SchemaReader([this.whole], onIgnored)
  }

  /** A path item, parameter or body, past any references. */
  resolve(start: Located): Located {
    const seen = new Set<unknown>()
    let place = start
    while (isObject(place.value) && place.value.$ref !== undefined) {
      if (seen.size === seen.add(place.value).size)
        throw schemaError(start.pointer, 'its references form a circle')
      place = resolveReference(place, [this.whole])
    }
    return place
  }

  /** The `schema` of a parameter or media type. Without one, anything is allowed. */
  schemaOf(holder: Located): SchemaNode {
    const schema = inside(holder, 'schema')
    return schema.value === undefined ? allOfNodes([]) : this.#reader.read(schema)
  }

  /** The handler's name for a parameter: its key, or `key_source` if an earlier one has that name. */
  nameOf(key: string, source: Source): string {
    const known = this.#names.get(`${source} ${key}`)
    if (known !== undefined) return known
    const taken = [...this.#names.values()]
    let name = key
    while (taken.includes(name)) name += `_${source}`
    this.#names.set(`${source} ${key}`, name)
    return name
  }
}
