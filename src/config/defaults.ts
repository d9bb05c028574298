import { Replacement } from '../checkers/contract.js'
import { Failure } from '../i18n/failure.js'
import { standardVoice } from '../i18n/translator.js'
import { copyValue, type Declaration, type Member } from '../param/declaration.js'
import { faultOfExample } from '../param/example.js'
import { Program } from '../param/program.js'
import { rehearse } from '../param/rehearsal.js'
import type { RuleInput } from '../param/rules.js'
import { ParamSet } from '../param/set.js'
import { describeFailure } from './read-sent.js'
import { demandSources, type Fault, faultIn, gather, type Setting, throwFaults } from './sources/gather.js'
import type { ConfigSource } from './sources/source.js'

/** The rules between values, such as `inOrder`, that the defaults alone would break. */
function faultsAcross(program: Program, settings: ReadonlyMap<Member, Setting>): Fault[] {
  return program.rules.flatMap(({ needs, members, step }): Fault[] => {
    const changed = members.flatMap((member) => settings.get(member) ?? [])
    if (needs !== 'values' || changed.length === 0) return []
    const values: [string, unknown][] = []
    for (const member of members) {
      const { presence, default: declared, steps } = member.declaration
      const start = settings.get(member) ?? (presence === 'default' ? { value: declared } : undefined)
      const result = start && rehearse(steps, copyValue(start.value))
      if (!(result instanceof Replacement)) return []
      values.push([member.name, result.value])
    }
    const input: RuleInput = { values: Object.fromEntries(values), isGiven: () => false }
    const result = rehearse([step], input)
    if (!(result instanceof Failure)) return []
    const origins = changed.map((setting) => setting.origin).join(', ')
    return [{ ...changed[0], message: `${origins}: ${standardVoice().say(result.message)}` }]
  })
}

/**
 * The set with the defaults that an operator has put in these sources; later sources win.
 * Values are read as a client's would be and checked now.
 * @example withDefaultsFrom(search, fromFile('defaults.yaml'), fromEnv('SHOP'), fromArgv())
 */
export function withDefaultsFrom<A, In>(set: ParamSet<A, In>, ...sources: ConfigSource[]): ParamSet<A, In> {
  demandSources('withDefaultsFrom', set, sources)
  const { program, parts } = set
  const { settings, faults } = gather(program.members, sources)
  const entries = program.members.map((member): [string, Declaration] => {
    const { name, declaration } = member
    const setting = settings.get(member)
    if (setting === undefined) return [name, declaration]
    const result = rehearse(declaration.steps, copyValue(setting.value), true)
    if (result instanceof Failure) faults.push(faultIn(setting, describeFailure(declaration, result)))
    return [
      name,
      { ...declaration, presence: 'default', default: setting.value, defaultOrigin: setting.origin },
    ]
  })
  throwFaults('FST_PARAM_BAD_DEFAULT', [...faults, ...faultsAcross(program, settings)])
  // An example in the help that leant on the old defaults is no reason to refuse the new ones.
  const changed = new Program(entries, parts.rules, parts.strict)
  const examples = parts.examples.filter((example) => !faultOfExample(changed, example))
  return new ParamSet({ ...parts, entries, examples })
}
