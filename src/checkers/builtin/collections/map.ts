import { Failure } from '../../../i18n/failure.js'
import { echo, prefer, quoted, say } from '../../../i18n/message.js'
import { demand } from '../../core/bind-error.js'
import { type AnyChecker, bindInner, builtIn, type Checker } from '../../core/checker.js'
import type { Behaviour, Outcome } from '../../core/contract.js'
import { costOfParts } from '../../core/cost.js'
import { andThen, runOnEach } from '../../core/sequence.js'
import { COUNT, reshape, type Shape, type Target, TEXT, UNKNOWN } from '../../core/target.js'
import { traitsOf } from '../composing/combinators.js'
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

/** What the map checkers take: a `Map`, or the plain object of a `record`. */
export type MapLike<V> = ReadonlyMap<string, V> | Readonly<Record<string, V>>

type AnyMap = MapLike<unknown>

/** Whether a checker must hold for every entry or for at least one. */
export type Quantifier = 'all' | 'any'

const BOOL: Shape = {
  name: 'bool',
  kind: 'bool',
  schema: { type: 'boolean' },
  is: (value) => typeof value === 'boolean',
}

function valueShape({ shape }: Target): Shape {
  if (shape.item !== undefined) return shape.item
  const type = (shape.schema?.additionalProperties as { type?: string } | undefined)?.type
  return [TEXT, BOOL].find((one) => one.schema?.type === type) ?? UNKNOWN
}

const keysOf = (map: AnyMap): string[] => (map instanceof Map ? [...map.keys()] : Object.keys(map))
const valuesOf = (map: AnyMap): unknown[] => (map instanceof Map ? [...map.values()] : Object.values(map))
const entriesOf = (map: AnyMap): [string, unknown][] => (map instanceof Map ? [...map] : Object.entries(map))

function sizeOf(map: AnyMap): number {
  if (map instanceof Map) return map.size
  let size = 0
  for (const key in map) if (Object.hasOwn(map, key)) size++
  return size
}

/** Entries as a value of the target's type. */
function fromEntries({ shape }: Target, entries: [string, unknown][]): AnyMap {
  return shape.name === 'record' ? Object.setPrototypeOf(Object.fromEntries(entries), null) : new Map(entries)
}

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
  const step = bindToItems(checker, target, isKey ? TEXT : valueShape(target), quantifier === 'all')
  const { loose, samples } = step.behaviour
  const itemsOf = isKey ? keysOf : valuesOf
  const every = say(`part.every${side}`)
  const conclude = (map: AnyMap, outcome: Outcome): Outcome => {
    if (!(outcome instanceof Failure)) return true
    const keys = keysOf(map)
    return outcome.map((one) => {
      const key = keys[one.index as number] as string
      const part = target.secret
        ? every
        : prefer(say(`part.named${side}`, { name: quoted(echo(key)) }), every)
      return lift(name, step, one, part).inside(one.steps.length > 0 ? one.steps.with(0, key) : [])
    })
  }
  return {
    ...traitsOf([step]),
    onItems: true,
    ...costOfParts<AnyMap>(step, itemsOf),
    test: (map, scope) =>
      quantifier === 'any'
        ? someItem(step, itemsOf(map), scope)
        : andThen(
            runOnEach(() => step, itemsOf(map), scope),
            (outcome) => conclude(map, outcome),
          ),
    rule: (negated) =>
      about((quantifier === 'all') !== negated ? every : say(`part.some${side}`), step.rule(negated)),
    keywords() {
      const own = quantifier === 'all' ? step.keywords() : undefined
      return (
        own &&
        (isKey ? { propertyNames: own } : { additionalProperties: { ...valueShape(target).schema, ...own } })
      )
    },
    loose,
    samples(like) {
      const [[key, value] = ['a', 'a'], ...rest] = entriesOf(like)
      const kept = quantifier === 'all' ? rest : []
      return (samples?.(isKey ? key : value) ?? []).map((sample) =>
        fromEntries(target, [isKey ? [sample as string, value] : [key, sample], ...kept]),
      )
    },
  }
}

/** The number of entries passes this checker. */
export const mapSize: (checker: Checker<number, unknown>) => Checker<MapLike<unknown>> = builtIn(
  'mapSize',
  ['map'],
  ['checker: checker'],
  (target, checker) => {
    const step = bindInner(checker, reshape(target, COUNT))
    return {
      ...measuring<AnyMap>('mapSize', say('part.entries'), step, sizeOf),
      ...sizeKeywords(step, 'Properties'),
      onlyCounts: !step.behaviour.volatile,
      samples(like) {
        const entries = entriesOf(like)
        const [key, value] = entries[0] ?? ['a', 'a']
        return sizeSamples(step, entries.length, 10_000).map((length) =>
          fromEntries(
            target,
            Array.from({ length }, (_, at) => entries[at] ?? [`${key}${at}`, value]),
          ),
        )
      },
    }
  },
)

/** Every key passes this checker, or with `'any'` at least one. */
export const mapKeys: (
  checker: Checker<string, unknown>,
  quantifier?: Quantifier,
) => Checker<MapLike<unknown>> = builtIn(
  'mapKeys',
  ['map'],
  ['checker: checker', 'quantifier?: text'],
  (target, checker, quantifier = 'all') => onEntries('mapKeys', 'Key', target, checker, quantifier),
)

/** Every value passes this checker, or with `'any'` at least one. */
export const mapValues: <V>(checker: Checker<V, unknown>, quantifier?: Quantifier) => Checker<MapLike<V>> =
  builtIn(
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
) => Checker<MapLike<V>> = builtIn(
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
) => Checker<MapLike<V>> = builtIn(
  'mapAggregate',
  ['map'],
  ['reduce: function', 'checker: checker'],
  (target, reduce: unknown, checker: unknown) =>
    aggregating<AnyMap>('mapAggregate', target, reduce, checker, valuesOf),
)

/** What `reduce` makes of the keys passes the checker. */
export const mapKeysAggregate: <R>(
  reduce: (keys: string[]) => R,
  checker: Checker<R, unknown>,
) => Checker<MapLike<unknown>> = builtIn(
  'mapKeysAggregate',
  ['map'],
  ['reduce: function', 'checker: checker'],
  (target, reduce: unknown, checker: unknown) =>
    aggregating<AnyMap>('mapKeysAggregate', target, reduce, checker, keysOf),
)
