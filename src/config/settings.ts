import { UsageError } from '../errors/usage-error.js'
import type { ParamSet } from '../param/declare/set.js'
import type { ParamIssue } from '../param/run/report.js'
import type { Entry } from '../wire/entry.js'
import { remember } from './explain.js'
import { configHelp, usages } from './settings-help.js'
import { demandSources, type Fault, faultIn, gather, throwFaults } from './sources/gather.js'
import type { ConfigSource } from './sources/source.js'

/**
 * Reads a server's own settings; later sources win. It throws one error that lists all that is wrong.
 * With `fromArgv`, `--help` prints the settings and ends the process.
 * @example const { port } = readConfig(settings, fromEnv(), fromArgv())
 */
export function readConfig<A>(set: ParamSet<A>, ...sources: ConfigSource[]): A {
  demandSources('readConfig', set, sources)
  const { members, firstLookup } = set.compiled
  if (firstLookup !== undefined) {
    const { key } = firstLookup.declaration
    throw new UsageError('FST_PARAM_NOT_SYNC', `readConfig cannot wait for the async checker of "${key}"`)
  }
  for (const { reader } of sources) reader.helpRequest?.(members)?.(configHelp(set, ...sources))

  const { settings, faults } = gather(members, sources)
  // The values go through the set as they were given, so that its rules can tell them from defaults.
  const result = set.parseSync(
    [...settings.values()].flatMap(({ member, sent }) =>
      sent.map((one): Entry => [member.declaration.key, one]),
    ),
  )
  const toFault = ({ param, params, code, message }: ParamIssue): Fault[] => {
    const concerned = members.filter(({ declaration }) => (params ?? [param]).includes(declaration.key))
    // A value that could not be read would be reported again, as missing.
    if (concerned.some((member) => faults.some((fault) => fault.member === member))) return []
    const [member] = concerned
    const given = concerned.flatMap((one) => settings.get(one) ?? [])
    if (params === undefined && given[0] !== undefined) return [faultIn(given[0], message)]
    const origins = given.map((setting) => setting.origin).join(', ')
    const ways = code === 'required' && member ? usages(member, sources).join(' or ') : ''
    return [{ message: `${origins && `${origins}: `}${message}${ways && `; set ${ways}`}`, member }]
  }
  throwFaults('FST_PARAM_BAD_SETTING', [...faults, ...(result.ok ? [] : result.errors.flatMap(toFault))])
  const { value } = result as { value: A }
  remember(value as object, members, settings)
  return value
}
