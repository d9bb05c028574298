import { listHasNoDuplicates } from '../../checkers/builtin/collections/duplicates.js'
import { listLength } from '../../checkers/builtin/collections/list.js'
import { mapKeys, mapSize } from '../../checkers/builtin/collections/map.js'
import { valueAtLeast, valueAtMost } from '../../checkers/builtin/values/compare.js'
import type { AnyChecker, Checker } from '../../checkers/core/checker.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { addCheckers, amend, declare, toList } from '../../param/declare/bind-checkers.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { asItem } from '../../param/declare/list-type.js'
import { record } from '../../param/declare/nested-types.js'
import { Param } from '../../param/declare/param.js'
import { tupleType } from '../../param/declare/tuple.js'
import { allowsAnything, type Constraint, type Flat, noteOf } from '../read/flatten.js'
import { allOfNodes, SchemaNode } from '../read/node.js'
import { nameCheckers } from './scalar.js'

/** Declares a value by its schema; nothing if only Ajv can judge it. */
type DeclareValue = (node: SchemaNode) => Declaration | undefined

/** The pattern by which TypeBox's `Record` means every name. */
const EVERY_NAME = /^\^?(?:\(\.\*\)|\.\*)\$?$/

/** Takes the bounds on a size, as checkers of a number. */
export function takeSizes(flat: Flat, unit: 'Items' | 'Properties' | 'Length'): Checker<number, unknown>[] {
  return flat
    .take(`min${unit}`, `max${unit}`)
    .filter(({ name, value }) => (name.startsWith('min') ? value !== 0 : Number.isSafeInteger(value)))
    .map(({ name, value }) =>
      (name.startsWith('min') ? valueAtLeast : valueAtMost)(
        Math.min(value as number, Number.MAX_SAFE_INTEGER),
      ),
    )
}

/** Whether an array has a schema for each position. */
export function isTuple(flat: Flat): boolean {
  return flat.find('items').some(({ value }) => Array.isArray(value))
}

/** An array with a schema for each position as a tuple, unless it may have more items or is judged in other ways. */
export function declareTuple(
  key: string,
  flat: Flat,
  declarePosition: (node: SchemaNode) => Declaration,
  separator: string | undefined,
): Declaration | undefined {
  const bounds = (name: string): number[] => flat.take(name).map(({ value }) => value as number)
  const [items, ...others] = flat.take('items') as [Constraint]
  const nodes = items.value as SchemaNode[]
  const isClosed = flat
    .take('additionalItems')
    .some(({ node, value }) => node === items.node && (value as SchemaNode).isFalse)
  const least = Math.max(0, ...bounds('minItems'))
  const most = Math.min(isClosed ? nodes.length : Infinity, ...bounds('maxItems'))
  if (others.length + flat.constraints.length > 0 || most !== nodes.length || least > most) return undefined
  if (nodes.some((node) => noteOf(node, 'default'))) return undefined
  const positions = nodes.map((node, at) =>
    amend(declarePosition(node), { presence: at < least ? 'required' : 'optional' }),
  )
  return declare(key, tupleType(positions, { separator }))
}

/** An array as a list, unless it is judged in a way that we have no checker for. With `isDeep` it may hold lists. */
export function declareList(
  flat: Flat,
  declareItem: DeclareValue,
  separator: string | undefined,
  isDeep: boolean,
): Declaration | undefined {
  const items = flat.take('items').map(({ value }) => value)
  const most = Math.min(...flat.find('maxItems').map(({ value }) => value as number))
  const checkers: AnyChecker[] = takeSizes(flat, 'Items').map((size) => listLength(size))
  if (flat.take('uniqueItems').some(({ value }) => value)) checkers.push(listHasNoDuplicates())
  // `additionalItems` has no effect beside one schema for all items.
  flat.take('additionalItems', 'format')
  if (flat.constraints.length > 0 || items.some(Array.isArray)) return undefined
  const own = declareItem(allOfNodes(items as SchemaNode[]))
  if (own === undefined || (own.list !== undefined && !isDeep)) return undefined
  const item = own.list === undefined ? own : asItem(own)
  const max = most > DEFAULT_LIMITS.listItems && Number.isSafeInteger(most) ? most : undefined
  const list = toList(item, { separator: item.type.structure ? undefined : separator, max })
  return addCheckers(list, checkers)
}

/** Whether an object names no field, so that the client chooses the names. */
export function isRecord(flat: Flat): boolean {
  const isClosed = flat
    .find('additionalProperties', 'unevaluatedProperties')
    .some(({ value }) => (value as SchemaNode).isFalse)
  const namesFields = flat.properties().size + flat.required().size + flat.find('anyOf', 'oneOf').length > 0
  return !namesFields && (!isClosed || flat.find('patternProperties').length > 0)
}

/** An object as a record, unless its values differ by name or it is judged in a way that we have no checker for. */
export function declareRecord(
  key: string,
  flat: Flat,
  declareEntry: (node: SchemaNode) => Declaration,
): Declaration | undefined {
  flat.take('properties', 'required', 'format')
  let values = flat.take('additionalProperties').map(({ value }) => value as SchemaNode)
  const names = flat.take('propertyNames').map(({ value }) => value as SchemaNode)
  for (const { value, node } of flat.take('patternProperties')) {
    const [only, ...more] = Object.entries(value as Record<string, SchemaNode>)
    const others = node.keywords.additionalProperties as SchemaNode | undefined
    if (only === undefined) continue
    const [pattern, schema] = only
    if (more.length > 0 || !(others?.isFalse || EVERY_NAME.test(pattern))) return undefined
    if (!EVERY_NAME.test(pattern)) names.push(new SchemaNode(schema.pointer, { pattern }))
    values = [...values.filter((one) => one !== others), schema]
  }
  const sizes = takeSizes(flat, 'Properties').map((size) => mapSize(size))
  const onNames = nameCheckers(allOfNodes(names))?.map((checker) => mapKeys(checker as Checker<string>))
  if (flat.constraints.length > 0 || onNames === undefined) return undefined
  const entry = declareEntry(allOfNodes(values.filter((one) => !allowsAnything(one))))
  const { definition } = record(new Param(amend(entry, { key: 'value' })))
  return addCheckers(declare(key, definition), [...sizes, ...onNames])
}
