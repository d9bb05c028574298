import { passes, Replacement, type Step } from '../../checkers/core/contract.js'
import { Scope } from '../../checkers/core/scope.js'
import type { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'

/** Notes when a checker asks for something that start-up cannot supply. */
class StartupScope extends Scope {
  undecided = false
  readonly #trustsClock: boolean

  constructor(trustsClock: boolean) {
    super(DEFAULT_LIMITS, undefined)
    this.#trustsClock = trustsClock
  }

  override request(): undefined {
    this.undecided = true
  }

  override now(): number {
    this.undecided ||= !this.#trustsClock
    return super.now()
  }
}

/**
 * Runs steps at start-up as far as that can be done: not into a lookup, nor a checker that needs
 * the request or throws. Gives the final value, the failure, or nothing if it stays open.
 */
export function checkAtStartup(
  steps: readonly Step[],
  start: unknown,
  trustsClock = false,
): Replacement<unknown> | Failure | undefined {
  const scope = new StartupScope(trustsClock)
  let value = start
  for (const step of steps) {
    if (step.behaviour.lookup) return undefined
    try {
      const outcome = step.test(value, scope)
      if (outcome instanceof Promise) {
        outcome.catch(() => {})
        scope.abort()
        return undefined
      }
      if (scope.undecided) return undefined
      if (!passes(outcome)) return step.explain(outcome)
      if (outcome !== true) value = outcome.value
    } catch {
      return undefined
    }
  }
  return new Replacement(value)
}
