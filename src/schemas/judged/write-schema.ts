import type { JsonSchema } from '../../json/schema.js'
import { type Context, isReadOnly } from '../context.js'
import { mapSubschemas, reachable, type SchemaNode } from '../read/node.js'

/** A node's own keywords as JSON Schema, with `write` for its subschemas. */
function keywordsOf(node: SchemaNode, context: Context, write: (child: SchemaNode) => unknown): JsonSchema {
  const schema = Object.fromEntries(
    Object.entries(node.keywords).map(([name, value]) => [name, mapSubschemas(name, value, write)]),
  )
  const [only, ...others] = (schema.enum ?? []) as unknown[]
  if (only !== undefined && others.length === 0) {
    schema.const = only
    delete schema.enum
  }
  const readOnly = Object.keys(node.properties).filter((key) =>
    isReadOnly(node.properties[key] as SchemaNode, context),
  )
  if (readOnly.length > 0) {
    schema.properties = {
      ...(schema.properties as object),
      ...Object.fromEntries(readOnly.map((key) => [key, false])),
    }
    if (Array.isArray(schema.required))
      schema.required = schema.required.filter((key) => !readOnly.includes(key))
  }
  const [part, ...more] = (schema.allOf ?? []) as JsonSchema[]
  const isWrapper = typeof part === 'object' && more.length === 0 && Object.keys(schema).length === 1
  const fallback = node.notes.default
  return { ...(isWrapper ? part : schema), ...(fallback !== undefined && { default: fallback }) }
}

/** A node as a schema without references, for help and OpenAPI. Where it would repeat itself, it allows anything. */
export function describeNode(node: SchemaNode, context: Context): JsonSchema {
  const open = new Set<SchemaNode>()
  const write = (one: SchemaNode, references: number): JsonSchema => {
    // Schemas that all refer to each other would unfold without bound, so only two references are followed.
    if (open.has(one) || references > 2) return {}
    open.add(one)
    const deeper = references + Number(one.target?.isRecursive === true)
    const { description } = one.notes
    const schema = keywordsOf(one, context, (child) => write(child, deeper))
    open.delete(one)
    return one === node || typeof description !== 'string' ? schema : { ...schema, description }
  }
  const { default: _, ...schema } = write(node, 0)
  return schema
}

/** A node for OpenAPI, with references to the schemas in it that contain themselves or are named objects; nothing if it has none. */
export function linkNode(node: SchemaNode, context: Context): JsonSchema | undefined {
  const all = [...reachable([node])]
  const children = all.flatMap((one) => one.children())
  const targets = new Set(all.map(({ target }) => target))
  // Each circle has a reference in it, or a schema that is reached in more than one way.
  const isEntrance = (one: SchemaNode): boolean =>
    targets.has(one) ||
    (one.target === undefined && (one === node || children.indexOf(one) !== children.lastIndexOf(one)))
  const isLinked = (one: SchemaNode): boolean =>
    (one.name !== undefined && 'properties' in one.keywords) || (one.isRecursive && isEntrance(one))
  const names = new Map<SchemaNode, string>()
  for (const one of all.filter(isLinked)) {
    const isFree = one.name !== undefined && ![...names.values()].includes(one.name)
    names.set(one, isFree ? (one.name as string) : `s${names.size}`)
  }
  const own = (one: SchemaNode): JsonSchema => {
    const { description } = one.notes
    return { ...keywordsOf(one, context, write), ...(typeof description === 'string' && { description }) }
  }
  const write = (one: SchemaNode): JsonSchema =>
    names.has(one) ? { $ref: `#/$defs/${names.get(one)}` } : own(one)
  if (names.size === 0) return undefined
  const { default: _, description: __, ...schema } = write(node)
  return { ...schema, $defs: Object.fromEntries(Array.from(names, ([one, name]) => [name, own(one)])) }
}

/** A node as one self-contained schema. What it reaches by more than one way is written once, under `$defs`. */
export function bundle(node: SchemaNode, context: Context): JsonSchema {
  const all = [...reachable([node])]
  const uses = new Map<SchemaNode, number>([[node, 1]])
  for (const child of all.flatMap((one) => one.children())) uses.set(child, (uses.get(child) ?? 0) + 1)
  const shared = all.filter((one) => uses.get(one) !== 1 && one.children().length > 0)
  const write = (one: SchemaNode): JsonSchema | false => {
    if (one.isFalse) return false
    if (!shared.includes(one)) return keywordsOf(one, context, write)
    const fallback = one.notes.default
    return { $ref: `#/$defs/s${shared.indexOf(one)}`, ...(fallback !== undefined && { default: fallback }) }
  }
  const $defs = Object.fromEntries(shared.map((one, at) => [`s${at}`, keywordsOf(one, context, write)]))
  return { ...(write(node) || { not: {} }), $defs }
}
