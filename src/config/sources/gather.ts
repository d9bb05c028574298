import type { DeclarationCode } from '../../errors/declaration-error.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import type { Member } from '../../param/declare/declaration.js'
import { ParamSet } from '../../param/declare/set.js'
import { ConfigError, demandOption, type Place, quote } from '../config-error.js'
import { describeFailure, isSameValue, readSent } from '../read-sent.js'
import { ConfigSource, type Given } from './source.js'

/** An operator's value, read by its type. */
export interface Setting extends Given {
  readonly value: unknown
}

/** One line of the error that ends a start-up. */
export interface Fault {
  readonly message: string
  readonly code?: DeclarationCode
  readonly member?: Member | undefined
  readonly place?: Place | undefined
}

/** The fault in what an operator gave. It shows the value unless that is a secret. */
export function faultIn({ member, sent, origin, place }: Given, cause: string): Fault {
  const isShown = !member.declaration.secret && sent.length === 1 && typeof sent[0] === 'string'
  return {
    message: `${origin}: ${cause}${isShown ? ` (got ${quote(sent[0] as string)})` : ''}`,
    member,
    place,
  }
}

/** Throws all faults as one error, so that an operator can mend them in one go. */
export function throwFaults(code: DeclarationCode, faults: readonly Fault[]): void {
  const [first] = faults
  if (first === undefined) return
  const message = faults.map((fault) => fault.message).join('\n')
  throw new ConfigError(first.code ?? code, message, first.place, first.member?.declaration.key)
}

/** Throws unless a call was given a set and sources. */
export function demandSources(owner: string, set: unknown, sources: readonly unknown[]): void {
  demandOption(set instanceof ParamSet, `${owner} takes a set from param.set first`)
  demandOption(
    sources.every((source) => source instanceof ConfigSource),
    `${owner} takes sources after the set: call fromFile, fromEnv or fromArgv`,
  )
}

function readAll(all: readonly Given[], faults: Fault[]): Map<Member, Setting> {
  const settings = new Map<Member, Setting>()
  for (const given of all) {
    const { declaration } = given.member
    const value = readSent(declaration, given.sent)
    const earlier = settings.get(given.member)
    if (value === MISSING) continue
    if (value instanceof Failure) faults.push(faultIn(given, describeFailure(declaration, value)))
    else if (earlier === undefined) settings.set(given.member, { ...given, value })
    else if (!isSameValue(declaration, earlier.value, value))
      faults.push(faultIn(given, `${earlier.origin} sets ${declaration.key} to another value; keep one`))
  }
  return settings
}

/** Each parameter's value in the last source that has one, and what is wrong in any of the sources. */
export function gather(
  members: readonly Member[],
  sources: readonly ConfigSource[],
): { settings: Map<Member, Setting>; faults: Fault[] } {
  const settings = new Map<Member, Setting>()
  const faults: Fault[] = []
  for (const { reader, onUnused, others } of sources) {
    const { given, unused } = reader.read(members, others)
    for (const { place, ...key } of unused) {
      if (onUnused === 'throw') faults.push({ message: key.message, code: 'FST_PARAM_UNUSED_KEY', place })
      else if (onUnused === 'warn') process.emitWarning(key.message, { code: 'FST_PARAM_UNUSED_KEY' })
      else if (onUnused !== 'ignore') onUnused(key)
    }
    for (const [member, setting] of readAll(given, faults)) settings.set(member, setting)
  }
  return { settings, faults }
}
