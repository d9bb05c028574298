import { allFailures, Failure, Rejection } from '../../i18n/failure.js'
import { appText, clause, type Message, type Text } from '../../i18n/message.js'
import type { JsonSchema } from '../../json/schema.js'
import { type Call, figuresOf } from './arguments.js'
import type { Scope } from './scope.js'
import type { Target } from './target.js'

/** A new value for a parameter, made by `param.replace`. */
export class Replacement<T> {
  readonly value: T
  declare private readonly replacement: never

  constructor(value: T) {
    this.value = value
  }
}

/**
 * Passes a check and puts `value` in the parameter's place, in the handler's types too.
 * @example param.newChecker((text: string) => param.replace(text.split('/')))
 */
export function replace<T>(value: T): Replacement<T> {
  return new Replacement(value)
}

/** What a test finds. `false` stands for the checker's own code and rule. */
export type Outcome = boolean | Replacement<unknown> | Failure

/** A value that help offers, as it is sent. */
export interface Choice {
  readonly value: string
  readonly description?: Text | undefined
}

/** All that a checker does and says about one target. */
export interface Behaviour<In = unknown> {
  test(value: In, scope: Scope): Outcome | Promise<Outcome>
  /**
   * The estimated microseconds that `test` takes on this value, for a checker that can be slow. They are
   * spent from `limits.readCost` before the test runs.
   */
  cost?(value: In): number
  /** What it demands, or under `not` forbids. */
  rule(negated: boolean): Message
  /** What an error says, where the rule is too technical for the person who sent the value. */
  refusal?(negated: boolean): Message
  /** The rule as cells of which one must hold. */
  alternatives?(negated: boolean): Message[] | undefined
  /** JSON Schema that holds for every clean value it passes. */
  keywords?(): JsonSchema | undefined
  /** In place of `keywords`, a whole schema that has references or an `$id`. */
  linkedSchema?(): JsonSchema | undefined
  /** The keywords differ from the test for some values, so they cannot be negated. */
  readonly loose?: boolean | undefined
  /** Values on both sides of its boundary; `like` is a value that passes the checkers around it. */
  samples?(like: In): unknown[]
  /** The ends of the range that it allows, as a client sends them. An end itself may be refused. */
  bounds?(): readonly { readonly min?: string; readonly max?: string }[]
  readonly choices?: readonly Choice[] | undefined
  /** What later checkers see, if it may replace the value. */
  readonly output?: Target | undefined
  /** It only ever replaces a value with another spelling of it, so later keywords still hold. */
  readonly respells?: boolean | undefined
  /** It is `async`, so it waits until every parameter has passed the checkers before. */
  readonly lookup?: boolean | undefined
  /** The batches of the `lookupAll`s in it. It is started for all values at once, and waits for these to be sent. */
  readonly batches?: readonly symbol[] | undefined
  /**
   * What `test` gives for each of these values, with one promise for all. Asked about one of them later in the same
   * request, `test` must give the same without calling the app again, so a checker that wraps it leaves this out.
   */
  readonly testAll?: ((values: readonly unknown[], scope: Scope) => Promise<Outcome[]>) | undefined
  /** On the items of a list, it goes on after a failure, and each failing item gets an error. */
  readonly judgesEveryItem?: boolean | undefined
  /** The statuses that the app has given to checkers inside it, whose refusals it passes on. */
  readonly statuses?: readonly number[] | undefined
  /** Its verdict can change between calls with one value: it runs the app's code or reads the clock. */
  readonly volatile?: boolean | undefined
  /** It runs a checker on each item or entry, so that it may have several lookups under way. */
  readonly onItems?: boolean | undefined
  /** It judges a list's items by their positions, so that none may be left out. */
  readonly byPosition?: boolean | undefined
  /** It looks only at the number of rows or entries, which is known before they have passed. */
  readonly onlyCounts?: boolean | undefined
}

/** What an app has changed about a checker. */
export interface Overrides {
  readonly help?: Text
  readonly code?: string
  readonly status?: number
}

interface Binder {
  bind(target: Target): Behaviour
}

/** A checker bound to its target, with the app's overrides applied. */
export class Step {
  readonly code: string
  readonly overrides: Overrides
  /** The call that made its checker, from which its failures take their figures. */
  call: Call | undefined = undefined
  /** Whether its value is a secret. */
  isSecret = false
  /** The behaviour, or while `target` is set what will make it. */
  private bound: Behaviour | Binder
  private target: Target | undefined
  private fixed: Failure | undefined = undefined
  private stated: { readonly keywords: JsonSchema | undefined } | undefined = undefined

  /** With a `target`, the behaviour is made at its first use. */
  constructor(name: string, behaviour: Behaviour | Binder, overrides: Overrides, target?: Target) {
    this.code = overrides.code ?? name
    this.overrides = overrides
    this.bound = behaviour
    this.target = target
  }

  get behaviour(): Behaviour {
    if (this.target !== undefined) this.bound = (this.bound as Binder).bind(this.target)
    this.target = undefined
    return this.bound as Behaviour
  }

  /** Lets go of the behaviour until its next use, when `binder` makes it again. */
  rebindLater(binder: Binder, target: Target): void {
    this.bound = binder
    this.target = target
  }

  /** An equal step for one use, so that this one stays unbound if it is. */
  forOneUse(): Step {
    return this.target === undefined ? this : new Step(this.code, this.bound, this.overrides, this.target)
  }

  get test(): Behaviour['test'] {
    return this.behaviour.test
  }

  rule(negated = false): Message {
    if (this.overrides.help === undefined) return this.behaviour.rule(negated)
    const rule = appText(this.overrides.help)
    return negated ? clause('not.custom', { rule }) : rule
  }

  /** The statuses that the app has given to its refusals. */
  statuses(): readonly number[] {
    const { status } = this.overrides
    return status === undefined ? (this.behaviour.statuses ?? []) : [status]
  }

  /** The rule as an error words it. */
  refusal(negated = false): Message {
    return (this.overrides.help === undefined && this.behaviour.refusal?.(negated)) || this.rule(negated)
  }

  alternatives(negated = false): Message[] {
    const cells = this.overrides.help === undefined ? this.behaviour.alternatives?.(negated) : undefined
    return cells ?? [this.rule(negated)]
  }

  /** Worked out once: nested checkers ask more than once, which would double the work at each level. */
  keywords(): JsonSchema | undefined {
    this.stated ??= { keywords: this.behaviour.keywords?.() }
    return this.stated.keywords
  }

  /** This step for items that may be `null`, which it is not shown. `passes` is what such an item counts as. */
  onNull(passes: boolean): Step {
    const { code, behaviour, overrides, test } = this
    const step = new Step(
      code,
      { ...behaviour, test: (item, scope) => (item === null ? passes : test(item, scope)) },
      overrides,
    )
    step.call = this.call
    step.isSecret = this.isSecret
    return step
  }

  /** The failure to report for a refusal. It is one object for every plain `false`. */
  explain(outcome: false | Failure): Failure {
    if (outcome === false) {
      this.fixed ??= this.withFigures(new Failure(this.code, this.refusal(), this.overrides.status))
      return this.fixed
    }
    const explained = outcome.map((one) => this.overridden(this.withFigures(one)))
    return this.overrides.help === undefined ? explained : withoutRepeats(explained, this.overrides.help)
  }

  private withFigures(failure: Failure): Failure {
    if (failure.vars !== undefined || failure instanceof Rejection) return failure
    const vars = this.call && figuresOf(this.call, this.isSecret)
    return vars === undefined ? failure : Object.assign(failure.with(failure.message), { vars })
  }

  private overridden(outcome: Failure): Failure {
    const { help, code, status } = this.overrides
    const { content } = outcome.message
    const isWordless = content.kind === 'app' && content.text === ''
    const keepsWords = !isWordless && (help === undefined || outcome instanceof Rejection)
    if (keepsWords && code === undefined && status === undefined) return outcome
    return outcome.with(keepsWords ? outcome.message : this.rule(), code, status)
  }
}

/** Several errors at one place that have all been given the same words are one. */
function withoutRepeats(failure: Failure, help: Text): Failure {
  const places = new Set<string>()
  const isNew = ({ message: { content }, index, steps }: Failure): boolean =>
    content.kind !== 'app' ||
    content.text !== help ||
    places.size < places.add(JSON.stringify([index, steps])).size
  return allFailures(failure.each().filter(isNew))
}

/** Whether an outcome lets the value through. */
export function passes(outcome: Outcome): outcome is true | Replacement<unknown> {
  return outcome === true || outcome instanceof Replacement
}
