import { identity } from '../checkers/identity.js'
import type { Failure } from '../i18n/failure.js'
import { standardVoice } from '../i18n/translator.js'
import { type Declaration, formatValue, toMember } from '../param/declaration.js'
import { Intake } from '../param/intake.js'
import { Layout } from '../param/layout.js'
import { read } from '../param/read.js'
import { mismatch } from '../types/contract.js'
import { DEFAULT_LIMITS } from '../wire/limits.js'

/** Reads values as the repeats of one key in a request: gives the typed value, a failure or `MISSING`. */
export function readSent(declaration: Declaration, sent: readonly unknown[]): unknown {
  const member = toMember(declaration.key, { ...declaration, aliases: [] }, 0)
  const intake = new Intake(new Layout([member], undefined), DEFAULT_LIMITS, false)
  for (const value of sent) intake.take(member, declaration.key, value, 'query')
  const { value } = read(member, intake)
  // A request's empty items are skipped, but one that was written into a list is a slip.
  const [items] = sent
  const hasGap =
    declaration.list && Array.isArray(items) && Array.isArray(value) && value.length < items.length
  return hasGap ? mismatch(declaration.type.description) : value
}

/** A failure of a parameter as an English sentence. */
export function describeFailure({ key }: Declaration, failure: Failure): string {
  const subject = failure.index === undefined ? key : `${key}[${failure.index}]`
  return standardVoice().compose(subject, failure.message)
}

/** Whether two values of a parameter are equal. Instances of classes are compared by their text. */
export function isSameValue(declaration: Declaration, a: unknown, b: unknown): boolean {
  return identity(a) === identity(b) || formatValue(declaration, a) === formatValue(declaration, b)
}
