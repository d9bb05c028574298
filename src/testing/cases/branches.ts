import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { type Declaration, OTHERWISE, type SetModel, tagValue } from '../../param/declare/declaration.js'
import type { ParamSet } from '../../param/declare/set.js'
import type { SetParts } from '../../param/declare/set-parts.js'
import type { Example } from '../../param/describe/example.js'
import { branchFor } from '../../param/describe/json-text.js'
import type { Pair } from '../../param/describe/to-query.js'
import { keyIndexOf } from '../../param/intake/key-index.js'
import { takeInEntries } from '../../param/intake/take-in.js'
import { Budget } from '../../param/intake/tree.js'
import { Predictor } from './predict/predictor.js'
import type { Values } from './requests/write-value.js'

/** A plain set that cases are derived for: a whole set, or one branch of a variant. */
export interface Branch {
  readonly set: SetModel
  /** By name, the value of each tag that leads to it. */
  readonly tags: ReadonlyMap<string, unknown>
  /** The examples that belong to it, each with its number in the whole set. */
  readonly examples: readonly (readonly [number: number, values: Values])[]
}

function readExample(set: SetModel, pairs: readonly Pair[]): Values[] {
  const { root, budget } = takeInEntries(keyIndexOf(set), pairs, 'query', new Budget(DEFAULT_LIMITS))
  const { value } = new Predictor().object(root, undefined, budget)
  return value === undefined ? [] : [value as Values]
}

/** Each branch with a value of the tag that chooses it. For `otherwise` that is made up, if the type has one left. */
function byTagValue<T>(tag: Declaration, branches: ReadonlyMap<string, T> = new Map()): [unknown, T][] {
  const unused = (): string[] => {
    const { kind } = tag.type
    const numbers = Array.from({ length: branches.size }, (_, at) => String(at))
    const keys =
      kind === 'bool' ? ['true', 'false'] : numbers.map((at) => (kind === 'text' ? `other${at}` : at))
    return keys.filter((key) => !branches.has(key) && tag.type.is(tagValue(tag, key))).slice(0, 1)
  }
  return [...branches].flatMap(([key, branch]) =>
    (key === OTHERWISE ? unused() : [key]).map((text): [unknown, T] => [tagValue(tag, text), branch]),
  )
}

/** The examples of a set and of its branches. Those of a branch were written without the tag, so it is added. */
function examplesIn({ examples, entries, branches }: SetParts): Example['pairs'][] {
  const tag = entries[0]?.[1] as Declaration
  return [
    ...examples.map(({ pairs }) => pairs),
    ...byTagValue(tag, branches).flatMap(([value, branch]) =>
      examplesIn(branch).map((pairs): Pair[] => [[tag.key, tag.type.format(value)], ...pairs]),
    ),
  ]
}

function withTags(set: SetModel, tags: Branch['tags']): Omit<Branch, 'examples'>[] {
  if (set.tag === undefined) return [{ set, tags }]
  const { name, declaration, branches } = set.tag
  return byTagValue(declaration, branches).flatMap(([value, branch]) =>
    withTags(branch, new Map(tags).set(name, value)),
  )
}

/** The plain sets that a set can turn out to be. `outer` are the examples that the parameters around it have for it. */
export function splitBranches({ compiled, parts }: ParamSet<unknown>, outer: readonly Values[]): Branch[] {
  const examples = [...outer, ...examplesIn(parts).flatMap((pairs) => readExample(compiled, pairs))]
  return withTags(compiled, new Map()).map(({ set, tags }) => ({
    set,
    tags,
    examples: examples
      .map((values, at) => [at + 1, values] as const)
      .filter(([, values]) => branchFor(compiled, values) === set),
  }))
}
