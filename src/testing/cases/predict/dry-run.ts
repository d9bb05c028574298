import { type Outcome, passes, Replacement, type Step } from '../../../checkers/core/contract.js'
import { Scope } from '../../../checkers/core/scope.js'
import type { Failure } from '../../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../../limits/limits.js'

/** What steps make of a value, as far as that is known without the app's code. `at` is a step's position. */
export type DryRun =
  | { readonly kind: 'accepted'; readonly output: Replacement<unknown> }
  | { readonly kind: 'refused'; readonly at: number; readonly failure: Failure }
  | { readonly kind: 'unknown'; readonly at: number }

function attempt(step: Step, value: unknown): Outcome | undefined {
  if (step.behaviour.lookup) return undefined
  // In an aborted scope a checker throws instead of calling the app's code, but it can still read the clock.
  const scope = new Scope(DEFAULT_LIMITS, undefined)
  if (step.behaviour.volatile) scope.abort()
  try {
    const outcome = step.test(value, scope)
    if (!(outcome instanceof Promise)) return outcome
    outcome.catch(() => {})
    scope.abort()
  } catch {
    // The step needs the app's code, so its outcome is unknown.
  }
  return undefined
}

/**
 * Runs steps up to the first that needs the app's code. Even a synchronous function of the app's is not
 * called: it may query a database, and its answer may have changed by the time the case is sent.
 */
export function dryRun(steps: readonly Step[], start: unknown): DryRun {
  let value = start
  for (const [at, step] of steps.entries()) {
    const outcome = attempt(step, value)
    if (outcome === undefined) return { kind: 'unknown', at }
    if (!passes(outcome)) return { kind: 'refused', at, failure: step.explain(outcome) }
    if (outcome !== true) value = outcome.value
  }
  return { kind: 'accepted', output: new Replacement(value) }
}

/** Values on both sides of a step's boundary. There are none if `like` is of a kind that the step does not check. */
export function samplesOf({ behaviour }: Step, like: unknown): unknown[] {
  try {
    return behaviour.samples?.(like) ?? []
  } catch {
    return []
  }
}
