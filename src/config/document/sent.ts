import type { Failure } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import type { Declaration } from '../../param/declare/declaration.js'
import type { PairSyntax } from '../../types/contract.js'
import { addPair } from '../../types/documents/map.js'
import { isNull, type MapNode, type Node, refuse, type ScalarNode } from './node.js'

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i

/** A node as JSON text, with every number spelt as it was written. */
export function toJsonText(node: Node): string {
  if (node.kind === 'list') return `[${node.items.map(toJsonText).join(',')}]`
  if (node.kind === 'map') {
    const members = Array.from(
      node.fields,
      ([name, { value }]) => `${JSON.stringify(name)}:${toJsonText(value)}`,
    )
    return `{${members.join(',')}}`
  }
  if (node.reads === 'text') return JSON.stringify(node.text)
  if (node.reads === 'number' && !JSON_NUMBER.test(node.text))
    refuse(node, 'JSON has no such number; write it as JSON does, or put it in quotes')
  return node.reads === 'null' && node.text !== '' ? 'null' : single(node, 'JSON').text.toLowerCase()
}

function single(node: Node, what: string): ScalarNode {
  if (node.kind !== 'scalar') refuse(node, `${what} needs a single value here, not a ${node.kind}`)
  if (isNull(node)) refuse(node, `${what} needs a value here; leave it out, or put the text meant in quotes`)
  return node
}

function toMap(syntax: PairSyntax, node: MapNode, what: string): Map<string, unknown> | Failure {
  const map = new Map<string, unknown>()
  for (const [name, { value }] of node.fields) {
    const refusal = addPair(map, syntax, name, single(value, what).text)
    if (refusal !== undefined) return refusal
  }
  return map
}

function sentItem({ key, type, list, nullable, nullableItems }: Declaration, node: Node): unknown {
  if (node.kind === 'scalar' && (list === undefined ? nullable : nullableItems)) {
    if (isNull(node)) return null
    // An empty value of a query is null, but a file has a null of its own.
    if (node.text === '' && type.kind === 'text') return new JsonSource('""')
  }
  const what = `"${key}"`
  if (type.upload) return single(node, what).text
  if (type.kind === 'unknown' && type.readJson !== undefined) {
    const json = toJsonText(node)
    // In a JSON body null is no value, but as text it is JSON's null.
    return json === 'null' ? json : new JsonSource(json)
  }
  if (type.pairs !== undefined && node.kind === 'map') return toMap(type.pairs, node, what)
  if (type.pairs !== undefined && node.kind === 'list')
    return node.items.map((item) => single(item, what).text)
  const { text, reads } = single(node, what)
  // In JSON 1.000 is one; typed into YAML, it may as well be a thousand.
  return reads === 'number' && node.origin.isJson ? new JsonSource(text) : text
}

/** What a client would send for the value in a node. */
export function toSent(declaration: Declaration, node: Node): unknown {
  if (declaration.nullable && isNull(node)) return null
  if (declaration.list === undefined || node.kind !== 'list') return sentItem(declaration, node)
  return node.items.map((item) => sentItem(declaration, item))
}
