import { Failure } from '../../../i18n/failure.js'
import { clause, type Message, prefer, say } from '../../../i18n/message.js'
import type { JsonSchema } from '../../../json/schema.js'
import { besideBatches } from '../../core/batches.js'
import { demand } from '../../core/bind-error.js'
import { bindInner } from '../../core/checker.js'
import { type Behaviour, type Outcome, passes, type Step } from '../../core/contract.js'
import { costOfParts } from '../../core/cost.js'
import type { Scope } from '../../core/scope.js'
import { andThen, type Eventually, testItems } from '../../core/sequence.js'
import { COUNT, reshape, type Shape, type Target } from '../../core/target.js'
import { traitsOf } from './combinators.js'

/** A rule on part of a value, as in "its length must be at most 3". */
export function about(part: Message, rule: Message): Message {
  const vars = { param: part, rule }
  if (rule.form === 'predicate') return clause('sentence.part', vars)
  return prefer(clause('sentence.partClause', vars), clause('sentence.clause', vars))
}

/** The failure of an inner step as the outer checker's. The app's own code, words and status stay. */
export function lift(name: string, step: Step, outcome: false | Failure, part: Message): Failure {
  const inner = outcome instanceof Failure && outcome.index !== undefined ? outcome : step.explain(outcome)
  return inner.map(({ message, status, index, steps, vars }) => {
    // An error on a place of its own needs no words for the part.
    const words = message.form === 'whole' || steps.length > 0 ? message : about(part, message)
    const lifted = new Failure(step.overrides.code ?? name, words, status, index)
    lifted.steps = steps
    lifted.vars = vars
    return lifted
  })
}

/** What is measured from a value is no place in it. */
const atWhole = (failure: Failure): Failure => (failure.steps.length > 0 ? failure.inside([]) : failure)

/** Applies a step to something measured from the value. A replacement that it makes is dropped. */
export function measuring<In>(
  name: string,
  part: Message,
  step: Step,
  measure: (value: In, scope: Scope) => unknown,
): Behaviour<In> {
  let fixed: Failure | undefined
  const conclude = (outcome: Outcome): Outcome => {
    if (outcome !== false) return passes(outcome) || lift(name, step, outcome, part).map(atWhole)
    fixed ??= lift(name, step, false, part)
    return fixed
  }
  return {
    ...traitsOf([step]),
    test: (value, scope) =>
      andThen(measure(value, scope), (measured) => andThen(step.test(measured, scope), conclude)),
    rule: (negated) => about(part, step.rule(negated)),
  }
}

/**
 * Binds a checker to the items or values of a target. Where those may be `null`, a `null` passes a check
 * of every item, and is not one of the items that are looked for or counted.
 */
export function bindToItems(checker: unknown, target: Target, shape: Shape, isForEvery: boolean): Step {
  const step = bindInner(checker, reshape(target, shape))
  return target.shape.hasNulls ? step.onNull(isForEvery) : step
}

/** Applies a checker to the number of items that pass another. */
export function counting<In>(
  name: string,
  target: Target,
  shape: Shape,
  item: unknown,
  count: unknown,
  itemsOf: (value: In) => readonly unknown[],
): Behaviour<In> {
  const [itemStep, countStep] = besideBatches([
    bindToItems(item, target, shape, false),
    bindInner(count, reshape(target, COUNT)),
  ]) as [Step, Step]
  const measure = (value: In, scope: Scope): Eventually<number> =>
    andThen(
      testItems(
        () => itemStep,
        itemsOf(value),
        scope,
        () => false,
      ),
      (outcomes) => outcomes.filter(passes).length,
    )
  return {
    ...measuring(name, say('part.count', { rule: itemStep.rule() }), countStep, measure),
    ...traitsOf([itemStep, countStep]),
    onItems: true,
    ...costOfParts(itemStep, itemsOf),
  }
}

/** Applies a checker to what the app's function makes of the whole. */
export function aggregating<In>(
  name: string,
  target: Target,
  reduce: unknown,
  checker: unknown,
  itemsOf: (value: In) => readonly unknown[],
): Behaviour<In> {
  demand(typeof reduce === 'function', 'needs a function from the items to one value')
  const step = bindInner(checker, reshape(target, { name: 'aggregate', kind: 'unknown' }))
  return {
    ...measuring<In>(name, say('part.aggregate'), step, (value) => reduce(itemsOf(value))),
    volatile: true,
  }
}

/** Passes when any item passes the step. */
export function someItem(step: Step, items: readonly unknown[], scope: Scope): Eventually<boolean> {
  return andThen(
    testItems(() => step, items, scope, passes),
    (outcomes) => outcomes.some(passes),
  )
}

/** A step on a count as the keywords for a size, such as `minItems` and `maxItems`. */
export function sizeKeywords(
  step: Step,
  noun: 'Items' | 'Length' | 'Properties',
): Pick<Behaviour, 'keywords' | 'loose'> {
  const bounds = (): { sizes: JsonSchema; rest: JsonSchema } => {
    const {
      minimum,
      maximum,
      exclusiveMinimum,
      exclusiveMaximum,
      enum: values,
      ...rest
    } = (step.keywords() ?? {}) as Record<string, number>
    const only = values as number[] | undefined
    const min = Math.max(minimum ?? 0, (exclusiveMinimum ?? -1) + 1, only ? Math.min(...only) : 0)
    const max = Math.min(
      maximum ?? Infinity,
      (exclusiveMaximum ?? Infinity) - 1,
      only ? Math.max(...only) : Infinity,
    )
    const sizes = { ...(min > 0 && { [`min${noun}`]: min }), ...(max < Infinity && { [`max${noun}`]: max }) }
    return { sizes, rest: only && only.length > 1 ? { only } : rest }
  }
  return {
    keywords: () => step.keywords() && bounds().sizes,
    loose: step.behaviour.loose || Object.keys(bounds().rest).length > 0,
  }
}

/** The sizes on both sides of a count's boundary that are small enough to build. */
export function sizeSamples(step: Step, like: number, max: number): number[] {
  return ((step.behaviour.samples?.(like) ?? []) as number[]).filter(
    (size) => Number.isInteger(size) && size >= 0 && size <= max,
  )
}
