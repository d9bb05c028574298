import { type Message, say } from '../../i18n/message.js'
import { BindError } from '../core/bind-error.js'
import { builtIn, type Checker } from '../core/checker.js'
import type { Behaviour } from '../core/contract.js'
import { coerce, isJsonType, show, type Target } from '../core/target.js'

/** A value that has an order. */
export type Ordered = number | bigint | Date

/** A bound: a value, or text as a client would send it, such as `'1h'` or `'2024-01-01'`. */
export type Bound = Ordered | string

/** The values that a bound can be compared with. */
export type ComparedWith<B> = B extends Date ? Date : B extends string ? Ordered : number | bigint

type Comparison = <B extends Bound>(bound: B) => Checker<ComparedWith<B>>

function coerceBound(target: Target, given: Bound): Ordered {
  const bound = coerce(target, given)
  const isOrdered = typeof bound === 'bigint' || bound instanceof Date || Number.isFinite(bound)
  if (!isOrdered)
    throw new BindError(`needs a finite number, a bigint or a Date as its bound, not "${given}"`)
  return bound as Ordered
}

/** A bound with the nearest values of the type on either side. */
export function around({ shape }: Target, bound: Ordered): Ordered[] {
  if (typeof bound === 'bigint') return [bound - 1n, bound, bound + 1n]
  const at = Number(bound)
  const unit = shape.unit ?? Math.max(Math.abs(at) * 1e-9, 1e-9)
  if (typeof bound === 'number') return [at - unit, at, at + unit]
  const step = shape.unit ?? 1
  return [-step, 0, step].map((offset) => new Date(Math.floor(at / step) * step + offset))
}

function hasKeywords(target: Target, ...bounds: Ordered[]): boolean {
  // Beyond 2^53, JSON Schema validators round both the bound and the value.
  return (
    isJsonType(target, 'integer', 'number') &&
    bounds.every((bound) => typeof bound === 'number' || Number.isSafeInteger(Number(bound)))
  )
}

function comparison(
  name: string,
  opposite: string,
  keyword: string,
  holdsFor: (bound: Ordered) => (value: Ordered) => boolean,
): Comparison {
  const behave = (target: Target, given: Bound): Behaviour<Ordered> => {
    const bound = coerceBound(target, given)
    const test = holdsFor(bound instanceof Date ? bound.getTime() : bound)
    const { min, max, name: type } = target.shape
    if (min !== undefined && max !== undefined && !test(min) && !test(max)) {
      throw new BindError(`can never pass: no ${type} lies beyond ${bound}`)
    }
    const rule = (negated: boolean): Message =>
      say(`${negated ? opposite : name}${bound instanceof Date ? '.date' : ''}`, {
        bound: show(target, bound),
      })
    return {
      test,
      rule,
      keywords: () => (hasKeywords(target, bound) ? { [keyword]: Number(bound) } : undefined),
      samples: () => around(target, bound),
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
  (target: Target, from: Bound, to: Bound): Behaviour<Ordered> => {
    const min = coerceBound(target, from)
    const max = coerceBound(target, to)
    if (min > max)
      throw new BindError(`has its min ${show(target, min)} above its max ${show(target, max)}; swap them`)
    return {
      test: (value) => value >= min && value <= max,
      rule: (negated) =>
        say(negated ? 'not.valueBetween' : 'valueBetween', {
          min: show(target, min),
          max: show(target, max),
        }),
      keywords: () =>
        hasKeywords(target, min, max) ? { minimum: Number(min), maximum: Number(max) } : undefined,
      samples: () => [...around(target, min).slice(0, 2), ...around(target, max).slice(1)],
    }
  },
)
