import { type Message, prefer, say } from '../../../i18n/message.js'
import { BindError } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import type { Behaviour } from '../../core/contract.js'
import { coerce, isJsonType, type Shape, show, type Target } from '../../core/target.js'

/** A value that has an order. */
export type Ordered = number | bigint | Date

/** A bound: a value, or text as a client would send it, such as `'1h'` or `'2024-01-01'`. */
export type Bound = Ordered | string

/** A number, or the text that the type `decimal` gives. */
export type Amount = number | bigint | `${number}`

/** The values that a bound can be compared with. A time, a month and a week are text. */
export type ComparedWith<B> = B extends Date ? Date : B extends string ? Ordered | string : Amount

type Comparison = <B extends Bound>(bound: B) => Checker<ComparedWith<B>>

function coerceBound(target: Target, given: Bound): Bound {
  const bound = coerce(target, given)
  if (target.shape.ordering !== undefined) return bound as string
  const isOrdered = typeof bound === 'bigint' || bound instanceof Date || Number.isFinite(bound)
  if (!isOrdered)
    throw new BindError(`needs a finite number, a bigint or a Date as its bound, not "${given}"`)
  return bound as Ordered
}

/** The nearest text of an ordered type on one side of a bound; the bound itself at the end of the range. */
function beside(shape: Shape, bound: string, direction: -1 | 1): string {
  const { ordering, canonical } = shape
  // A step in a decimal's last place could pass over a whole range, such as that from 0 to 1.
  const finer = ordering?.as === 'number' ? [`${bound}${bound.includes('.') ? '' : '.'}00`] : []
  const near = [...finer, bound].map((from) => canonical?.(ordering?.next(from, direction)))
  return (near.find((value) => value !== undefined) ?? bound) as string
}

/** A bound with the nearest values of the type on either side. */
export function around({ shape }: Target, bound: Bound): Bound[] {
  if (typeof bound === 'string') return [beside(shape, bound, -1), bound, beside(shape, bound, 1)]
  if (typeof bound === 'bigint') return [bound - 1n, bound, bound + 1n]
  const at = Number(bound)
  const unit = shape.unit ?? Math.max(Math.abs(at) * 1e-9, 1e-9)
  if (typeof bound === 'number') return [at - unit, at, at + unit]
  const step = shape.unit ?? 1
  return [-step, 0, step].map((offset) => new Date(Math.floor(at / step) * step + offset))
}

function hasKeywords(target: Target, ...bounds: Bound[]): boolean {
  // Beyond 2^53, JSON Schema validators round both the bound and the value.
  return (
    isJsonType(target, 'integer', 'number') &&
    bounds.every((bound) => typeof bound === 'number' || Number.isSafeInteger(Number(bound)))
  )
}

type Test = (value: Bound) => boolean

/** A test of values against a bound, in the type's own order where it has one. */
function against({ shape }: Target, bound: Bound, holdsFor: (bound: Bound) => Test): Test {
  const { ordering } = shape
  if (ordering === undefined) return holdsFor(bound instanceof Date ? bound.getTime() : bound)
  const holds = holdsFor(0)
  return (value) => holds(ordering.compare(value as string, bound as string))
}

function comparison(
  name: string,
  opposite: string,
  keyword: string,
  holdsFor: (bound: Bound) => Test,
): Comparison {
  const behave = (target: Target, given: Bound): Behaviour<Bound> => {
    const bound = coerceBound(target, given)
    const test = against(target, bound, holdsFor)
    const isTime = bound instanceof Date || target.shape.ordering?.as === 'date'
    const { min, max, name: type } = target.shape
    if (min !== undefined && max !== undefined && !test(min) && !test(max)) {
      throw new BindError(`can never pass: no ${type} lies beyond ${bound}`)
    }
    const rule = (negated: boolean): Message =>
      say(`${negated ? opposite : name}${isTime ? '.date' : ''}`, {
        bound: show(target, bound),
      })
    return {
      test,
      rule,
      keywords: () => (hasKeywords(target, bound) ? { [keyword]: Number(bound) } : undefined),
      samples: () => around(target, bound),
      bounds: () => [{ [keyword.endsWith('inimum') ? 'min' : 'max']: show(target, bound) }],
    }
  }
  return builtIn(name, ['number', 'date'], ['bound: value'], behave)
}

/** Greater than the bound, or for a date later. */
export const valueGreaterThan: Comparison = comparison(
  'valueGreaterThan',
  'valueAtMost',
  'exclusiveMinimum',
  (bound) => (value) => value > bound,
)

/** Less than the bound, or for a date earlier. */
export const valueLessThan: Comparison = comparison(
  'valueLessThan',
  'valueAtLeast',
  'exclusiveMaximum',
  (bound) => (value) => value < bound,
)

/** The bound or more. */
export const valueAtLeast: Comparison = comparison(
  'valueAtLeast',
  'valueLessThan',
  'minimum',
  (bound) => (value) => value >= bound,
)

/** The bound or less. */
export const valueAtMost: Comparison = comparison(
  'valueAtMost',
  'valueGreaterThan',
  'maximum',
  (bound) => (value) => value <= bound,
)

/** From `min` to `max`, inclusive. */
export const valueBetween: <Min extends Bound, Max extends Bound>(
  min: Min,
  max: Max,
) => Checker<ComparedWith<Min> & ComparedWith<Max>> = builtIn(
  'valueBetween',
  ['number', 'date'],
  ['min: value', 'max: value'],
  (target: Target, from: Bound, to: Bound): Behaviour<Bound> => {
    const min = coerceBound(target, from)
    const max = coerceBound(target, to)
    const { ordering } = target.shape
    const isAtMost = (a: Bound, b: Bound): boolean =>
      ordering === undefined ? a <= b : ordering.compare(a as string, b as string) <= 0
    if (!isAtMost(min, max))
      throw new BindError(`has its min ${show(target, min)} above its max ${show(target, max)}; swap them`)
    return {
      test:
        ordering === undefined
          ? (value) => value >= min && value <= max
          : (value) => isAtMost(min, value) && isAtMost(value, max),
      rule(negated) {
        const key = negated ? 'not.valueBetween' : 'valueBetween'
        const vars = { min: show(target, min), max: show(target, max) }
        const isTime = min instanceof Date || ordering?.as === 'date'
        return isTime ? prefer(say(`${key}.date`, vars), say(key, vars)) : say(key, vars)
      },
      keywords: () =>
        hasKeywords(target, min, max) ? { minimum: Number(min), maximum: Number(max) } : undefined,
      bounds: () => [{ min: show(target, min), max: show(target, max) }],
      samples: () => [...around(target, min).slice(0, 2), ...around(target, max).slice(1)],
    }
  },
)
