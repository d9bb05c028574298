import { identity } from '../../checkers/core/identity.js'
import { Failure, failure, MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { JsonDocument } from '../../json/document.js'
import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { mismatch, type PairSyntax } from '../../types/contract.js'
import { addPair, inEntry, splitPairs } from '../../types/documents/map.js'
import { BARE } from '../../wire/entry.js'
import { splitHeaderList } from '../../wire/header-list.js'
import type { Declaration } from '../declare/declaration.js'
import type { Input } from './input.js'
import { canonicalIndex, compareIndexes, entryStep } from './key-path.js'
import { isNull, NOT_NULL, readNullable, textOf } from './read-value.js'
import { isArray, isBlank, itemsOf, membersOf, type ReadResult, type Sent } from './sent.js'

// Reads the parameters that have no declared members: a single value, a list of values, or a map of texts.

/** The result for a parameter that was not sent. */
export const NOTHING: ReadResult = { value: MISSING, sent: undefined }

/** The failure of a single value that was sent twice, and differently. */
export const REPEATED: Failure = failure('repeated')

/** The failure of a key with a step that its parameter has no place for. */
export const NESTED: Failure = failure('type.nested')

const COMMA_IN_ITEM = failure('ambiguous.list')

const JSON_OBJECT = /^\s*\{\s*["}]/

/** Whether a value is an object, or looks like one in JSON text. */
function isObject(value: unknown): boolean {
  return typeof value === 'string' ? JSON_OBJECT.test(value) : membersOf(value) !== undefined
}

/** The failure of a list or map that is too long. */
export function tooMany(count: number, list?: Declaration['list']): Failure {
  const limit = list?.max === undefined ? 'listItems' : 'max'
  return new Failure('limit', say('limit.listItems', { count }), 400, undefined, limit)
}

/** Whether a key has more after it than `[]` or an index. */
function isNamed({ rest }: Sent): boolean {
  return rest !== '' && !/^(?:\[\d*\]|\.\d+)$/.test(rest)
}

/** Whether one plain value was also sent with members, as in `a=1&a[b]=2`. */
export function isMixed(all: readonly Sent[]): boolean {
  return all.length > 1 && all.some(isNamed) && !all.every(isNamed)
}

function isSame({ type }: Declaration, a: unknown, b: unknown): boolean {
  if (identity(a) === identity(b)) return true
  return !type.upload && a !== null && b !== null && type.format(a) === type.format(b)
}

/** Reads a parameter that has one value. */
export function readSingle(declaration: Declaration, all: readonly Sent[], input: Input): ReadResult {
  const { onRepeat, type, nullable, refusesNull } = declaration
  // In a record, an array is a repeated key, unless the type can hold one.
  const isRepeat = (value: unknown): value is unknown[] =>
    Array.isArray(value) && type.kind !== 'unknown' && type.kind !== 'list'
  const each = all.some((sent) => isRepeat(sent.value))
    ? all.flatMap((sent) => (isRepeat(sent.value) ? sent.value.map((value) => ({ ...sent, value })) : [sent]))
    : all
  let found: ReadResult | undefined
  for (const sent of onRepeat === 'last' ? each.toReversed() : each) {
    if (isNamed(sent) || (found !== undefined && sent.value === found.sent?.value)) continue
    const value = readNullable(declaration, sent.value, input, nullable, refusesNull)
    if (value === MISSING) continue
    if (onRepeat !== undefined || value instanceof Failure) return { value, sent }
    if (found !== undefined && !isSame(declaration, found.value, value)) return { value: REPEATED, sent }
    found ??= { value, sent }
  }
  const named = found === undefined ? all.find(isNamed) : undefined
  return named === undefined ? (found ?? NOTHING) : { value: NESTED, sent: named }
}

/** Puts `v[1]` after `v[0]`, and both before values without an index. */
function inIndexOrder(all: readonly Sent[]): readonly Sent[] {
  const hasIndex = ({ rest }: Sent): boolean => rest !== '' && rest !== '[]'
  if (!all.some(hasIndex)) return all
  const indexed = all
    .filter(hasIndex)
    .map((sent) => ({ sent, index: canonicalIndex(sent.rest.replace(/\D/g, '')) }))
    .sort((a, b) => compareIndexes(a.index, b.index))
  return [...indexed.map(({ sent }) => sent), ...all.filter((sent) => !hasIndex(sent))]
}

/** The items in one sent value, one at a time, so that reading can stop at the limit. */
function* itemsIn({ value, source }: Sent, separator: string | undefined): Generator<unknown> {
  if (isArray(value)) return yield* itemsOf(value)
  const text = value instanceof JsonSource && value.kind === 'string' ? textOf(value) : value
  if (separator === undefined || typeof text !== 'string') return yield value
  if (source === 'header') return yield* splitHeaderList(text, separator)
  let start = 0
  for (let end = text.indexOf(separator); end !== -1; end = text.indexOf(separator, start)) {
    yield text.slice(start, end)
    start = end + separator.length
  }
  yield text.slice(start)
}

/**
 * What a list or map is when it was sent as `null`, or as an empty value where it is nullable; else nothing.
 * Beside other values, that is a contradiction.
 */
export function readNull(
  { nullable, refusesNull }: Declaration,
  all: readonly Sent[],
): ReadResult | undefined {
  if (!nullable && !refusesNull) return undefined
  const saysNull = ({ value, rest }: Sent): boolean =>
    rest === '' && value !== undefined && (isNull(value) || (nullable && (value === BARE || isBlank(value))))
  const sent = all.find(saysNull)
  if (sent === undefined) return undefined
  if (!nullable) return { value: NOT_NULL, sent }
  if (all.every(saysNull)) return { value: null, sent }
  return isNull(sent.value) ? { value: REPEATED, sent } : undefined
}

/**
 * The result for a list that was sent without items. A query has no way to write that, so clients use `tags[]`
 * alone or `tags[]=`. Forms send these unasked, so they do not satisfy a required list.
 */
export function emptyList({ presence }: Declaration, sent: Sent, value: unknown): ReadResult {
  return presence === 'required' ? NOTHING : { value, sent }
}

/** Reads a list of plain values. */
export function readList(declaration: Declaration, all: readonly Sent[], input: Input): ReadResult {
  const { limits } = input
  const {
    nullableItems,
    refusesNull,
    list,
    type: { pairs },
  } = declaration
  const { separator, max = limits.listItems } = list ?? {}
  const named = all.find(isNamed)
  if (named !== undefined) return { value: NESTED, sent: named }
  const [only] = all as [Sent]
  const isEmpty = only.value === '' || only.value === BARE
  if (all.length === 1 && isEmpty && (only.rest === '[]' || (only.rest === '' && separator !== undefined)))
    return emptyList(declaration, only, [])
  const items: unknown[] = []
  let first: Sent | undefined
  let blanks = 0
  for (const sent of inIndexOrder(all)) {
    const isWhole = isArray(sent.value)
    // An empty array is a list that was given.
    if (isWhole) first ??= sent
    else if (sent.rest === '' ? isNull(sent.value) : sent.rest === '[]' && sent.value === BARE) continue
    for (const value of itemsIn(sent, separator)) {
      // A form spells each nested item as a key, so an item of nested JSON counts as one too.
      if (isWhole && input.isNested && !input.count(1)) return NOTHING
      const item =
        pairs !== undefined && isObject(value)
          ? readMap(declaration, pairs, [{ ...sent, value, rest: '' }], limits).value
          : readNullable(declaration, value, input, nullableItems, refusesNull)
      // Blank items are left out, but not without end.
      if (item === MISSING && ++blanks <= max + limits.keys) continue
      if (item === MISSING || items.length === max) return { value: tooMany(max, list), sent }
      if (item instanceof Failure) {
        const mayBeItems =
          item.code === 'ambiguous' &&
          separator === undefined &&
          declaration.type.unit === 1 &&
          /\d,\d/.test(String(value))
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
export function readMap(
  { type, secret, refusesNull }: Declaration,
  syntax: PairSyntax,
  all: readonly Sent[],
  limits: Limits,
): ReadResult {
  const map = new Map<string, unknown>()
  let count = 0
  for (const sent of all) {
    const pairs = pairsIn(sent, syntax)
    if (pairs === undefined)
      return { value: sent.value instanceof Failure ? sent.value : mismatch(type.description), sent }
    for (const [name, value] of pairs) {
      if (isNull(value)) continue
      const text = value === BARE ? undefined : (textOf(value) ?? mismatch(type.description))
      const refusal = text instanceof Failure ? text : addPair(map, syntax, name, text)
      // The name of a malformed pair is its whole text, which a secret must not show.
      if (refusal !== undefined) return { value: secret ? refusal : inEntry(name, refusal), sent }
      if (map.size > limits.listItems || ++count > limits.listItems + limits.keys)
        return { value: tooMany(limits.listItems), sent }
    }
  }
  const isGiven = ({ value }: Sent): boolean =>
    map.size > 0 || value instanceof Map || (value instanceof JsonSource && value.kind === 'object')
  const sent = all.find(isGiven)
  if (sent !== undefined) return { value: map, sent }
  const blank = refusesNull
    ? all.find(({ value }) => value instanceof JsonSource && value.kind === 'string')
    : undefined
  return blank === undefined ? NOTHING : { value: mismatch(type.description), sent: blank }
}
