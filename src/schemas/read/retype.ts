import { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { allows, Flat, typesOf } from './flatten.js'
import { allOfNodes, type SchemaNode } from './node.js'

const READERS = [
  ['integer', NAMED_TYPES.int],
  ['number', NAMED_TYPES.float],
  ['boolean', NAMED_TYPES.bool],
] as const

/** Text as the number or boolean that a schema takes; nothing if it is neither. */
export function scalarFrom(text: string, node: SchemaNode): unknown {
  const types = typesOf(node)
  return READERS.filter(([type]) => types.includes(type))
    .map(([, { definition }]) => definition.read(text, DEFAULT_LIMITS))
    .find((value) => !(value instanceof Failure))
}

/** A default in the type that its schema names. Documents often have `"100"` for an integer. */
export function retyped(value: unknown, node: SchemaNode): unknown {
  if (Array.isArray(value)) {
    const items = new Flat(node, 'array').find('items').map((one) => one.value as SchemaNode)
    return items.some(Array.isArray) ? value : value.map((item) => retyped(item, allOfNodes(items)))
  }
  return typeof value === 'string' && !allows(node, 'string') ? (scalarFrom(value, node) ?? value) : value
}
