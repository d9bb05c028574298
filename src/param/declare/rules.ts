import type { Ordered } from '../../checkers/builtin/values/compare.js'
import { warnOfIgnored } from '../../checkers/core/arguments.js'
import { BindError, demand } from '../../checkers/core/bind-error.js'
import { bindInner, Checker } from '../../checkers/core/checker.js'
import { type Behaviour, type Overrides, Replacement } from '../../checkers/core/contract.js'
import { appBehaviour, callApp, toOutcome, type Verdict } from '../../checkers/core/custom.js'
import { type CheckContext, Context } from '../../checkers/core/scope.js'
import { type Target, UNKNOWN } from '../../checkers/core/target.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { UsageError } from '../../errors/usage-error.js'
import { type Message, say, series, type Text, type Vars } from '../../i18n/message.js'
import type { JsonSchema } from '../../json/schema.js'
import type { BoundRule, Member, RuleInput } from './declaration.js'
import { memberNamed } from './member-named.js'

interface RuleRecipe {
  readonly name: string
  readonly needs: BoundRule['needs']
  readonly names: readonly string[]
  /** Its arguments as text writes them, if they are more than its names. */
  readonly args?: readonly unknown[]
  /** Whether it may have fewer than two names, as a rule that comes from a schema may. */
  readonly takesAnyNames?: boolean
  /** The position in `names` of the parameter that its error is listed under. */
  readonly reportsOn: number
  behave(members: readonly Member[]): Behaviour<RuleInput>
}

/** What has become of a rule's set since the rule was added, which its types know nothing of. */
interface RuleHistory {
  /** The checks that the set had then, if others have come or gone since. */
  readonly sees?: readonly symbol[]
  /** The parameters that the set had then. `partial` may since have made them optional. */
  readonly declared?: BoundRule['declared']
}

/** Any rule, whatever values it needs. */
export type AnyRule = Rule<never>

const WHOLE_SET: Target = { key: '', secret: false, shape: UNKNOWN }

/** A rule across the parameters of a set whose values are `A`. It is immutable. */
export class Rule<in A> {
  /** Carries the type for the compiler; it has no value. */
  declare readonly checks: ((values: A) => void) | undefined
  /** @internal */
  readonly recipe: RuleRecipe
  /** @internal */
  readonly overrides: Overrides
  /** @internal */
  readonly history: RuleHistory

  /** @internal */
  constructor(recipe: RuleRecipe, overrides: Overrides = {}, history: RuleHistory = {}) {
    this.history = history
    this.recipe = recipe
    this.overrides = overrides
  }

  /** Sets its line in help, which is also its failure message unless it rejects with one of its own. */
  withHelp(help: Text): Rule<A> {
    return new Rule(this.recipe, { ...this.overrides, help })
  }

  /** Sets the `code` of its errors. */
  withCode(code: string): Rule<A> {
    return new Rule(this.recipe, { ...this.overrides, code })
  }

  /** Sets the HTTP status of its refusals. */
  withStatus(status: number): Rule<A> {
    return new Rule(this.recipe, { ...this.overrides, status })
  }

  /** @internal */
  bind(all: readonly Member[]): BoundRule {
    const { name, needs, names, reportsOn, behave } = this.recipe
    const members = names.map((wanted) => memberNamed(all, wanted, `the rule ${name}`))
    const bind = (): Behaviour => {
      demand(
        needs === 'all' ||
          this.recipe.takesAnyNames ||
          (names.length > 1 && new Set(names).size === names.length),
        'needs two or more different names',
      )
      return behave(members) as Behaviour
    }
    try {
      return {
        needs,
        members,
        reportedOn: members[reportsOn],
        sees: this.history.sees,
        declared: this.history.declared,
        step: bindInner(new Checker({ name, bind }, this.overrides), WHOLE_SET),
      }
    } catch (error) {
      if (!(error instanceof BindError)) throw error
      throw new DeclarationError(
        'FST_PARAM_BAD_RULE',
        members[0]?.declaration.key,
        `the rule ${error.message.slice(2)}`,
      )
    }
  }
}

type Named<Name extends string, Value = unknown> = { readonly [Key in Name]: Value }
type CountingRule = <Name extends string>(...names: Name[]) => Rule<Named<NoInfer<Name>>>

const whole = (key: string, vars: Vars): Message => say(key, vars, 'whole')
const titles = (members: readonly Member[]): Message =>
  series(
    'and',
    members.map((member) => member.title),
  )
const sent = (members: readonly Member[]): JsonSchema => ({
  required: members.map((member) => member.declaration.key),
})

function counting(name: string, min: number, max: number): CountingRule {
  const behave = (members: readonly Member[]): Behaviour<RuleInput> => {
    const required = members.find((member) => member.declaration.presence === 'required')
    demand(
      required === undefined || max > 1,
      `would always refuse the others while "${required?.name}" is required; make it optional()`,
    )
    return {
      test(input) {
        const given = members.filter((member) => input.isGiven(member)).length
        return given >= min && given <= max
      },
      rule: () => whole(name, { params: titles(members) }),
      keywords() {
        const each = members.map((member) => sent([member]))
        if (max > 1) return { anyOf: each }
        return { oneOf: min === 1 ? each : [...each, { not: { anyOf: each } }] }
      },
    }
  }
  return (...names) => new Rule({ name, needs: 'presence', names, reportsOn: 0, behave })
}

/** Exactly one of these parameters is sent. A default does not count. */
export const exactlyOneOf: CountingRule = counting('exactlyOneOf', 1, 1)

/** At least one of these parameters is sent. A default does not count. */
export const atLeastOneOf: CountingRule = counting('atLeastOneOf', 1, Infinity)

/** At most one of these parameters is sent. A default does not count. */
export const atMostOneOf: CountingRule = counting('atMostOneOf', 0, 1)

/** If the first parameter is sent, so are the others. A default does not count. */
export function requires<Name extends string>(
  name: Name,
  ...needed: [Name, ...Name[]]
): Rule<Named<NoInfer<Name>>> {
  const behave = ([first, ...others]: readonly Member[]): Behaviour<RuleInput> => ({
    test: (input) => !input.isGiven(first as Member) || others.every((other) => input.isGiven(other)),
    rule: () => whole('requires', { first: first?.title, params: titles(others) }),
    keywords: () => ({ anyOf: [{ not: sent([first as Member]) }, sent(others)] }),
  })
  return new Rule({ name: 'requires', needs: 'presence', names: [name, ...needed], reportsOn: 1, behave })
}

/** The first value is not above or after the second. Defaults are compared too; an absent value passes. */
export function inOrder<Name extends string>(
  from: Name,
  to: Name,
): Rule<Named<NoInfer<Name>, Ordered | string | null | undefined>>
export function inOrder(from: string, to: string, ...surplus: unknown[]): AnyRule {
  if (surplus.some((one) => one !== undefined))
    warnOfIgnored('inOrder', from, 'compares two values and ignores the rest; add a rule for each pair')
  const behave = (members: readonly Member[]): Behaviour<RuleInput> => {
    const [first, second] = members as [Member, Member]
    const known = members
      .map(({ declaration }) => declaration.target.shape)
      .filter(({ kind }) => kind !== 'unknown')
    const kinds = new Set(known.map(({ kind }) => kind))
    demand(
      kinds.size <= 1 && [...kinds].every((kind) => ['number', 'date', 'text'].includes(kind)),
      `needs two numbers, two dates or two texts, which "${from}" and "${to}" are not`,
    )
    const ordering = known[0]?.ordering
    demand(
      known.every((shape) => shape.ordering === ordering),
      `needs two values of one kind, which "${from}" and "${to}" are not`,
    )
    const isDate = kinds.has('date') || ordering?.as === 'date'
    return {
      test({ values: { [from]: low, [to]: high } }) {
        if (low === null || high === null) return true
        if (ordering && typeof low === 'string' && typeof high === 'string')
          return ordering.compare(low, high) <= 0
        return !((low as Ordered) > (high as Ordered))
      },
      rule: () => whole(isDate ? 'inOrder.date' : 'inOrder', { first: first.title, second: second.title }),
    }
  }
  return new Rule({ name: 'inOrder', needs: 'values', names: [from, to], reportsOn: 0, behave })
}

/** Calls the app's rule. One that throws for lack of a value refuses, since the client has caused that. */
function excusing(input: RuleInput, call: () => Verdict | PromiseLike<Verdict>): unknown {
  const excuse = (error: unknown): false => {
    if (input.isExcused?.()) return false
    throw error
  }
  try {
    const result = call() as PromiseLike<Verdict> | undefined
    return typeof result?.then === 'function' ? Promise.resolve(result).catch(excuse) : result
  } catch (error) {
    return excuse(error)
  }
}

/**
 * A rule of your own, sync or async. It runs once every parameter has passed, and answers as a checker does.
 * `options` do what `withHelp`, `withCode` and `withStatus` do, and let the compiler still infer the values' type.
 * @example set.withRules(param.newRule(({ min, max }) => max - min <= 100 || param.reject('the range is too wide')))
 */
export function newRule<A>(
  check: (values: A, context: CheckContext) => Verdict | PromiseLike<Verdict>,
  options: Overrides = {},
): Rule<A> {
  const behave = (): Behaviour<RuleInput> => ({
    ...appBehaviour(WHOLE_SET, check),
    rule: () => whole('customRule', {}),
    test: (input, scope) =>
      callApp<unknown>(
        () => excusing(input, () => check(input.values as A, new Context('', scope))),
        scope,
        (result) => {
          const outcome = toOutcome(result, 'A rule', undefined)
          if (outcome instanceof Replacement)
            throw new UsageError('FST_PARAM_BAD_OUTCOME', 'A rule cannot replace a value; only a checker can')
          return outcome
        },
      ),
  })
  return new Rule({ name: 'custom', needs: 'all', names: [], reportsOn: 0, behave }, { ...options })
}
