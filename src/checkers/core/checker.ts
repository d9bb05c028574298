import { DeclarationError } from '../../errors/declaration-error.js'
import { standardTranslator } from '../../i18n/languages.js'
import { isText, type Text } from '../../i18n/message.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { judgeSurplus } from './arguments.js'
import { BindError, demand } from './bind-error.js'
import { type CacheOptions, withCache } from './cache.js'
import { CheckError } from './check-error.js'
import { type Behaviour, type Outcome, type Overrides, passes, Step } from './contract.js'
import { Scope } from './scope.js'
import { andThen } from './sequence.js'
import { type Kind, kindOf, type Target, UNKNOWN } from './target.js'

declare const same: unique symbol

/** The output type of a checker that leaves its value's type as it is. */
export interface Same {
  readonly [same]: true
}

/** The type of a value `T` after a checker with the output `Out`. */
export type After<T, Out> = Out extends Same ? T : Out

/** Any checker, whatever it takes. */
export type AnyChecker = Checker<never, unknown>

/** How a checker was made. `args` is absent when it has no text form. */
export interface Recipe {
  readonly name: string
  readonly args?: readonly unknown[] | undefined
  /** Those of a built-in checker, as its {@link Signature} has them. */
  readonly parameters?: readonly string[] | undefined
  bind(this: Recipe, target: Target): Behaviour
}

/** A check on values of type `In`, which gives `Out` if it replaces them. It is immutable. */
export class Checker<in In, out Out = Same> {
  /** Carries the types for the compiler; it has no value. */
  declare readonly checks: ((value: In) => Out) | undefined
  /** @internal */
  readonly recipe: Recipe
  /** @internal */
  readonly overrides: Overrides
  #standalone: Step | undefined

  /** @internal */
  constructor(recipe: Recipe, overrides: Overrides = NO_OVERRIDES) {
    this.recipe = recipe
    this.overrides = overrides
  }

  /** Sets its line in help, which is also its failure message unless it rejects with one of its own. */
  withHelp(help: Text): Checker<In, Out> {
    return new Checker(this.recipe, { ...this.overrides, help })
  }

  /** Sets the `code` of its errors. */
  withCode(code: string): Checker<In, Out> {
    return new Checker(this.recipe, { ...this.overrides, code })
  }

  /** Sets the HTTP status of its refusals, such as 404. */
  withStatus(status: number): Checker<In, Out> {
    return new Checker(this.recipe, { ...this.overrides, status })
  }

  /**
   * Remembers verdicts in this process and shares calls in flight. A thrown error is never remembered.
   * If the verdict depends on who asks, `key` must include the caller.
   * @example loadUser.cached({ ttl: 30_000, max: 1000 })
   */
  cached(options: CacheOptions<In>): Checker<In, Out> {
    const { recipe } = this
    const cache = withCache(options)
    return new Checker(
      { name: recipe.name, bind: (target) => cache(recipe.bind(target), target) },
      this.overrides,
    )
  }

  /**
   * Checks a value outside HTTP: gives it back, or its replacement, or throws a `CheckError`.
   * An async checker answers with a promise.
   */
  assert<T extends In>(
    value: T,
    options: { name?: string; lang?: string } = {},
  ): After<T, Out> | Promise<After<T, Out>> {
    const { name = 'value', lang } = options
    this.#standalone ??= bindChecker(this, { key: 'value', secret: false, shape: UNKNOWN })
    const step = this.#standalone
    const conclude = (outcome: Outcome): After<T, Out> => {
      if (passes(outcome)) return (outcome === true ? value : outcome.value) as After<T, Out>
      const failure = step.explain(outcome)
      throw new CheckError(standardTranslator(lang).compose(name, failure.message), failure)
    }
    return andThen(step.test(value, new Scope(DEFAULT_LIMITS, undefined)), conclude)
  }
}

/** The overrides of a checker that the app has not changed. */
export const NO_OVERRIDES: Overrides = Object.freeze({})

function demandSound(overrides: Overrides): void {
  const { help, code, status } = overrides
  for (const option in overrides)
    demand(/^(?:help|code|status)$/.test(option), `has no option "${option}"; it takes help, code, status`)
  demand(help === undefined || isText(help), 'needs a text, or texts by language, in withHelp')
  demand(code === undefined || (typeof code === 'string' && code !== ''), 'needs a name in withCode')
  demand(
    status === undefined || (Number.isInteger(status) && status >= 400 && status <= 599),
    'needs a status from 400 to 599 in withStatus',
  )
}

/** Binds a checker inside another. It throws a {@link BindError} that names the checker at fault. */
export function bindInner(checker: unknown, target: Target): Step {
  if (!(checker instanceof Checker)) {
    throw new BindError(
      typeof checker === 'function'
        ? 'was given a function: call it, as in param.trim(), or wrap your own in param.newChecker'
        : `was given ${String(checker)} in place of a checker`,
    )
  }
  const { recipe, overrides } = checker
  try {
    if (overrides !== NO_OVERRIDES) demandSound(overrides)
    const step = new Step(recipe.name, recipe.bind(target), overrides)
    step.call = recipe
    step.isSecret = target.secret
    return step
  } catch (error) {
    throw error instanceof BindError ? new BindError(`> ${recipe.name} ${error.message}`) : error
  }
}

/** Binds a checker to a parameter, or throws the start-up error that names both. */
export function bindChecker(checker: unknown, target: Target): Step {
  try {
    return bindInner(checker, target)
  } catch (error) {
    if (!(error instanceof BindError)) throw error
    const cause = error.message.startsWith('> ') ? error.message.slice(2) : `withCheckers ${error.message}`
    throw new DeclarationError('FST_PARAM_BAD_CHECKER', target.key, cause)
  }
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== 'object' && typeof value !== 'function'
}

/**
 * Has a step bound again at its first use, where that is sure to give the same. Binding has shown that the
 * checker fits, and most routes of a large app start unused: keeping all their closures slows the start.
 */
export function defer(step: Step, checker: AnyChecker, target: Target): void {
  const { recipe } = checker
  if (recipe.args?.every(isPrimitive)) step.rebindLater(recipe, target)
}

/** What a built-in checker takes, for checkers written as text. */
export interface Signature {
  readonly name: string
  /** Each as `name: kind`, with `?` for an optional one and `...` for any number. */
  readonly parameters: readonly string[]
  /** The kinds of value that it fits; all if empty. */
  readonly kinds: readonly Kind[]
}

/** The signature of every built-in checker's factory. */
export const signatures: WeakMap<object, Signature> = new WeakMap()

/** A value of unknown type may be any JSON that a client sent, and JavaScript would compare null or "1" as a number. */
function onlyFor(kinds: readonly Kind[], behaviour: Behaviour): Behaviour {
  const { test } = behaviour
  return { ...behaviour, test: (value, scope) => kinds.includes(kindOf(value)) && test(value, scope) }
}

/** A cost is asked before any test has run, so it may be shown a `null` item, or a value that is yet to be replaced. */
function costOnlyFor(kinds: readonly Kind[], behaviour: Behaviour): Behaviour {
  const { cost } = behaviour
  if (cost === undefined) return behaviour
  return { ...behaviour, cost: (value) => (kinds.includes(kindOf(value)) ? cost(value) : 0) }
}

/**
 * Makes the factory of a built-in checker, whose name is also its code. Arguments are judged only
 * when it is bound, so that a mistake is reported with the parameter's name.
 */
export function builtIn<Args extends unknown[], In, Out = Same>(
  name: string,
  kinds: readonly Kind[],
  parameters: readonly string[],
  behave: (target: Target, ...args: Args) => Behaviour<In>,
): (...args: Args) => Checker<In, Out> {
  function bind(this: Recipe, target: Target): Behaviour {
    const { kind, name: type, ordering } = target.shape
    const isOrderedText = ordering !== undefined && kinds.includes('number') && kinds.includes(ordering.as)
    if (kinds.length > 0 && kind !== 'unknown' && !kinds.includes(kind) && !isOrderedText) {
      const mend =
        kinds[0] === 'list'
          ? '; put it after .list()'
          : kind === 'list'
            ? '; put it before .list() to check each item'
            : ''
      throw new BindError(`checks a ${kinds.join(' or ')} value, not the type ${type}${mend}`)
    }
    judgeSurplus(this, target.key)
    const behaviour = behave(target, ...(this.args as Args)) as Behaviour
    if (kinds.length === 0) return behaviour
    return costOnlyFor(kinds, kind === 'unknown' ? onlyFor(kinds, behaviour) : behaviour)
  }
  const factory = (...args: Args): Checker<In, Out> => new Checker({ name, args, parameters, bind })
  signatures.set(factory, { name, parameters, kinds })
  return factory
}
