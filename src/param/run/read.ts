import { identity } from '../../checkers/core/identity.js'
import { Failure, failure, MISSING } from '../../i18n/failure.js'
import { isPlainObject } from '../../json/plain.js'
import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { mismatch, type PairSyntax } from '../../types/contract.js'
import { addPair, splitPairs } from '../../types/map.js'
import { BARE } from '../../wire/entry.js'
import type { Declaration, Member } from '../declare/declaration.js'
import type { Input, Reading, Sent } from './input.js'
import { isNull, readValue, textOf } from './read-value.js'

const NOTHING: Reading = { value: MISSING, sent: undefined }
const REPEATED = failure('repeated')
const NESTED = failure('type.nested')
const COMMA_IN_ITEM = failure('ambiguous.list')

function tooMany(count: number): Failure {
  return failure('limit.listItems', { count })
}

function isNamed({ subscript }: Sent): boolean {
  return subscript !== undefined && !/^\d*$/.test(subscript)
}

function isSame({ type }: Declaration, a: unknown, b: unknown): boolean {
  return identity(a) === identity(b) || (!type.upload && type.format(a) === type.format(b))
}

function readSingle(declaration: Declaration, all: readonly Sent[], limits: Limits): Reading {
  const { onRepeat, type } = declaration
  // In a record, an array is a repeated key, unless the type can hold one.
  const isRepeat = (value: unknown): value is unknown[] =>
    Array.isArray(value) && type.kind !== 'unknown' && type.kind !== 'list'
  const each = all.some((sent) => isRepeat(sent.value))
    ? all.flatMap((sent) => (isRepeat(sent.value) ? sent.value.map((value) => ({ ...sent, value })) : [sent]))
    : all
  let found: Reading | undefined
  for (const sent of onRepeat === 'last' ? each.toReversed() : each) {
    if (isNamed(sent) || (found !== undefined && sent.value === found.sent?.value)) continue
    const value = readValue(declaration, sent.value, limits)
    if (value === MISSING) continue
    if (onRepeat !== undefined || value instanceof Failure) return { value, sent }
    if (found !== undefined && !isSame(declaration, found.value, value)) return { value: REPEATED, sent }
    found ??= { value, sent }
  }
  const named = found === undefined ? all.find(isNamed) : undefined
  return named === undefined ? (found ?? NOTHING) : { value: NESTED, sent: named }
}

/** Puts `v[1]` after `v[0]`, and both before values without an index. Indexes may be of any size. */
function inIndexOrder(all: readonly Sent[]): readonly Sent[] {
  const indexed = all
    .filter((sent) => sent.subscript)
    .map((sent) => ({ sent, index: (sent.subscript as string).replace(/^0+/, '') }))
  if (indexed.length === 0) return all
  indexed.sort(
    (a, b) => a.index.length - b.index.length || (a.index < b.index ? -1 : Number(a.index > b.index)),
  )
  return [...indexed.map(({ sent }) => sent), ...all.filter((sent) => !sent.subscript)]
}

function isArray(value: unknown): boolean {
  return Array.isArray(value) || (value instanceof JsonSource && value.kind === 'array')
}

/** The items in one sent value, one at a time, so that reading can stop at the limit. */
function* itemsIn(value: unknown, separator: string | undefined): Generator<unknown> {
  if (Array.isArray(value)) return yield* value
  if (isArray(value)) {
    for (const [, item] of (value as JsonSource).members()) yield item
    return
  }
  const text = value instanceof JsonSource && value.kind === 'string' ? textOf(value) : value
  if (separator === undefined || typeof text !== 'string') return yield value
  let start = 0
  for (let end = text.indexOf(separator); end !== -1; end = text.indexOf(separator, start)) {
    yield text.slice(start, end)
    start = end + separator.length
  }
  yield text.slice(start)
}

function readList(declaration: Declaration, all: readonly Sent[], limits: Limits): Reading {
  const { separator, max = limits.listItems } = declaration.list ?? {}
  const named = all.find(isNamed)
  if (named !== undefined) return { value: NESTED, sent: named }
  const items: unknown[] = []
  let first: Sent | undefined
  for (const sent of inIndexOrder(all)) {
    // An empty array is a list that was given.
    if (isArray(sent.value)) first ??= sent
    for (const raw of itemsIn(sent.value, separator)) {
      const item = readValue(declaration, raw, limits)
      if (item === MISSING) continue
      if (items.length === max) return { value: tooMany(max), sent }
      if (item instanceof Failure) {
        const mayBeItems =
          item.code === 'ambiguous' &&
          separator === undefined &&
          declaration.type.unit === 1 &&
          /\d,\d/.test(String(raw))
        return { value: (mayBeItems ? COMMA_IN_ITEM : item).at(items.length), sent }
      }
      first ??= sent
      items.push(item)
    }
  }
  return first === undefined ? NOTHING : { value: items, sent: first }
}

/** The pairs in one sent value; nothing if it holds none in any spelling. */
function pairsIn(
  { value, subscript }: Sent,
  syntax: PairSyntax,
): Iterable<readonly [string, unknown]> | undefined {
  if (subscript) return [[subscript, value]]
  if (value === BARE || isNull(value)) return []
  if (value instanceof Map) return value
  if (value instanceof JsonSource && value.kind === 'object') return value.members()
  if (isArray(value)) {
    const items = Array.from(itemsIn(value, undefined), textOf)
    return items.every((item) => typeof item === 'string')
      ? withBare(items.map((item) => syntax.split(item)))
      : undefined
  }
  const text = textOf(value)
  if (typeof text === 'string') return withBare(splitPairs(text, syntax))
  return isPlainObject(value) ? Object.entries(value) : undefined
}

function* withBare(pairs: Iterable<[string, string | undefined]>): Generator<[string, unknown]> {
  for (const [name, text] of pairs) yield [name, text ?? BARE]
}

function readMap({ type }: Declaration, syntax: PairSyntax, all: readonly Sent[], limits: Limits): Reading {
  const map = new Map<string, unknown>()
  for (const sent of all) {
    const pairs = pairsIn(sent, syntax)
    if (pairs === undefined) return { value: textOf(sent.value) ?? mismatch(type.description), sent }
    for (const [name, value] of pairs) {
      if (isNull(value)) continue
      const text = value === BARE ? undefined : (textOf(value) ?? mismatch(type.description))
      const refusal = text instanceof Failure ? text : addPair(map, syntax, name, text)
      if (refusal !== undefined) return { value: refusal, sent }
      if (map.size > limits.listItems) return { value: tooMany(limits.listItems), sent }
    }
  }
  const isGiven = ({ value }: Sent): boolean =>
    map.size > 0 || value instanceof Map || (value instanceof JsonSource && value.kind === 'object')
  const sent = all.find(isGiven)
  return sent === undefined ? NOTHING : { value: map, sent }
}

function readSent(declaration: Declaration, all: readonly Sent[], limits: Limits): Reading {
  if (declaration.list !== undefined) return readList(declaration, all, limits)
  const { pairs } = declaration.type
  return pairs === undefined ? readSingle(declaration, all, limits) : readMap(declaration, pairs, all, limits)
}

/** The app's own type may quote the text that it refuses, and a schema's error names a part of it. */
function keepingSecret({ secret, type }: Declaration, reading: Reading): Reading {
  const { value, sent } = reading
  if (!secret || type.kind !== 'unknown' || !(value instanceof Failure) || value.code !== 'type')
    return reading
  const plain = mismatch(type.description)
  return { value: value.index === undefined ? plain : plain.at(value.index), sent }
}

/**
 * Turns all that was sent for a parameter into one value of its type. The reading is kept: errors,
 * rules and provenance ask for it too, and it may have cost the parsing of a whole file.
 */
export function read(member: Member, input: Input): Reading {
  const { index, declaration } = member
  if (input.slots[index] === undefined) return NOTHING
  input.readings ??= []
  input.readings[index] ??= keepingSecret(
    declaration,
    readSent(declaration, input.sent(member), input.limits),
  )
  return input.readings[index]
}
