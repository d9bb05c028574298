import { Replacement } from '../../checkers/core/contract.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import type { Text } from '../../i18n/message.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { describeProblem, StartupRun } from '../check/startup-run.js'
import { checkAtStartup } from '../check/startup-steps.js'
import type { CompiledSet } from '../declare/compiled-set.js'
import { copyValue, isCertain, type Member, type RuleInput } from '../declare/declaration.js'
import { keyIndexOf } from '../intake/key-index.js'
import { takeInEntries } from '../intake/take-in.js'
import { Budget, type Tree } from '../intake/tree.js'
import { read } from '../read/read.js'
import type { Pair } from './to-query.js'
import { declarationsAt } from './tree.js'

/** A whole request for help to show, by wire key, whatever each parameter's source. */
export interface Example {
  readonly pairs: readonly Pair[]
  readonly description: Text | undefined
}

interface Fault {
  readonly key: string
  readonly cause: string
}

/** Why a set would refuse an example, as far as start-up can tell. Files and secrets may be left out. */
export function faultOfExample(compiled: CompiledSet, { pairs }: Example): Fault | undefined {
  const stranger = pairs.find(([key]) => declarationsAt(compiled, key).length === 0)
  if (stranger !== undefined && stranger[0] !== '_charset_')
    return { key: stranger[0], cause: 'the set has no such key' }
  const tree = takeInEntries(keyIndexOf(compiled), pairs, 'query', new Budget(DEFAULT_LIMITS))
  return compiled.tag !== undefined || compiled.members.some(({ declaration }) => declaration.type.structure)
    ? faultOfNested(tree)
    : faultOfFlat(compiled, tree)
}

function faultOfNested(tree: Tree): Fault | undefined {
  const run = new StartupRun(tree, true)
  void run.check()
  const [problem] = run.problems ?? []
  return problem && { key: problem.param, cause: describeProblem(problem) }
}

/** This goes further than a `StartupRun`: it also calls the app's own checkers, where they do not have to wait. */
function faultOfFlat(compiled: CompiledSet, { root, budget }: Tree): Fault | undefined {
  const known = new Map<Member, unknown>()
  const describe = (key: string, failure: Failure, members: readonly Member[]): Fault => ({
    key,
    cause: describeProblem({
      param: key,
      failure,
      exposed: members.map((one) => [root.at(one), known.get(one)]),
    }),
  })

  for (const member of compiled.members) {
    const { key, type, secret, presence, steps } = member.declaration
    const value = read(root.at(member), budget)
    if (value === MISSING && !isCertain(member.declaration)) known.set(member, undefined)
    if (
      value === MISSING &&
      (presence === 'optional' || (presence === 'required' && (type.upload || secret)))
    )
      continue
    const start = value === MISSING && presence === 'default' ? copyValue(member.declaration.default) : value
    const isNull = start === null && member.declaration.nullable
    const result = start instanceof Failure ? start : checkAtStartup(isNull ? [] : steps, start)
    if (result instanceof Failure) return describe(key, result, [member])
    if (result instanceof Replacement) known.set(member, result.value)
  }

  const seen: RuleInput = {
    values: Object.fromEntries(Array.from(known, ([member, value]) => [member.name, value])),
    isGiven: (member) => read(root.at(member), budget) !== MISSING,
  }
  for (const { needs, members, reportedOn, step } of compiled.rules) {
    const needed = needs === 'presence' ? [] : needs === 'values' ? members : compiled.members
    const result = needed.every((member) => known.has(member)) ? checkAtStartup([step], seen) : undefined
    if (result instanceof Failure) return describe(reportedOn?.declaration.key ?? '', result, needed)
  }
  return undefined
}
