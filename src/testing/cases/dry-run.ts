import { type Outcome, passes, Replacement, type Step } from '../../checkers/core/contract.js'
import { Scope } from '../../checkers/core/scope.js'
import type { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'

/** What can be said of a value without the app's code. `at` is a step's position, or -1 for the type. */
export type Finding =
  | { readonly kind: 'accepted'; readonly output: Replacement<unknown> | undefined }
  | { readonly kind: 'refused'; readonly at: number; readonly failure: Failure }
  | { readonly kind: 'open'; readonly at: number }

function attempt(step: Step, value: unknown): Outcome | undefined {
  if (step.behaviour.lookup) return undefined
  // In a scope that is called off, a checker throws in place of calling the app, but still reads the clock.
  const scope = new Scope(DEFAULT_LIMITS, undefined)
  if (step.behaviour.volatile) scope.abort()
  try {
    const outcome = step.test(value, scope)
    if (!(outcome instanceof Promise)) return outcome
    outcome.catch(() => {})
    scope.abort()
  } catch {
    // The step stays open.
  }
  return undefined
}

/**
 * Runs steps up to the first that needs the app's code. A start-up rehearsal goes further, into plain
 * functions; but one of those may query a database, and its verdict may have changed when the case runs.
 */
export function dryRun(steps: readonly Step[], start: unknown): Finding {
  let value = start
  for (const [at, step] of steps.entries()) {
    const outcome = attempt(step, value)
    if (outcome === undefined) return { kind: 'open', at }
    if (!passes(outcome)) return { kind: 'refused', at, failure: step.explain(outcome) }
    if (outcome !== true) value = outcome.value
  }
  return { kind: 'accepted', output: new Replacement(value) }
}

/** A step's candidates for its boundary. It has none for a value of a kind that it was not made for. */
export function samplesOf({ behaviour }: Step, like: unknown): unknown[] {
  try {
    return behaviour.samples?.(like) ?? []
  } catch {
    return []
  }
}
