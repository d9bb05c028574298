import { Replacement } from '../checkers/contract.js'
import { Failure, MISSING } from '../i18n/failure.js'
import type { Text } from '../i18n/message.js'
import { standardVoice } from '../i18n/translator.js'
import { DEFAULT_LIMITS } from '../wire/limits.js'
import { copyValue, type Member } from './declaration.js'
import { Intake } from './intake.js'
import type { Program } from './program.js'
import { read } from './read.js'
import { rehearse } from './rehearsal.js'
import type { RuleInput } from './rules.js'
import type { Pair } from './to-query.js'

/** A whole request for help to show, by wire key, whatever each parameter's source. */
export interface Example {
  readonly pairs: readonly Pair[]
  readonly description: Text | undefined
}

/** Why a set would refuse an example, as far as start-up can tell. Files and secrets may be left out. */
export function faultOfExample(
  program: Program,
  { pairs }: Example,
): { key: string; cause: string } | undefined {
  const intake = new Intake(program.layout(), DEFAULT_LIMITS, true)
  intake.takeEntries(pairs, 'query')
  const [stranger] = intake.unknown?.keys() ?? []
  if (stranger !== undefined) return { key: stranger, cause: 'the set has no such key' }
  const describe = (key: string, failure: Failure): { key: string; cause: string } => ({
    key,
    cause: standardVoice().compose(key, failure.message),
  })

  const known = new Map<Member, unknown>()
  for (const member of program.members) {
    const { key, type, secret, presence, steps } = member.declaration
    const { value } = read(member, intake)
    if (value === MISSING && presence === 'optional') known.set(member, undefined)
    if (
      value === MISSING &&
      (presence === 'optional' || (presence === 'required' && (type.upload || secret)))
    )
      continue
    const start = value === MISSING && presence === 'default' ? copyValue(member.declaration.default) : value
    const result = start instanceof Failure ? start : rehearse(steps, start)
    if (result instanceof Failure) return describe(key, result)
    if (result instanceof Replacement) known.set(member, result.value)
  }

  const input: RuleInput = {
    values: Object.fromEntries(Array.from(known, ([member, value]) => [member.name, value])),
    isGiven: (member) => read(member, intake).value !== MISSING,
  }
  for (const { needs, members, blamed, step } of program.rules) {
    const needed = needs === 'presence' ? [] : needs === 'values' ? members : program.members
    const result = needed.every((member) => known.has(member)) ? rehearse([step], input) : undefined
    if (result instanceof Failure) return describe(blamed?.declaration.key ?? '', result)
  }
  return undefined
}
