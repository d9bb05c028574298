import { Failure } from '../../../i18n/failure.js'
import { joinRules, type Message, prefer, say, textOf } from '../../../i18n/message.js'
import { isPlainObject } from '../../../json/plain.js'
import { besideBatches } from '../../core/batches.js'
import { demand } from '../../core/bind-error.js'
import type { Checkers, CommonInput, DeclaredOutput, EachOutput } from '../../core/chain-types.js'
import { type AnyChecker, bindInner, builtIn, type Checker, type Same } from '../../core/checker.js'
import type { Behaviour, Outcome, Step } from '../../core/contract.js'
import { costOfAll, costOfParts } from '../../core/cost.js'
import { andThen, runOnEach } from '../../core/sequence.js'
import { COUNT, listOf, reshape, type Shape, type Target, UNKNOWN } from '../../core/target.js'
import { worded } from '../../core/wording.js'
import { innerRule, traitsOf } from '../composing/combinators.js'
import {
  about,
  aggregating,
  bindToItems,
  counting,
  lift,
  measuring,
  sizeKeywords,
  sizeSamples,
  someItem,
} from '../composing/parts.js'
import type { Ordered } from '../values/compare.js'

type List = readonly unknown[]

const EVERY_ITEM = say('part.everyItem')
const SOME_ITEM = say('part.someItem')

const allItems = (items: List): List => items
const itemAt = (index: number): Message => say('part.position', { position: index + 1 })
const itemShape = (target: Target): Shape => target.shape.item ?? UNKNOWN
const bindItem = (checker: unknown, target: Target, isForEvery = true): Step =>
  bindToItems(checker, target, itemShape(target), isForEvery)

/** `<` would make text of a client's JSON by itself, and throw for some, such as `{"toString":1}`. */
function comparable(item: unknown): Ordered {
  return (Array.isArray(item) || isPlainObject(item) ? textOf(item) : item) as Ordered
}

function naturalOrder(first: unknown, second: unknown): number {
  const a = comparable(first)
  const b = comparable(second)
  return a < b ? -1 : Number(a > b)
}

/** Lists like `like` whose item at `index` is each of a step's samples. */
function withSamplesAt(step: Step, like: List, index: number): List[] {
  return index < like.length
    ? (step.behaviour.samples?.(like[index]) ?? []).map((item) => like.with(index, item))
    : []
}

/** A step on items as a step on their list, with the item's own code and words. */
export function eachItem(step: Step, target: Target): Behaviour<List> {
  const { loose, output, respells, choices, lookup, batches, judgesEveryItem, volatile } = step.behaviour
  const stepAt = (): Step => step
  return {
    lookup,
    batches,
    judgesEveryItem,
    statuses: step.statuses(),
    volatile,
    onItems: true,
    ...costOfParts(step, allItems),
    test: (items, scope) => runOnEach(stepAt, items, scope),
    rule: (negated) => about(negated ? SOME_ITEM : EVERY_ITEM, step.rule(negated)),
    keywords: () => step.keywords() && { items: step.keywords() },
    samples: (like) => withSamplesAt(step, like, 0),
    output: output && reshape(target, listOf(output.shape)),
    loose,
    respells,
    choices,
  }
}

/**
 * The number of items passes this checker.
 * @example param.listLength(param.valueBetween(1, 5))
 */
export const listLength: (checker: Checker<number, unknown>) => Checker<readonly unknown[]> = builtIn(
  'listLength',
  ['list'],
  ['checker: checker'],
  (target, checker) => {
    const step = bindInner(checker, reshape(target, COUNT))
    const length = (part: Message): Behaviour<List> =>
      measuring('listLength', part, step, (items) => items.length)
    const usual = length(say('part.length'))
    // The mark lets a labelled list that is empty ask for its first row, whatever its upper bound.
    const empty = length(say('part.length', { isEmpty: true }))
    return {
      ...usual,
      test: (items, scope) => (items.length === 0 ? empty : usual).test(items, scope),
      ...sizeKeywords(step, 'Items'),
      onlyCounts: !step.behaviour.volatile,
      samples: (like) =>
        sizeSamples(step, like.length, 10_000).map((length) =>
          Array.from({ length }, (_, at) => like[at] ?? like.at(-1)),
        ),
    }
  },
)

/** Every item passes this checker, and is replaced as it says. */
export const listAll: <In, Out>(checker: Checker<In, Out>) => Checker<readonly In[], EachOutput<In, Out>> =
  builtIn<[AnyChecker], List, never>('listAll', ['list'], ['checker: checker'], (target, checker) => {
    const step = bindItem(checker, target)
    const each = eachItem(step, target)
    const conclude = (outcome: Outcome): Outcome =>
      outcome instanceof Failure
        ? outcome.map((one) => lift('listAll', step, one, prefer(itemAt(one.index as number), EVERY_ITEM)))
        : outcome
    return { ...each, test: (items, scope) => andThen(each.test(items, scope), conclude) }
  })

/** At least one item passes this checker. */
export const listAny: <In>(checker: Checker<In, unknown>) => Checker<readonly In[]> = builtIn(
  'listAny',
  ['list'],
  ['checker: checker'],
  (target, checker: AnyChecker): Behaviour<List> => {
    const step = bindItem(checker, target, false)
    const { loose, samples } = step.behaviour
    return {
      ...traitsOf([step]),
      onItems: true,
      ...costOfParts(step, allItems),
      statuses: undefined,
      test: (items, scope) => someItem(step, items, scope),
      rule: (negated) => about(negated ? EVERY_ITEM : SOME_ITEM, step.rule(negated)),
      keywords: () => step.keywords() && { contains: { ...itemShape(target).schema, ...step.keywords() } },
      loose,
      samples: (like) => (samples?.(like[0]) ?? []).map((item) => like.map(() => item)),
    }
  },
)

/** The first item passes the first checker, and so on. It says nothing of the length: add `listLength`. */
export const listByPosition: <const Cs extends Checkers>(
  ...checkers: Cs
) => Checker<readonly CommonInput<Cs>[], EachOutput<CommonInput<Cs>, DeclaredOutput<Cs[number]> | Same>> =
  builtIn<AnyChecker[], List, never>(
    'listByPosition',
    ['list'],
    ['...checkers: checker'],
    (target, ...checkers) => {
      demand(checkers.length > 0, 'needs at least one checker')
      const steps = besideBatches(checkers.map((checker) => bindItem(checker, target)))
      const conclude = (outcome: Outcome): Outcome => {
        if (!(outcome instanceof Failure)) return outcome
        return outcome.map((one) => {
          const index = one.index as number
          return lift('listByPosition', steps[index] as Step, one, itemAt(index))
        })
      }
      return {
        ...traitsOf(steps),
        onItems: true,
        byPosition: true,
        ...(costOfAll(steps).cost && {
          cost: (items: List) =>
            steps.reduce((sum, { behaviour }, at) => sum + (behaviour.cost?.(items[at]) ?? 0), 0),
        }),
        test: (items, scope) =>
          andThen(
            runOnEach((index) => steps[index], items, scope),
            conclude,
          ),
        rule: (negated) =>
          joinRules(
            negated ? 'or' : 'and',
            steps.map((step, index) => about(itemAt(index), innerRule(step, negated))),
          ),
        samples: (like) =>
          steps.flatMap((step, index) =>
            withSamplesAt(
              step,
              Array.from({ length: Math.max(like.length, index + 1) }, (_, at) => like[at] ?? like[0]),
              index,
            ),
          ),
        output: steps.some((step) => step.behaviour.output) ? reshape(target, listOf(UNKNOWN)) : undefined,
      }
    },
  ) as never

/** The items are in order; equal neighbours are allowed. Text is ordered by UTF-16 code unit. */
export const listIsSorted: (order?: 'asc' | 'desc') => Checker<readonly (Ordered | string)[]> = builtIn(
  'listIsSorted',
  ['list'],
  ['order?: text'],
  (target, order = 'asc') => {
    demand(order === 'asc' || order === 'desc', 'needs "asc" or "desc" as its order')
    demand(
      ['text', 'number', 'date', 'unknown'].includes(itemShape(target).kind),
      `cannot order the type ${itemShape(target).name}`,
    )
    const compare = (itemShape(target).ordering?.compare ?? naturalOrder) as (
      a: unknown,
      b: unknown,
    ) => number
    const direction = order === 'asc' ? 1 : -1
    const rule = worded(`listIsSorted.${order}`)
    const message = rule(false)
    return {
      test(items) {
        let last: unknown
        const index = items.findIndex((item) => {
          if (item === null && target.shape.hasNulls) return false
          const isOutOfOrder = last !== undefined && compare(last, item) * direction > 0
          last = item
          return isOutOfOrder
        })
        return index === -1 || new Failure('listIsSorted', message, 400, index)
      },
      rule,
      samples(like) {
        const sorted = like.toSorted(compare)
        return [sorted, sorted.toReversed()]
      },
    }
  },
)

/**
 * The number of items that pass `item` passes `count`.
 * @example param.listCount(param.textHasPrefix('!'), param.valueAtMost(1))
 */
export const listCount: <In>(
  item: Checker<In, unknown>,
  count: Checker<number, unknown>,
) => Checker<readonly In[]> = builtIn(
  'listCount',
  ['list'],
  ['item: checker', 'count: checker'],
  (target, item: AnyChecker, count: AnyChecker) =>
    counting<List>('listCount', target, itemShape(target), item, count, allItems),
)

/**
 * What `reduce` makes of the items passes the checker.
 * @example param.listAggregate((items: number[]) => items.reduce((a, b) => a + b, 0), param.valueAtMost(100))
 */
export const listAggregate: <In, R>(
  reduce: (items: In[]) => R,
  checker: Checker<R, unknown>,
) => Checker<readonly In[]> = builtIn(
  'listAggregate',
  ['list'],
  ['reduce: function', 'checker: checker'],
  (target, reduce: unknown, checker: unknown) =>
    aggregating<List>('listAggregate', target, reduce, checker, (items) => [...items]),
)
