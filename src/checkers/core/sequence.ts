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

/**
 * Tests items until `isFinal` says that an outcome settles the matter; later outcomes are then
 * absent. Once a test returns a promise, a bounded number are under way at a time.
 */
export function testItems(
  items: readonly unknown[],
  test: (item: unknown, index: number) => Eventually<Outcome>,
  scope: Scope,
  isFinal: (outcome: Outcome) => boolean,
): Eventually<Outcome[]> {
  const outcomes: Outcome[] = []
  for (let index = 0; index < items.length; index++) {
    const outcome = test(items[index], index)
    if (outcome instanceof Promise) return testRest(items, test, scope, isFinal, outcomes, outcome)
    outcomes.push(outcome)
    if (isFinal(outcome)) break
  }
  return outcomes
}

async function testRest(
  items: readonly unknown[],
  test: (item: unknown, index: number) => Eventually<Outcome>,
  scope: Scope,
  isFinal: (outcome: Outcome) => boolean,
  outcomes: Outcome[],
  pending: Promise<Outcome>,
): Promise<Outcome[]> {
  const first = outcomes.length
  let next = first
  const work = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++
      try {
        outcomes[index] = await (index === first ? pending : test(items[index], index))
        if (isFinal(outcomes[index])) next = items.length
      } catch (error) {
        next = items.length
        throw error
      }
    }
  }
  await Promise.all(Array.from({ length: Math.min(scope.limits.concurrency, items.length - first) }, work))
  return outcomes
}

/** Demands a pass of every item, and gathers replacements in a new list. A failure gets its index. */
export function runOnEach(
  stepAt: (index: number) => Step | undefined,
  items: readonly unknown[],
  scope: Scope,
): Eventually<Outcome> {
  const test = (item: unknown, index: number): Eventually<Outcome> => stepAt(index)?.test(item, scope) ?? true
  return andThen(
    testItems(items, test, scope, (outcome) => !passes(outcome)),
    (outcomes) => {
      let replaced: unknown[] | undefined
      for (const [index, outcome] of outcomes.entries()) {
        if (!passes(outcome)) return (stepAt(index) as Step).explain(outcome).ofItem(index)
        if (outcome === true) continue
        replaced ??= [...items]
        replaced[index] = outcome.value
      }
      return replaced === undefined ? true : new Replacement(replaced)
    },
  )
}
