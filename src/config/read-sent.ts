import { identity } from '../checkers/core/identity.js'
import type { Failure } from '../i18n/failure.js'
import { standardTranslator } from '../i18n/languages.js'
import { DEFAULT_LIMITS } from '../limits/limits.js'
import { type Declaration, formatValue, toMember } from '../param/declare/declaration.js'
import { holdsSecret } from '../param/declare/secrets.js'
import { Input } from '../param/run/input.js'
import { KeyIndex } from '../param/run/key-index.js'
import { read } from '../param/run/read.js'
import { mismatch } from '../types/contract.js'

/** Reads values as the repeats of one key in a request: gives the typed value, a failure or `MISSING`. */
export function readSent(declaration: Declaration, sent: readonly unknown[]): unknown {
  const member = toMember(declaration.key, { ...declaration, aliases: [] }, 0)
  const input = new Input(new KeyIndex([member], undefined), DEFAULT_LIMITS, false)
  for (const value of sent) input.take(member, declaration.key, value, 'query')
  const { value } = read(member, input)
  // A request's empty items are skipped, but one that was written into a list is a slip.
  const [items] = sent
  const hasGap =
    declaration.list && Array.isArray(items) && Array.isArray(value) && value.length < items.length
  return hasGap ? mismatch(declaration.type.description) : value
}

/** The failure of the parameter with this name, as an English sentence. */
export function describeFailure(name: string, failure: Failure): string {
  const target = failure.index === undefined ? name : `${name}[${failure.index}]`
  return standardTranslator().compose(target, failure.message)
}

/** Whether two values of a parameter are equal. Instances of classes are compared by their text. */
export function isSameValue(declaration: Declaration, a: unknown, b: unknown): boolean {
  if (a === null || b === null) return a === b
  return identity(a) === identity(b) || formatValue(declaration, a) === formatValue(declaration, b)
}

/** A value as text for an operator; nothing if it is a secret or may hold one. */
export function showValue(declaration: Declaration, value: unknown): string | undefined {
  if (holdsSecret(declaration)) return undefined
  return value === null ? 'null' : formatValue(declaration, value)
}
