import { inspect } from 'node:util'
import { passes, Replacement, type Step } from '../../checkers/core/contract.js'
import { Scope } from '../../checkers/core/scope.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { Failure } from '../../i18n/failure.js'
import { standardTranslator } from '../../i18n/languages.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { copyValue, type Declaration, isOfType } from './declaration.js'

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

function verifyValue(declaration: Declaration, value: unknown, role: 'default' | 'example'): void {
  const { key, type, list, steps, secret } = declaration
  const refuse = (cause: string): never => {
    const shown = secret ? '' : ` ${inspect(value, { breakLength: Infinity })}`
    throw new DeclarationError(
      role === 'default' ? 'FST_PARAM_BAD_DEFAULT' : 'FST_PARAM_BAD_EXAMPLE',
      key,
      `its ${role}${shown} ${cause}`,
    )
  }
  if (!isOfType(declaration, value))
    refuse(`is not ${list ? 'a list of values' : 'a value'} of the type ${type.name}`)
  if (list?.max !== undefined && (value as unknown[]).length > list.max)
    refuse(`has more than ${list.max} items`)
  // An example that was in the future when it was written must not stop the server one day.
  const result = checkAtStartup(steps, copyValue(value), role === 'default')
  if (result instanceof Failure)
    refuse(`is refused by ${result.code}: ${standardTranslator().compose(key, result.message)}`)
}

/** Throws if the parameter's own checkers refuse its default or one of its examples. */
export function verifyValues(declaration: Declaration): void {
  if (declaration.presence === 'default') verifyValue(declaration, declaration.default, 'default')
  for (const example of declaration.examples) verifyValue(declaration, example, 'example')
}
