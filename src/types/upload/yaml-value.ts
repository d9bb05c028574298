import type { Node, Pair, Scalar, YAMLMap, YAMLSeq } from 'yaml'
import { isPlainObject, setMember } from '../../json/plain.js'
import { isAlteredAsNumber } from '../../json/source.js'
import lazy from '../../lazy/modules.cjs'
import type { Steps } from '../../limits/steps.js'
import { Mistake, repeatedName, TOO_DEEP } from './mistake.js'

/** Aliases may repeat a document's text this often, and there may be as many of them. */
const MAX_ALIASES = 100

const NODES_PER_STEP = 512

interface Anchored {
  value: unknown
  /** The characters that the value would take without aliases; nothing until it is complete. */
  length: number | undefined
}

function offsetOf(node: unknown): number {
  return (node as Node | null)?.range?.[0] ?? 0
}

/** An escape can write half of a surrogate pair, which is not text. */
function demandText(value: unknown): void {
  if (typeof value === 'string' && !value.isWellFormed()) throw new Mistake(0, 'encoding')
}

/** The library has rounded a float already, so only its text shows a loss. One in base 60 has no such text. */
function isAlteredFloat(value: number, source: string): boolean {
  const literal = source.includes(':') ? String(value) : source.replaceAll('_', '')
  if (!isAlteredAsNumber(literal)) return false
  // A float such as 6.02e23 is the same float when it is written out with its zeros.
  const digits = /^[+-]?(\d*[1-9])0*\.0*$/.exec(literal)?.[1]
  return digits !== value.toExponential().replace(/[-.]|e.*/g, '')
}

function textOfName({ value, source = '' }: Scalar): string {
  return value === null ? '' : typeof value === 'object' ? source : String(value)
}

/** A name as a value, in a set or through an alias. An integer from 2⁵³ up stays a bigint, so no two become one. */
function valueOfName({ value }: Scalar): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value
}

/** Turns nodes into a value. The library's own `toJS` cannot pause, and walks the whole document for each alias. */
class ValueBuilder {
  readonly #yaml = lazy.yaml()
  readonly #anchors = new Map<string, Anchored>()
  readonly #maxDepth: number
  readonly #maxLength: number
  #length = 0
  #aliases = 0
  #nodes = 0

  constructor(textLength: number, maxDepth: number) {
    this.#maxLength = (MAX_ALIASES + 1) * (textLength + 1)
    this.#maxDepth = maxDepth
  }

  *build(node: unknown, depth: number): Steps<unknown> {
    const yaml = this.#yaml
    if (++this.#nodes % NODES_PER_STEP === 0) yield
    if (yaml.isAlias(node)) return this.#follow(node.source, offsetOf(node))
    // The tag !!pairs leaves pairs in a list.
    if (yaml.isPair(node)) return yield* this.#object([node], depth)
    if (!yaml.isNode(node)) return null
    const anchored: Anchored = { value: undefined, length: undefined }
    const before = this.#length++
    if (node.anchor !== undefined) this.#anchors.set(node.anchor, anchored)
    anchored.value = yaml.isScalar(node)
      ? this.#scalar(node)
      : yield* this.#collection(node as YAMLSeq, depth)
    anchored.length = this.#length - before
    return anchored.value
  }

  #follow(name: string, offset: number): unknown {
    const { value, length } = this.#anchors.get(name) ?? {}
    if (length === undefined) throw new Mistake(offset, 'alias')
    this.#length += length
    if (++this.#aliases > MAX_ALIASES || this.#length > this.#maxLength)
      throw new Mistake(offset, 'manyAliases')
    return value
  }

  #scalar({ value, source = '', range }: Scalar): unknown {
    this.#length += Math.max(0, source.length - 1)
    demandText(value)
    if (typeof value !== 'bigint' && typeof value !== 'number') return value
    if (typeof value === 'bigint' ? isAlteredAsNumber(String(value)) : isAlteredFloat(value, source))
      throw new Mistake(range?.[0] ?? 0, 'number')
    return Number(value)
  }

  *#collection(node: YAMLMap | YAMLSeq, depth: number): Steps<unknown> {
    if (depth >= this.#maxDepth) throw TOO_DEEP
    const isSet = node.tag === 'tag:yaml.org,2002:set'
    if (isSet || node.tag === 'tag:yaml.org,2002:omap') {
      const pairs = node.items as Pair<Scalar>[]
      const object = yield* this.#object(pairs, depth)
      const collection = isSet ? new Set() : new Map()
      for (const { key } of pairs) {
        if (collection instanceof Set) collection.add(valueOfName(key))
        else collection.set(valueOfName(key), object[textOfName(key)])
        if (++this.#nodes % NODES_PER_STEP === 0) yield
      }
      return collection
    }
    if (this.#yaml.isMap(node)) return yield* this.#object(node.items, depth)
    const list: unknown[] = []
    for (const item of node.items) list.push(yield* this.build(item, depth + 1))
    return list
  }

  #name(key: unknown): string {
    if (!this.#yaml.isScalar(key)) throw new Mistake(offsetOf(key), 'complexName')
    const { value, source = '', anchor } = key
    this.#length += source.length
    demandText(value)
    // The names .inf and .nan have no digits to lose.
    const isAltered = typeof value === 'number' && !/inf|nan/i.test(source) && isAlteredFloat(value, source)
    if (isAltered || (typeof value === 'bigint' && !Number.isFinite(Number(value))))
      throw new Mistake(offsetOf(key), 'number')
    if (anchor !== undefined) this.#anchors.set(anchor, { value: valueOfName(key), length: source.length })
    return textOfName(key)
  }

  *#object(pairs: readonly Pair[], depth: number): Steps<Record<string, unknown>> {
    const object: Record<string, unknown> = {}
    const names = new Set<string>()
    for (const { key, value } of pairs) {
      const name = this.#name(key)
      if (names.has(name)) throw repeatedName(offsetOf(key), name)
      names.add(name)
      const member = yield* this.build(value, depth + 1)
      // The merge key is a symbol. Only a `%YAML 1.1` directive or the tag !!merge makes one.
      if (typeof (key as Scalar).value === 'symbol') yield* this.#merge(object, member, offsetOf(key))
      else setMember(object, name, member)
    }
    return object
  }

  *#merge(object: Record<string, unknown>, sources: unknown, offset: number): Steps<void> {
    for (const source of Array.isArray(sources) ? sources : [sources]) {
      if (!isPlainObject(source)) throw new Mistake(offset, 'syntax')
      for (const name of Object.keys(source)) {
        if (!Object.hasOwn(object, name)) setMember(object, name, source[name])
        if (++this.#nodes % NODES_PER_STEP === 0) yield
      }
    }
  }
}

/** The value of a document's nodes. It throws a `Mistake` for what would be altered or lost, or `TOO_DEEP`. */
export function yamlValue(contents: unknown, textLength: number, maxDepth: number): Steps<unknown> {
  return new ValueBuilder(textLength, maxDepth).build(contents, 0)
}
