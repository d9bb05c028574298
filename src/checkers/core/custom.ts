import { UsageError } from '../../errors/usage-error.js'
import { Rejection } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { Answer } from './answer.js'
import { demand } from './bind-error.js'
import { Checker, type Same } from './checker.js'
import { type Behaviour, type Outcome, type Overrides, Replacement } from './contract.js'
import { type CheckContext, Context, type Scope } from './scope.js'
import type { Eventually } from './sequence.js'
import { reshape, type Target, UNKNOWN } from './target.js'

/** What the function of a checker or rule may return, besides a replacement. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement gives void
export type Verdict = void | undefined | boolean | Rejection

/** The output type of a checker whose function returns `R`. */
export type OutputOf<R> = R extends Replacement<infer T> ? T : R extends Rejection | false ? never : Same

/** Whether a function was declared `async`. */
export function isAsync(fn: unknown): boolean {
  return Object.prototype.toString.call(fn) === '[object AsyncFunction]'
}

/** Whether `await` would wait for a value. The queries of many database libraries are no `Promise`s. */
export function isThenable(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

/** Calls the app's code. A promise from it is held to the time limit before `next` sees its value. */
export function callApp<T, R = Outcome>(
  call: () => T | PromiseLike<T>,
  scope: Scope,
  next: (result: T) => R,
): Eventually<R> {
  scope.throwIfAborted()
  const result = call()
  return isThenable(result) ? scope.watch(result as PromiseLike<T>, next) : next(result as T)
}

/** The outcome that a function's result for the value `about` stands for. Anything unforeseen is the server's error. */
export function toOutcome(result: unknown, owner: string, about: unknown): Outcome {
  if (result === undefined) return true
  if (typeof result === 'boolean' || result instanceof Replacement) return result
  if (result instanceof Rejection)
    return new Rejection(result.code, new Answer(result.message, about)).at(...result.steps)
  const got = result === null ? 'null' : `a value of type ${typeof result}`
  const expected = 'nothing, true, false, param.replace(value) or param.reject(message)'
  throw new UsageError('FST_PARAM_BAD_OUTCOME', `${owner} returned ${got}; it must return ${expected}`)
}

/** What is common to checkers that run the app's code. */
export function appBehaviour(target: Target, fn: unknown): Omit<Behaviour, 'test'> {
  demand(typeof fn === 'function', 'needs a function')
  return {
    rule: (negated) => say(negated ? 'not.valid' : 'custom'),
    output: reshape(target, UNKNOWN),
    lookup: isAsync(fn),
    volatile: true,
  }
}

/**
 * A checker of your own, sync or async. The function passes a value by returning nothing or `true`,
 * replaces it with `param.replace`, and refuses it with `param.reject` or `false`. `options` does what
 * `withHelp`, `withCode` and `withStatus` do, and unlike them lets the compiler infer the argument's type.
 * @example
 * const loadUser = param.newChecker(async (id: number) => {
 *   const user = await users.find(id)
 *   return user ? param.replace(user) : param.reject('no user has the id {{id}}', { id })
 * })
 */
export function newChecker<
  In,
  R extends Verdict | Replacement<unknown> | PromiseLike<Verdict | Replacement<unknown>> = Verdict,
>(
  check: (value: In, context: CheckContext) => R,
  options: Overrides = {},
): Checker<In, [OutputOf<Awaited<R>>] extends [never] ? Same : OutputOf<Awaited<R>>> {
  const bind = (target: Target): Behaviour => ({
    ...appBehaviour(target, check),
    test: (value, scope) =>
      callApp<unknown>(
        () => check(value as In, new Context(target.key, scope)),
        scope,
        (result) => result === true || toOutcome(result, `A checker of "${target.key}"`, value),
      ),
  })
  return new Checker({ name: 'custom', bind }, { ...options })
}
