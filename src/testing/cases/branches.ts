import { DEFAULT_LIMITS } from '../../limits/limits.js'
import type { Member, SetModel } from '../../param/declare/declaration.js'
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
  readonly tags: ReadonlyMap<string, string>
  /** The examples that belong to it, each with its number in the whole set. */
  readonly examples: readonly (readonly [number: number, values: Values])[]
}

function readExample(set: SetModel, pairs: readonly Pair[]): Values[] {
  const { root, budget } = takeInEntries(keyIndexOf(set), pairs, 'query', new Budget(DEFAULT_LIMITS))
  const { value } = new Predictor().object(root, undefined, budget)
  return value === undefined ? [] : [value as Values]
}

/** The examples of a set and of its branches. Those of a branch were written without the tag, so it is added. */
function examplesIn({ examples, entries, branches }: SetParts): Example['pairs'][] {
  const key = entries[0]?.[1].key as string
  return [
    ...examples.map(({ pairs }) => pairs),
    ...[...(branches ?? [])].flatMap(([tag, branch]) =>
      examplesIn(branch).map((pairs): Pair[] => [[key, tag], ...pairs]),
    ),
  ]
}

function withTags(set: SetModel, tags: Branch['tags']): Omit<Branch, 'examples'>[] {
  const { name, branches } = set.tag ?? ({} as Partial<Member>)
  if (branches === undefined) return [{ set, tags }]
  return [...branches].flatMap(([tag, branch]) => withTags(branch, new Map(tags).set(name as string, tag)))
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
