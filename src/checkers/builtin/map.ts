import { Failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { demand } from '../core/bind-error.js'
import { type AnyChecker, bindInner, builtIn, type Checker } from '../core/checker.js'
import type { Behaviour, Outcome } from '../core/contract.js'
import { andThen, runOnEach } from '../core/sequence.js'
import { COUNT, reshape, type Shape, type Target, TEXT, UNKNOWN } from '../core/target.js'
import { innerRule, traitsOf } from './combinators.js'
import {
  about,
  aggregating,
  counting,
  lift,
  measuring,
  sizeKeywords,
  sizeSamples,
  someItem,
} from './parts.js'

type AnyMap = ReadonlyMap<string, unknown>

/** Whether a checker must hold for every entry or for at least one. */
export type Quantifier = 'all' | 'any'

const BOOL: Shape = {
  name: 'bool',
  kind: 'bool',
  schema: { type: 'boolean' },
  is: (value) => typeof value === 'boolean',
}

function valueShape({ shape }: Target): Shape {
  const type = (shape.schema?.additionalProperties as { type?: string } | undefined)?.type
  return [TEXT, BOOL].find((one) => one.schema?.type === type) ?? UNKNOWN
}

const valuesOf = (map: AnyMap): unknown[] => [...map.values()]

/** A check on one side of each entry. Replacements are dropped: they could merge two keys. */
function onEntries(
  name: string,
  side: 'Key' | 'Value',
  target: Target,
  checker: unknown,
  quantifier: Quantifier,
): Behaviour<AnyMap> {
  demand(quantifier === 'all' || quantifier === 'any', 'needs "all" or "any" after its checker')
  const isKey = side === 'Key'
  const step = bindInner(checker, reshape(target, isKey ? TEXT : valueShape(target)))
  const { loose, samples } = step.behaviour
  const itemsOf = isKey ? (map: AnyMap): unknown[] => [...map.keys()] : valuesOf
  const every = say(`part.every${side}`)
  const conclude = (outcome: Outcome): Outcome => {
    if (!(outcome instanceof Failure)) return true
    const { code, message, status } = lift(name, step, outcome, every)
    return new Failure(code, message, status)
  }
  return {
    ...traitsOf([step]),
    test: (map, scope) =>
      quantifier === 'any'
        ? someItem(step, itemsOf(map), scope)
        : andThen(
            runOnEach(() => step, itemsOf(map), scope),
            conclude,
          ),
    rule: (negated) =>
      about((quantifier === 'all') !== negated ? every : say(`part.some${side}`), innerRule(step, negated)),
    keywords() {
      const own = quantifier === 'all' ? step.keywords() : undefined
      return (
        own &&
        (isKey ? { propertyNames: own } : { additionalProperties: { ...valueShape(target).schema, ...own } })
      )
    },
    loose,
    samples(like) {
      const [[key, value] = ['a', 'a'], ...rest] = like
      const kept = quantifier === 'all' ? rest : []
      return (samples?.(isKey ? key : value) ?? []).map(
        (sample) => new Map([isKey ? [sample, value] : [key, sample], ...kept] as [unknown, unknown][]),
      )
    },
  }
}

/** The number of entries passes this checker. */
export const mapSize: (checker: Checker<number, unknown>) => Checker<ReadonlyMap<string, unknown>> = builtIn(
  'mapSize',
  ['map'],
  ['checker: checker'],
  (target, checker) => {
    const step = bindInner(checker, reshape(target, COUNT))
    return {
      ...measuring<AnyMap>('mapSize', say('part.entries'), step, (map) => map.size),
      ...sizeKeywords(step, 'Properties'),
      samples(like) {
        const entries = [...like]
        const [key, value] = entries[0] ?? ['a', 'a']
        return sizeSamples(step, like.size, 10_000).map(
          (length) => new Map(Array.from({ length }, (_, at) => entries[at] ?? [`${key}${at}`, value])),
        )
      },
    }
  },
)

/** Every key passes this checker, or with `'any'` at least one. */
export const mapKeys: (
  checker: Checker<string, unknown>,
  quantifier?: Quantifier,
) => Checker<ReadonlyMap<string, unknown>> = builtIn(
  'mapKeys',
  ['map'],
  ['checker: checker', 'quantifier?: text'],
  (target, checker, quantifier = 'all') => onEntries('mapKeys', 'Key', target, checker, quantifier),
)

/** Every value passes this checker, or with `'any'` at least one. */
export const mapValues: <V>(
  checker: Checker<V, unknown>,
  quantifier?: Quantifier,
) => Checker<ReadonlyMap<string, V>> = builtIn(
  'mapValues',
  ['map'],
  ['checker: checker', 'quantifier?: text'],
  (target, checker: AnyChecker, quantifier: Quantifier = 'all') =>
    onEntries('mapValues', 'Value', target, checker, quantifier),
)

/** The number of values that pass `value` passes `count`. */
export const mapCount: <V>(
  value: Checker<V, unknown>,
  count: Checker<number, unknown>,
) => Checker<ReadonlyMap<string, V>> = builtIn(
  'mapCount',
  ['map'],
  ['value: checker', 'count: checker'],
  (target, value: AnyChecker, count: AnyChecker) =>
    counting<AnyMap>('mapCount', target, valueShape(target), value, count, valuesOf),
)

/** What `reduce` makes of the values passes the checker. */
export const mapAggregate: <V, R>(
  reduce: (values: V[]) => R,
  checker: Checker<R, unknown>,
) => Checker<ReadonlyMap<string, V>> = builtIn(
  'mapAggregate',
  ['map'],
  ['reduce: function', 'checker: checker'],
  (target, reduce: unknown, checker: unknown) =>
    aggregating<AnyMap>('mapAggregate', target, reduce, checker, valuesOf),
)
