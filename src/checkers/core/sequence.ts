import { allFailures, type Failure } from '../../i18n/failure.js'
import { type Outcome, passes, Replacement, type Step } from './contract.js'
import type { Scope } from './scope.js'

/** A value, or a promise of it where the app's code made one. */
export type Eventually<T> = T | Promise<T>

/** Goes on with a value, making no promise unless there already is one. */
export function andThen<T, R>(value: Eventually<T>, next: (value: T) => Eventually<R>): Eventually<R> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Runs steps in order, each on the last one's output, up to the first failure. */
export function runChain(
  steps: readonly Step[],
  value: unknown,
  scope: Scope,
  from = 0,
  last: Outcome = true,
): Eventually<Outcome> {
  const step = steps[from]
  if (step === undefined) return last
  return andThen(step.test(value, scope), (outcome) => {
    if (!passes(outcome)) return step.explain(outcome)
    if (outcome === true) return runChain(steps, value, scope, from + 1, last)
    return runChain(steps, outcome.value, scope, from + 1, outcome)
  })
}

/** The step for the item at an index, if it has one. */
type StepAt = (index: number) => Step | undefined

/**
 * Tests items until `isFinal` says that an outcome settles the matter; later outcomes are then absent. Once a test
 * returns a promise, a bounded number are under way at a time, and any number that only wait for a batch.
 */
export function testItems(
  stepAt: StepAt,
  items: readonly unknown[],
  scope: Scope,
  isFinal: (outcome: Outcome, index: number) => boolean,
): Eventually<Outcome[]> {
  const outcomes: Outcome[] = []
  for (let index = 0; index < items.length; index++) {
    const outcome = stepAt(index)?.test(items[index], scope) ?? true
    if (outcome instanceof Promise) return testRest(stepAt, items, scope, isFinal, outcomes, outcome)
    outcomes.push(outcome)
    if (isFinal(outcome, index)) break
  }
  return outcomes
}

async function testRest(
  stepAt: StepAt,
  items: readonly unknown[],
  scope: Scope,
  isFinal: (outcome: Outcome, index: number) => boolean,
  outcomes: Outcome[],
  pending: Promise<Outcome>,
): Promise<Outcome[]> {
  const first = outcomes.length
  let next = first
  const work = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++
      try {
        outcomes[index] = await (index === first
          ? pending
          : (stepAt(index)?.test(items[index], scope) ?? true))
        if (isFinal(outcomes[index], index)) next = items.length
      } catch (error) {
        next = items.length
        throw error
      }
    }
  }
  const gathers = items.some((_, index) => stepAt(index)?.behaviour.batches !== undefined)
  const length = Math.min(gathers ? Infinity : scope.limits.concurrency, items.length - first)
  await Promise.all(Array.from({ length }, work))
  return outcomes
}

/**
 * Demands a pass of every item, and gathers replacements in a new list. A failure gets its index. It ends at the
 * first, unless that one's step `judgesEveryItem` and there is room for more errors.
 */
export function runOnEach(stepAt: StepAt, items: readonly unknown[], scope: Scope): Eventually<Outcome> {
  const isLast = (index: number, count: number): boolean =>
    !stepAt(index)?.behaviour.judgesEveryItem || count > scope.limits.errors
  let failed = 0
  return andThen(
    testItems(stepAt, items, scope, (outcome, index) => !passes(outcome) && isLast(index, ++failed)),
    (outcomes) => {
      let replaced: unknown[] | undefined
      const failures: Failure[] = []
      for (const [index, outcome] of outcomes.entries()) {
        if (!passes(outcome)) {
          failures.push((stepAt(index) as Step).explain(outcome).ofItem(index))
          if (isLast(index, failures.length)) break
        } else if (outcome !== true) {
          replaced ??= [...items]
          replaced[index] = outcome.value
        }
      }
      if (failures.length > 0) return allFailures(failures)
      return replaced === undefined ? true : new Replacement(replaced)
    },
  )
}
