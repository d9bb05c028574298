import { BAD_ENCODING, Failure, MISSING } from '../../i18n/failure.js'
import { JsonDocument } from '../../json/document.js'
import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { mismatch, type PairSyntax } from '../../types/contract.js'
import { addPair, inEntry, splitPairs } from '../../types/documents/map.js'
import { BARE } from '../../wire/entry.js'
import { tooMany } from '../intake/faults.js'
import { entryStep } from '../intake/key-path.js'
import { isArray, isNull, itemsOf, membersOf, type Sent, textOf } from '../intake/sent.js'
import type { Node } from '../intake/tree.js'

const JSON_OBJECT = /^\s*\{\s*["}]/

/** Whether a value is an object, or looks like one in JSON text. */
export function isObject(value: unknown): boolean {
  return typeof value === 'string' ? JSON_OBJECT.test(value) : membersOf(value) !== undefined
}

/** The pairs in one sent value; nothing if it holds none in any spelling. */
function pairsIn(
  { value, rest }: Sent,
  syntax: PairSyntax,
): Iterable<readonly [string, unknown]> | undefined {
  if (rest !== '' && rest !== '[]') {
    const step = entryStep(rest)
    return step?.rest === '' ? [[step.name, value]] : undefined
  }
  if (value === BARE || isNull(value)) return []
  if (value instanceof Map) return value
  if (isArray(value)) {
    const items = Array.from(itemsOf(value), textOf)
    return items.every((item) => typeof item === 'string')
      ? withBare(items.map((item) => syntax.split(item)))
      : undefined
  }
  const text = textOf(value)
  if (typeof text !== 'string') return membersOf(value)
  // Generated clients send an object as JSON text, whose braces and quotes are no part of a name.
  const json = JSON_OBJECT.test(text) ? JsonDocument.parse(text.trim(), 2) : 'malformed'
  if (json === 'malformed') return withBare(splitPairs(text, syntax))
  return json === 'tooDeep' ? undefined : json.members()
}

function* withBare(pairs: Iterable<[string, string | undefined]>): Generator<[string, unknown]> {
  for (const [name, text] of pairs) yield [name, text ?? BARE]
}

/** Reads `keyValue` or `flags`. */
export function readMap(node: Node, syntax: PairSyntax, all: readonly Sent[], limits: Limits): unknown {
  const { type, refusesNull } = node.declaration
  const map = new Map<string, unknown>()
  let count = 0
  for (const sent of all) {
    const pairs = pairsIn(sent, syntax)
    if (pairs === undefined)
      return node.settle(sent.value instanceof Failure ? sent.value : mismatch(type.description), sent)
    for (const [name, value] of pairs) {
      if (isNull(value)) continue
      if (typeof name === 'string' && !name.isWellFormed()) return node.settle(BAD_ENCODING, sent)
      const text = value === BARE ? undefined : (textOf(value) ?? mismatch(type.description))
      const refusal = text instanceof Failure ? text : addPair(map, syntax, name, text)
      if (refusal !== undefined) return node.settle(inEntry(name, refusal), sent)
      if (map.size > limits.listItems || ++count > limits.listItems + limits.keys)
        return node.settle(tooMany(limits.listItems), sent)
    }
  }
  const isGiven = ({ value }: Sent): boolean =>
    map.size > 0 || value instanceof Map || (value instanceof JsonSource && value.kind === 'object')
  const sent = all.find(isGiven)
  if (sent !== undefined) return node.settle(map, sent)
  const blank = refusesNull
    ? all.find(({ value }) => value instanceof JsonSource && value.kind === 'string')
    : undefined
  return blank === undefined ? MISSING : node.settle(mismatch(type.description), blank)
}
