// Ajv's own comparison calls a `valueOf` or `toString` that a client may have sent as data, and its
// `uniqueItems` compares every pair of items. These take their place.
import type { Ajv, KeywordCxt } from 'ajv'
import lazy from '../lazy/modules.cjs'
import { definitionOf } from './ajv-mends.js'
import { isPlainObject } from './plain.js'

/** The hashes of the long lists in one value, so that a list within lists is not read again at each level. */
export type KnownHashes = Map<unknown, number>

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null
const isInstance = (value: unknown): boolean =>
  isObject(value) && !Array.isArray(value) && !isPlainObject(value)

/** Whether two values are the same JSON. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, at) => isEqual(item, b[at]))
  // A checker made of a schema also sees values such as dates, which no client has built.
  if (!isPlainObject(a)) return a === b || (isInstance(a) && isInstance(b) && lazy.ajvEqual()(a, b))
  if (!isPlainObject(b)) return false
  const keys = Object.keys(a)
  return (
    keys.every((key) => Object.hasOwn(b, key) && isEqual(a[key], b[key])) &&
    keys.length === Object.keys(b).length
  )
}

/** A client that knew the seed could send many items with one hash. */
const SEED = (Math.random() * 2 ** 32) | 0
/** A list with less than this many characters and values in it is quicker to read again than to remember. */
const REMEMBERED_FROM = 64

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1)
  const spread = Math.imul(product ^ (product >>> 15), 0x85ebca6b)
  return spread ^ (spread >>> 13)
}

/** Gives equal values equal numbers. */
class Hasher {
  readonly #known: KnownHashes | undefined
  #work = 0

  constructor(known: KnownHashes | undefined) {
    this.#known = known
  }

  hash(value: unknown): number {
    this.#work++
    if (typeof value === 'string') return this.#ofText(value, 1)
    if (typeof value === 'number' && (value | 0) === value) return mix(mix(SEED, 2), value)
    if (!isObject(value)) return this.#ofText(String(value), 3)
    if (Array.isArray(value)) return this.#known?.get(value) ?? this.#ofList(value)
    if (!isPlainObject(value)) return value instanceof Date ? this.hash(value.getTime()) : 0
    // A sum is the same in any order of the keys.
    let sum = 0
    for (const key of Object.keys(value)) sum = (sum + mix(this.#ofText(key, 4), this.hash(value[key]))) | 0
    return mix(mix(SEED, 5), sum)
  }

  #ofText(text: string, kind: number): number {
    this.#work += text.length
    let hash = mix(SEED, kind)
    for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at))
    return hash
  }

  #ofList(items: readonly unknown[]): number {
    const before = this.#work
    let hash = mix(SEED, 6)
    for (const item of items) hash = mix(hash, this.hash(item))
    if (this.#work - before >= REMEMBERED_FROM) this.#known?.set(items, hash)
    return hash
  }
}

function isUnique(items: readonly unknown[], known: unknown): boolean {
  if (items.length < 2) return true
  const hasher = new Hasher(known instanceof Map ? known : undefined)
  const seen = new Map<number, unknown>()
  for (const item of items) {
    // Unequal items with one hash take the next free number. Thirty bits are a small integer to every engine.
    let slot = hasher.hash(item) >> 2
    for (; seen.has(slot); slot++) if (isEqual(seen.get(slot), item)) return false
    seen.set(slot, item)
  }
  return true
}

/**
 * Gives an Ajv these comparisons for `const`, `enum` and `uniqueItems`. With its option `passContext`, a
 * validator may be called on new {@link KnownHashes} if it does not change the value.
 */
export function useOwnEquality(ajv: Ajv): void {
  const { _ } = lazy.ajv()
  const demand = (cxt: KeywordCxt, test: (data: never, context: unknown) => boolean): void =>
    cxt.pass(_`${cxt.gen.scopeValue('func', { ref: test })}(${cxt.data}, this)`)
  Object.assign(definitionOf(ajv, 'uniqueItems'), {
    code: (cxt: KeywordCxt) => cxt.schema && demand(cxt, isUnique),
    error: { message: 'must NOT have duplicate items' },
  })
  for (const keyword of ['const', 'enum']) {
    const definition = definitionOf(ajv, keyword)
    const { code } = definition
    definition.code = (cxt) => {
      const allowed: unknown[] = cxt.keyword === 'const' ? [cxt.schema] : cxt.schema
      if (allowed.some(isObject)) demand(cxt, (data) => allowed.some((one) => isEqual(one, data)))
      else code(cxt)
    }
  }
}
