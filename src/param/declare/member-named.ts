import { type DeclarationCode, DeclarationError } from '../../errors/declaration-error.js'
import { hint } from '../../i18n/nearest.js'
import type { Member } from './declaration.js'

/** The start-up error for a name that is not among a set's own. `user` is the method or rule that gave it. */
export function noSuchName(
  code: DeclarationCode,
  user: string,
  name: string,
  known: readonly string[],
): DeclarationError {
  const cause = `${user} names it, but the set has no such name; ${hint(String(name), known)}`
  return new DeclarationError(code, String(name), cause)
}

/** The member that a rule or check names. It throws if there is none. */
export function memberNamed(all: readonly Member[], name: string, user: string): Member {
  const member = all.find((one) => one.name === name)
  if (member !== undefined) return member
  const known = all.map((one) => one.name)
  throw noSuchName('FST_PARAM_BAD_RULE', user, name, known)
}
