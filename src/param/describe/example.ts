import { Replacement } from '../../checkers/core/contract.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { standardTranslator } from '../../i18n/languages.js'
import type { Text } from '../../i18n/message.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { copyValue, type Member } from '../declare/declaration.js'
import type { RuleInput } from '../declare/rules.js'
import type { CompiledSet } from '../run/compiled-set.js'
import { Input } from '../run/input.js'
import { read } from '../run/read.js'
import { describeProblem, StartupRun } from '../run/startup-run.js'
import { checkAtStartup } from '../run/startup-steps.js'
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
  const input = new Input(compiled.keyIndex(), DEFAULT_LIMITS, true)
  input.takeEntries(pairs, 'query')
  return compiled.tag !== undefined || compiled.members.some(({ declaration }) => declaration.type.structure)
    ? faultOfNested(compiled, input, pairs)
    : faultOfFlat(compiled, input)
}

function faultOfNested(compiled: CompiledSet, input: Input, pairs: readonly Pair[]): Fault | undefined {
  const stranger = pairs.find(([key]) => declarationsAt(compiled, key).length === 0)
  if (stranger !== undefined) return { key: stranger[0], cause: 'the set has no such key' }
  const run = new StartupRun(compiled, input, true)
  void run.check()
  const [problem] = run.problems ?? []
  return problem && { key: problem.param, cause: describeProblem(problem) }
}

/** This goes further than a `StartupRun`: it also calls the app's own checkers, where they do not have to wait. */
function faultOfFlat(compiled: CompiledSet, input: Input): Fault | undefined {
  const [stranger] = input.unknown?.keys() ?? []
  if (stranger !== undefined) return { key: stranger, cause: 'the set has no such key' }
  const describe = (key: string, failure: Failure): Fault => ({
    key,
    cause: standardTranslator().compose(key, failure.message),
  })

  const known = new Map<Member, unknown>()
  for (const member of compiled.members) {
    const { key, type, secret, presence, steps } = member.declaration
    const { value } = read(member, input)
    if (value === MISSING && presence === 'optional') known.set(member, undefined)
    if (
      value === MISSING &&
      (presence === 'optional' || (presence === 'required' && (type.upload || secret)))
    )
      continue
    const start = value === MISSING && presence === 'default' ? copyValue(member.declaration.default) : value
    const isNull = start === null && member.declaration.nullable
    const result = start instanceof Failure ? start : checkAtStartup(isNull ? [] : steps, start)
    if (result instanceof Failure) return describe(key, result)
    if (result instanceof Replacement) known.set(member, result.value)
  }

  const seen: RuleInput = {
    values: Object.fromEntries(Array.from(known, ([member, value]) => [member.name, value])),
    isGiven: (member) => read(member, input).value !== MISSING,
  }
  for (const { needs, members, reportedOn, step } of compiled.rules) {
    const needed = needs === 'presence' ? [] : needs === 'values' ? members : compiled.members
    const result = needed.every((member) => known.has(member)) ? checkAtStartup([step], seen) : undefined
    if (result instanceof Failure) return describe(reportedOn?.declaration.key ?? '', result)
  }
  return undefined
}
