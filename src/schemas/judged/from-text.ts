import { Failure } from '../../i18n/failure.js'
import type { Limits } from '../../limits/limits.js'
import { REPEATED, tooMany } from '../../param/intake/faults.js'
import { allows, typesOf } from '../read/flatten.js'
import { allOfNodes, reachable, SchemaNode } from '../read/node.js'
import { scalarFrom } from '../read/retype.js'
import { readJsonText, type SentTree } from './sent-tree.js'

// A query or form has only text. These functions give it the types that a schema names, for Ajv to judge.

const ANYTHING = new SchemaNode('#')

/** The schemas that a schema has for one member or item. */
function ownSchemasAt({ keywords, properties }: SchemaNode, step: string | number): SchemaNode[] {
  const { items, additionalItems, additionalProperties, patternProperties } = keywords
  if (typeof step === 'number') {
    const found = Array.isArray(items) ? (items[step] ?? additionalItems) : items
    return found === undefined ? [] : [found as SchemaNode]
  }
  if (Object.hasOwn(properties, step)) return [properties[step] as SchemaNode]
  // Only the types are wanted here, so a client's name need not be run through the patterns.
  const others = [
    ...Object.values(patternProperties ?? {}),
    ...(additionalProperties ? [additionalProperties] : []),
  ]
  return others.length === 0 ? [] : [new SchemaNode('#', { anyOf: others })]
}

/** The types that a member or item may have, by any alternative of a schema that speaks of it. */
export function schemaAt(node: SchemaNode, step: string | number): SchemaNode {
  const holders = reachable([node], ['allOf', 'anyOf', 'oneOf', 'then', 'else', 'dependentSchemas'])
  const found = [...holders].flatMap((one) => ownSchemasAt(one, step))
  const typed = [...new Set(found.filter((one) => typesOf(one).length < typesOf(ANYTHING).length))]
  if (typed.length > 1) return new SchemaNode(node.pointer, { anyOf: typed })
  return typed[0] ?? allOfNodes(found)
}

/** Whether a schema takes this text as a string, as far as its types and choices tell. */
function takesText(node: SchemaNode, text: string): boolean {
  const { enum: choices } = node.keywords
  const takes = (one: SchemaNode): boolean => takesText(one, text)
  const alternatives = node.children(['anyOf', 'oneOf'])
  if (!allows(node, 'string') || (Array.isArray(choices) && !choices.includes(text))) return false
  return node.children(['allOf']).every(takes) && (alternatives.length === 0 || alternatives.some(takes))
}

/** Text as the first of these that the schema takes: a string, null, a number, a boolean, JSON. */
function fromText(text: string, node: SchemaNode, limits: Limits): { json: unknown } | undefined {
  if (takesText(node, text)) return { json: text }
  if (text === '' && allows(node, 'null')) return { json: null }
  const json = scalarFrom(text, node)
  if (json !== undefined) return { json }
  const types = typesOf(node)
  const isNested = /^\s*[[{]/.test(text) && (types.includes('array') || types.includes('object'))
  return isNested ? { json: readJsonText(text, limits) } : undefined
}

/**
 * The JSON value that a tree stands for under a schema, or a failure. `separator` splits a list's text. With
 * `mayWrap`, one text may be a list of one item; that item may not, or a recursive list would never end.
 */
export function toValue(
  tree: SentTree,
  node: SchemaNode,
  limits: Limits,
  separator?: string,
  mayWrap = true,
): unknown {
  const [first] = tree.values
  const isSingle = first !== undefined && !tree.hasSteps && tree.values.every((value) => value === first)
  if (isSingle && typeof first !== 'string') return first.json
  // Only text makes a list by repeating its key. JSON has its own way to write one.
  if (tree.values.some((value) => typeof value !== 'string')) return REPEATED
  const takesList = allows(node, 'array')
  if (isSingle && typeof first === 'string' && (tree.values.length === 1 || !takesList)) {
    const found = fromText(first, node, limits)
    if (found !== undefined || !takesList || !mayWrap) return found === undefined ? first : found.json
  }
  const items = takesList || tree.children.size === 0 ? tree.items(separator, limits.listItems) : undefined
  if (items === undefined ? tree.values.length + tree.appended.length > 0 : !takesList && !tree.hasSteps)
    return REPEATED
  if ((items?.length ?? tree.children.size) > limits.listItems) return tooMany(limits.listItems)
  const entries: [string | number, unknown][] = []
  for (const [step, child] of items?.entries() ?? tree.children) {
    const value = toValue(child, schemaAt(node, step), limits, undefined, tree.values.length === 0)
    if (value instanceof Failure) return value
    entries.push([step, value])
  }
  return items === undefined ? Object.fromEntries(entries) : entries.map(([, value]) => value)
}
