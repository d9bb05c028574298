import { UsageError } from '../errors/usage-error.js'
import type { ParamSet } from '../param/declare/set.js'
import type { SetResult } from '../param/parse.js'
import { remember } from './explain.js'
import { throwFaults } from './merge/fault.js'
import { gather } from './merge/gather.js'
import type { Setting } from './merge/merger.js'
import { toFault } from './merge/refusal.js'
import { toEntries } from './merge/values.js'
import { configHelp, usages } from './settings-help.js'
import type { Path } from './sources/path.js'
import { type ConfigSource, demandSources } from './sources/source.js'

function check<A>(set: ParamSet<A>, settings: readonly Setting[]): SetResult<A> {
  try {
    // The values go through the set as they were given, so that its rules can tell them from defaults.
    return set.parseSync(toEntries(settings))
  } catch (error) {
    if (!(error instanceof UsageError && error.code === 'FST_PARAM_NOT_SYNC')) throw error
    throw new UsageError(error.code, error.message.replace(/^parseSync(.*); use parse$/, 'readConfig$1'))
  }
}

/**
 * Reads a server's own settings; later sources win. It throws one error that lists all that is wrong.
 * With `fromArgv`, `--help` prints the settings and ends the process.
 * @example const { port } = readConfig(settings, fromEnv(), fromArgv())
 */
export function readConfig<A>(set: ParamSet<A>, ...sources: ConfigSource[]): A {
  demandSources('readConfig', set, sources)
  const { compiled } = set
  for (const { reader } of sources) reader.helpRequest?.(compiled)?.(configHelp(set, ...sources))

  const { settings, faults } = gather(compiled, sources, false)
  const result = check(set, settings)
  const ways = (path: Path): string => usages(path, compiled, sources).join(' or ')
  const refusals = result.ok ? [] : result.errors.flatMap((issue) => toFault(issue, settings, faults, ways))
  throwFaults('FST_PARAM_BAD_SETTING', [...faults, ...refusals])
  const { value } = result as { value: A }
  remember(value as object, settings)
  return value
}
