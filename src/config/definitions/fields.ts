import type { Text } from '../../i18n/message.js'
import { hint } from '../../i18n/nearest.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { readTruth } from '../../types/text/bool.js'
import { quote } from '../config-error.js'
import { isNull, type Node, refuse, type ScalarNode } from '../document/node.js'
import { MAX_ENTRIES } from './format.js'

const LANGUAGE = /^[a-z]{2,3}(?:[-_][a-z\d]{1,8})*$/i

/** A map's values by field. A field that is not among `known` is an error. */
export function fieldsOf<Name extends string>(
  node: Node,
  what: string,
  known: readonly Name[],
): Partial<Record<Name, Node>> {
  if (node.kind !== 'map')
    refuse(node, `${what} must be a map with fields such as ${known.slice(0, 2).join(' and ')}`)
  const fields: Partial<Record<Name, Node>> = {}
  for (const [name, { key, value }] of node.fields) {
    if (!known.includes(name as Name))
      refuse(key, `${what} has no field ${quote(name)}; ${hint(name, known)}`)
    fields[name as Name] = value
  }
  return fields
}

/** The items of a list, or a single value as the only item. */
export function itemsOf(node: Node | undefined): readonly Node[] {
  if (node === undefined) return []
  return node.kind === 'list' ? node.items : [node]
}

/** As {@link itemsOf}, up to {@link MAX_ENTRIES}. */
export function entriesOf(node: Node | undefined, field: string): readonly Node[] {
  const items = itemsOf(node)
  const excess = items[MAX_ENTRIES]
  return excess === undefined ? items : refuse(excess, `"${field}" has more than ${MAX_ENTRIES} entries`)
}

/** A single value, which must not be null. */
export function scalarOf(node: Node, field: string): ScalarNode {
  if (node.kind !== 'scalar') refuse(node, `"${field}" needs a single value here, not a ${node.kind}`)
  if (isNull(node)) refuse(node, `"${field}" has no value; leave it out, or put the text meant in quotes`)
  return node
}

/** The texts in a list, or a single one. */
export function textsOf(node: Node | undefined, field: string): string[] {
  return itemsOf(node).map((item) => scalarOf(item, field).text)
}

/** Whether nothing stands after a key, as for a parameter or a branch that has no fields. */
export function isBlank(node: Node): boolean {
  return node.kind === 'scalar' && node.text === ''
}

/** True or false, in any spelling that a bool parameter takes; nothing if the field is left out. */
export function truthOf(node: Node | undefined, field: string): boolean | undefined {
  if (node === undefined) return undefined
  return readTruth(scalarOf(node, field).text.trim()) ?? refuse(node, `"${field}" must be true or false`)
}

/** A whole number, in any spelling that a uint parameter takes; nothing for other text. */
export function countIn(text: string): number | undefined {
  const count = NAMED_TYPES.uint.definition.read(text, DEFAULT_LIMITS)
  return typeof count === 'number' ? count : undefined
}

/** A field's whole number; nothing if the field is left out. */
export function countOf(node: Node | undefined, field: string): number | undefined {
  return node && (countIn(scalarOf(node, field).text) ?? refuse(node, `"${field}" must be a whole number`))
}

/** Words for people, in which even `null` and `~` are what they say unless the file is JSON. */
function proseOf(node: Node, field: string): string {
  return isNull(node) && node.text !== '' && !node.origin.isJson ? node.text : scalarOf(node, field).text
}

/** One text, or texts by language. */
export function wordsOf(node: Node, field: string): Text {
  if (node.kind !== 'map') return proseOf(node, field)
  if (node.fields.size === 0) refuse(node, `"${field}" needs a text in at least one language`)
  return Object.fromEntries(
    Array.from(node.fields, ([tag, { key, value }]) => {
      if (!LANGUAGE.test(tag))
        refuse(key, `"${field}" has texts by language, and ${quote(tag)} is not a tag such as en or pt-BR`)
      return [tag, proseOf(value, field)]
    }),
  )
}
