import { identity } from '../checkers/core/identity.js'
import { Failure } from '../i18n/failure.js'
import { DEFAULT_LIMITS } from '../limits/limits.js'
import { describeProblem } from '../param/check/startup-run.js'
import { type Declaration, formatValue } from '../param/declare/declaration.js'
import { holdsSecret } from '../param/declare/secrets.js'
import { takeInAlone } from '../param/intake/take-in.js'
import { Budget } from '../param/intake/tree.js'
import { read } from '../param/read/read.js'
import { type Exposed, unreadableSecret } from '../param/report/conceal.js'
import { mismatch } from '../types/contract.js'

/** Reads values as the repeats of one key in a request: gives the typed value, a failure or `MISSING`. */
export function readSent(declaration: Declaration, sent: readonly unknown[]): unknown {
  const budget = new Budget(DEFAULT_LIMITS)
  const value = read(takeInAlone(declaration, sent, budget), budget)
  if (budget.fault !== undefined) return budget.fault.failure
  if (value instanceof Failure) return declaration.secret ? unreadableSecret(declaration, value) : value
  // A request's empty items are skipped, but one that was written into a list is a slip.
  const [items] = sent
  const hasGap =
    declaration.list && Array.isArray(items) && Array.isArray(value) && value.length < items.length
  return hasGap ? mismatch(declaration.type.description) : value
}

/** The failure of the parameter with this name, as an English sentence. */
export function describeFailure(name: string, failure: Failure, exposed?: readonly Exposed[]): string {
  const target = failure.index === undefined ? name : `${name}[${failure.index}]`
  return describeProblem({ param: target, failure, exposed })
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
