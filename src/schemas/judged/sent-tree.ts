import { Failure, failure } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { MIXED, NESTED } from '../../param/intake/faults.js'
import { canonicalIndex, compareIndexes, firstStep, isIndex } from '../../param/intake/key-path.js'
import { Members } from '../../param/intake/sent.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { type EncodedText, splitText, type Written } from '../../wire/encoded.js'
import { BARE, Upload } from '../../wire/entry.js'

/** What was sent under one key of a query or form, and under the keys that add steps to it. */
export class SentTree {
  /** Text, or a value that has its JSON type already. */
  readonly values: (string | Typed)[] = []
  /** By their place among the values, the texts in which a separator is escaped. */
  readonly encoded = new Map<number, EncodedText | undefined>()
  readonly children = new Map<string, SentTree>()
  /** What came under `[]`. */
  readonly appended: SentTree[] = []

  /** The items that it holds if it is read as a list; nothing if a step is no index. Splitting stops past `max`. */
  items(separator: string | undefined, max: number): SentTree[] | undefined {
    if (![...this.children.keys()].every(isIndex)) return undefined
    const indexed = Array.from(this.children, ([index, tree]) => ({ index: canonicalIndex(index), tree }))
    const most = Math.min(max + 1, 2 ** 31)
    const split = (value: string | Typed, at: number): (string | Typed)[] =>
      typeof value === 'string' && separator !== undefined
        ? splitText({ value, encoded: this.encoded.get(at) }, separator, most).map((piece) => piece.value)
        : [value]
    const repeated = this.values
      .flatMap(split)
      .slice(0, most)
      .map((value) => {
        const tree = new SentTree()
        tree.values.push(value)
        return tree
      })
    indexed.sort((a, b) => compareIndexes(a.index, b.index))
    return [...indexed.map(({ tree }) => tree), ...this.appended, ...repeated]
  }

  /** Whether keys with steps were sent for it. */
  get hasSteps(): boolean {
    return this.children.size + this.appended.length > 0
  }

  /** Whether a value has been sent under these steps. In `a[][b]`, a second one starts the next row. */
  has(rest: string): boolean {
    const step = rest === '' ? undefined : firstStep(rest)
    return step === undefined ? this.values.length > 0 : this.children.get(step.name)?.has(step.rest) === true
  }
}

/** A value that came as JSON, or that a program passed to `parse`. */
export interface Typed {
  readonly json: unknown
}

const JSON_TYPE = NAMED_TYPES.json.definition
const NOT_A_FIELD = failure('type.field')

/** The value of JSON text. What JSON.parse would alter is refused. */
export function readJsonText(text: string, limits: Limits): unknown {
  return JSON_TYPE.read(text, limits)
}

function toLeaf(value: unknown, limits: Limits): string | Typed | Failure {
  if (typeof value === 'string' || value instanceof Failure) return value
  if (value === BARE) return ''
  if (value instanceof Upload) return value.text() ?? NOT_A_FIELD
  if (!(value instanceof JsonSource) && !JSON_TYPE.is(value)) return JSON_TYPE.read('{', limits) as Failure
  // Going through text copies a program's value, which defaults would otherwise be written into.
  const json = readJsonText(value instanceof JsonSource ? value.text : JSON.stringify(value), limits)
  return json instanceof Failure ? json : { json }
}

function plant(root: SentTree, steps: string, value: unknown, limits: Limits): Failure | undefined {
  let tree = root
  for (let rest = steps, depth = 1; rest !== ''; depth++) {
    const step = firstStep(rest)
    if (step === undefined) return NESTED
    if (depth >= limits.jsonDepth) return failure('limit.jsonDepth', { max: limits.jsonDepth })
    if (tree.values.length > 0 && step.name !== '') return MIXED
    rest = step.rest
    const known = step.name === '' ? tree.appended.at(-1) : tree.children.get(step.name)
    const isNew = known === undefined || (step.name === '' && (rest === '' || known.has(rest)))
    const next = isNew ? new SentTree() : known
    if (step.name !== '') tree.children.set(step.name, next)
    else if (isNew) tree.appended.push(next)
    tree = next
  }
  const leaf = tree.children.size > 0 ? MIXED : toLeaf(value, limits)
  if (leaf instanceof Failure) return leaf
  tree.values.push(leaf)
  return undefined
}

/** Sorts what was sent by its steps. An index orders items, and never sizes an array. */
export function toTree(all: readonly Written[], limits: Limits): SentTree | Failure {
  const root = new SentTree()
  for (const { value, rest, encoded } of all) {
    if (rest === '') root.encoded.set(root.values.length, encoded)
    const entries = value instanceof Members ? value.entries : [[undefined, value] as const]
    for (const [key, item] of entries) {
      if (item === undefined || (item instanceof Upload && item.untouched)) continue
      const steps = key === undefined ? rest : key.replace(/^[^[.]*/, (name) => `[${name}]`)
      const refusal = plant(root, steps, item, limits)
      if (refusal !== undefined) return refusal
    }
  }
  return root
}
