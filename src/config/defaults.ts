import { Replacement } from '../checkers/core/contract.js'
import { Failure } from '../i18n/failure.js'
import { standardTranslator } from '../i18n/languages.js'
import { copyValue, type Declaration, type Member } from '../param/declare/declaration.js'
import type { RuleInput } from '../param/declare/rules.js'
import { ParamSet } from '../param/declare/set.js'
import { checkAtStartup } from '../param/declare/startup-check.js'
import { faultOfExample } from '../param/describe/example.js'
import { CompiledSet } from '../param/run/compiled-set.js'
import { describeFailure } from './read-sent.js'
import { demandSources, type Fault, faultIn, gather, type Setting, throwFaults } from './sources/gather.js'
import type { ConfigSource } from './sources/source.js'

/** The rules between values, such as `inOrder`, that the defaults alone would break. */
function faultsAcross(compiled: CompiledSet, settings: ReadonlyMap<Member, Setting>): Fault[] {
  return compiled.rules.flatMap(({ needs, members, step }): Fault[] => {
    const changed = members.flatMap((member) => settings.get(member) ?? [])
    if (needs !== 'values' || changed.length === 0) return []
    const values: [string, unknown][] = []
    for (const member of members) {
      const { presence, default: declared, steps } = member.declaration
      const start = settings.get(member) ?? (presence === 'default' ? { value: declared } : undefined)
      const result = start && checkAtStartup(steps, copyValue(start.value))
      if (!(result instanceof Replacement)) return []
      values.push([member.name, result.value])
    }
    const input: RuleInput = { values: Object.fromEntries(values), isGiven: () => false }
    const result = checkAtStartup([step], input)
    if (!(result instanceof Failure)) return []
    const origins = changed.map((setting) => setting.origin).join(', ')
    return [{ ...changed[0], message: `${origins}: ${standardTranslator().say(result.message)}` }]
  })
}

/**
 * The set with the defaults that an operator has put in these sources; later sources win.
 * Values are read as a client's would be and checked now.
 * @example withDefaultsFrom(search, fromFile('defaults.yaml'), fromEnv('SHOP'), fromArgv())
 */
export function withDefaultsFrom<A, In>(set: ParamSet<A, In>, ...sources: ConfigSource[]): ParamSet<A, In> {
  demandSources('withDefaultsFrom', set, sources)
  const { compiled, parts } = set
  const { settings, faults } = gather(compiled.members, sources)
  const entries = compiled.members.map((member): [string, Declaration] => {
    const { name, declaration } = member
    const setting = settings.get(member)
    if (setting === undefined) return [name, declaration]
    const result = checkAtStartup(declaration.steps, copyValue(setting.value), true)
    if (result instanceof Failure) faults.push(faultIn(setting, describeFailure(declaration, result)))
    return [
      name,
      { ...declaration, presence: 'default', default: setting.value, defaultOrigin: setting.origin },
    ]
  })
  throwFaults('FST_PARAM_BAD_DEFAULT', [...faults, ...faultsAcross(compiled, settings)])
  // An example in the help that leant on the old defaults is no reason to refuse the new ones.
  const changed = new CompiledSet(entries, parts.rules, parts.strict)
  const examples = parts.examples.filter((example) => !faultOfExample(changed, example))
  return new ParamSet({ ...parts, entries, examples })
}
