import { hasKeyword, isForeignSchema } from '../../json/foreign.js'
import { isTextFormat } from '../../json/formats.js'
import { isPlainObject } from '../../json/plain.js'
import type { JsonSchema } from '../../json/schema.js'
import { INERT, KEYWORDS, OTHER_FORMATS, SCHEMA, SCHEMAS } from './keywords.js'
import { BY_NAME, IN_PLACE, isObject, pointerTo, reachable, SchemaNode, schemaError } from './node.js'
import { inside, type Located, membersIn, nameAt, resolveReference } from './references.js'
import { retyped } from './retype.js'

/** Is told of a part of a schema that has no effect, such as a format that nothing here knows. */
export type OnIgnored = (pointer: string, cause: string) => void

const NOTES = ['title', 'description', 'default', 'deprecated', 'readOnly', 'writeOnly'] as const
const READ_APART = /^(?:\$ref|const|nullable|dependencies|discriminator|examples?)$/
const UNSUPPORTED = /^\$(?:async|dynamicRef|recursiveRef)$/

/** The keywords with those of draft 4 and OpenAPI 3.0 respelt: there, `exclusiveMinimum` is true or false. */
function withNumericBounds(schema: JsonSchema): JsonSchema {
  const own = { ...schema }
  for (const [exclusive, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (own[exclusive] === true) [own[exclusive], own[bound]] = [own[bound], undefined]
    else if (own[exclusive] === false) own[exclusive] = undefined
  }
  return own
}

/** Reads the schemas of one document into nodes, and refuses what could not be enforced. */
export class SchemaReader {
  readonly #wholes: readonly Located[]
  readonly #onIgnored: OnIgnored
  readonly #nodes = new Map<unknown, SchemaNode>()

  /** References are resolved in `wholes`, in that order. */
  constructor(wholes: readonly Located[], onIgnored: OnIgnored) {
    this.#wholes = wholes
    this.#onIgnored = onIgnored
  }

  /** The node of a schema, with all that it refers to. */
  read(place: Located): SchemaNode {
    const whole = this.#node(place)
    for (const node of reachable([whole])) {
      if (reachable(node.children(IN_PLACE), IN_PLACE).has(node))
        throw schemaError(
          node.pointer,
          'the schema refers to itself for the same value, so no check would end',
        )
    }
    for (const node of reachable([whole])) node.notes.default = retyped(node.notes.default, node)
    return whole
  }

  #node(place: Located): SchemaNode {
    const { value, pointer } = place
    if (typeof value === 'boolean')
      return new SchemaNode(pointer, value ? {} : { not: new SchemaNode(pointer) })
    if (!isObject(value)) throw schemaError(pointer, 'a schema must be an object, true or false')
    if (isForeignSchema(value))
      throw schemaError(
        pointer,
        'this is no JSON Schema; convert a Zod or Valibot schema first, as with z.toJSONSchema',
      )
    if (!isPlainObject(value) && !hasKeyword(value))
      throw schemaError(pointer, 'this has no keyword of JSON Schema; if it is a promise, await it first')
    if ('~refine' in value || '~codec' in value)
      throw schemaError(pointer, 'a Type.Refine or Type.Codec would not be applied; add it with withCheck')
    if (Symbol.for('TypeBox.Transform') in value)
      throw schemaError(pointer, 'a Type.Transform would not be applied; give that field to param.fromSchema')
    const known = this.#nodes.get(value)
    if (known !== undefined) return known
    const node = new SchemaNode(pointer)
    node.name = nameAt(place)
    this.#nodes.set(value, node)
    for (const [name, given] of Object.entries(withNumericBounds(value))) {
      if (given !== undefined) this.#readKeyword(node, name, { ...inside(place, name), value: given })
    }
    this.#readOtherSpellings(node, place, value)
    const examples = [value.example, ...(Array.isArray(value.examples) ? value.examples : [])]
    node.notes.examples = examples.filter((example) => example !== undefined)
    if (isObject(value.discriminator)) this.#readDiscriminator(node, inside(place, 'discriminator'))
    if (value.nullable === true) allowNull(node)
    return node
  }

  #readKeyword({ keywords, notes }: SchemaNode, name: string, place: Located): void {
    const { value, pointer } = place
    const form = name === 'items' && Array.isArray(value) ? SCHEMAS : KEYWORDS.get(name)?.form
    if (UNSUPPORTED.test(name)) throw schemaError(pointer, `${name} is not supported`)
    if (form === undefined) {
      if ((NOTES as readonly string[]).includes(name)) notes[name as (typeof NOTES)[number]] = value
      else if (!INERT.test(name) && !READ_APART.test(name))
        this.#onIgnored(pointer, `the keyword "${name}" is unknown`)
    } else if (!form[0](value)) throw schemaError(pointer, `${name} must be ${form[1]}`)
    else if (form === SCHEMA) keywords[name] = this.#node(place)
    else if (form === SCHEMAS) keywords[name] = membersIn(place).map(([, item]) => this.#node(item))
    else if (BY_NAME.includes(name))
      keywords[name] = Object.fromEntries(membersIn(place).map(([key, item]) => [key, this.#node(item)]))
    else if (name === 'format' && !isTextFormat(value) && !OTHER_FORMATS.includes(value as string))
      this.#onIgnored(pointer, `the format "${value}" is unknown`)
    else keywords[name] = value
  }

  /** Respells `$ref`, `const`, draft 7's `dependencies` and draft 2020-12's `prefixItems`. */
  #readOtherSpellings(node: SchemaNode, place: Located, schema: JsonSchema): void {
    const { keywords, pointer } = node
    const more: SchemaNode[] = []
    if (schema.$ref !== undefined) {
      node.target = this.#node(resolveReference(place, this.#wholes))
      more.push(node.target)
    }
    if (schema.const !== undefined) {
      if (keywords.enum === undefined) keywords.enum = [schema.const]
      else more.push(new SchemaNode(pointer, { enum: [schema.const] }))
    }
    for (const [name, needs] of membersIn(inside(place, 'dependencies'))) {
      const dependency = Array.isArray(needs.value)
        ? { dependentRequired: { [name]: needs.value } }
        : { dependentSchemas: { [name]: this.#node(needs) } }
      more.push(new SchemaNode(needs.pointer, dependency))
    }
    // Ajv refuses an empty `enum`, which no value passes.
    if ((keywords.enum as unknown[] | undefined)?.length === 0) {
      delete keywords.enum
      more.push(this.#node({ value: false, pointer }))
    }
    if (more.length > 0) keywords.allOf = [...node.children(['allOf']), ...more]
    if (keywords.prefixItems !== undefined) {
      if (keywords.items !== undefined) keywords.additionalItems = keywords.items
      keywords.items = keywords.prefixItems
      delete keywords.prefixItems
    }
  }

  /** Notes the tags of each alternative that is a reference: those of `mapping`, or else the schema's name. */
  #readDiscriminator(node: SchemaNode, place: Located): void {
    const propertyName = inside(place, 'propertyName').value
    if (typeof propertyName !== 'string')
      throw schemaError(pointerTo(place.pointer, 'propertyName'), 'a discriminator needs a propertyName')
    const mapping = membersIn(inside(place, 'mapping'))
    const tags = new Map<SchemaNode, string[]>()
    for (const alternative of node.children(['oneOf', 'anyOf'])) {
      const pointer = alternative.target?.pointer
      if (pointer === undefined) continue
      const name = pointer.slice(pointer.lastIndexOf('/') + 1)
      const mapped = mapping.filter(([, { value }]) => value === pointer || value === name)
      tags.set(alternative, mapped.length > 0 ? mapped.map(([tag]) => tag) : [name])
    }
    node.notes.discriminator = { propertyName, tags }
  }
}

/** Applies OpenAPI 3.0's `nullable`. Documents also write it without a type, beside a reference or a `oneOf`. */
function allowNull(node: SchemaNode): void {
  const { keywords, pointer, notes } = node
  if (keywords.type !== undefined) {
    keywords.type = [...new Set([keywords.type, 'null'].flat())]
    return
  }
  const inner = new SchemaNode(pointer, { ...keywords })
  inner.notes.discriminator = notes.discriminator
  for (const name of Object.keys(keywords)) delete keywords[name]
  keywords.anyOf = [inner, new SchemaNode(pointer, { type: 'null' })]
}
