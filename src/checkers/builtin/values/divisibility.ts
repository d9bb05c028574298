import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import { coerce, isJsonType, show, type Target } from '../../core/target.js'
import { worded } from '../../core/wording.js'
import { type Amount, around } from './compare.js'

/** A number as the decimal that it prints as: digits times a power of ten. */
function toDecimal(value: Amount): [digits: bigint, exponent: number] {
  const [mantissa = '', exponent = 0] = String(value).split('e')
  const [whole, fraction = ''] = mantissa.split('.')
  return [BigInt(whole + fraction), Number(exponent) - fraction.length]
}

function isFiniteAmount(value: Amount): boolean {
  return typeof value === 'bigint' || Number.isFinite(Number(value))
}

/** Division in decimal, since in binary 0.07 is no multiple of 0.01. */
function isMultiple(value: Amount, step: Amount): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step))
    return (value as number) % (step as number) === 0
  if (Number(step) === 0 || ![value, step].every(isFiniteAmount)) return false
  const [digits, exponent] = toDecimal(value)
  const [stepDigits, stepExponent] = toDecimal(step)
  const shift = 10n ** BigInt(Math.abs(exponent - stepExponent))
  return (exponent > stepExponent ? (digits * shift) % stepDigits : digits % (stepDigits * shift)) === 0n
}

function coerceAmount(target: Target, given: Amount | string): Amount {
  const amount = coerce(target, given) as Amount
  const isAmount = ['number', 'bigint'].includes(typeof amount) || target.shape.ordering !== undefined
  demand(isAmount && isFiniteAmount(amount) && Number(amount) > 0, `needs a number above 0, not ${given}`)
  return amount
}

/** Whole multiples of an amount, as exact as its decimal spelling. */
function times({ shape }: Target, amount: Amount, ...factors: number[]): Amount[] {
  const [digits, exponent] = toDecimal(amount)
  return factors.map((factor) => {
    if (typeof amount === 'bigint') return amount * BigInt(factor)
    const literal = `${digits * BigInt(factor)}e${exponent}`
    return typeof amount === 'number' ? Number(literal) : ((shape.canonical?.(literal) ?? amount) as Amount)
  })
}

function justAbove(target: Target, value: Amount, step: Amount): Amount {
  if (typeof value !== 'number') return around(target, value)[2] as Amount
  return value + (target.shape.unit ?? Number(step) / 2)
}

/** A whole multiple of the step. Decimal steps such as 0.01 are exact. */
export const valueIsMultipleOf: (step: number | bigint | string) => Checker<Amount> = builtIn(
  'valueIsMultipleOf',
  ['number'],
  ['step: value'],
  (target, given) => {
    const step = coerceAmount(target, given)
    return {
      test: (value) => isMultiple(value, step),
      rule: worded('valueIsMultipleOf', () => ({ value: show(target, step) })),
      // Validators divide in binary, which is right only for small whole numbers.
      keywords: () =>
        isJsonType(target, 'integer') && typeof step === 'number' ? { multipleOf: step } : undefined,
      loose: Number(target.shape.max) > 2 ** 32,
      samples(like) {
        const near = Math.floor(Number(like) / Number(step)) || 0
        const multiples = times(target, step, 1, ...(Number.isFinite(near) ? [near, near + 1] : []))
        return [...multiples, ...multiples.map((multiple) => justAbove(target, multiple, step))]
      },
    }
  },
)

/** Divides this number without remainder. */
export const valueDivides: (dividend: number | bigint | string) => Checker<Amount> = builtIn(
  'valueDivides',
  ['number'],
  ['dividend: value'],
  (target, given) => {
    // The dividend may well be larger than the type holds.
    const isWide =
      typeof given !== 'string' && !target.shape.is?.(given) && target.shape.ordering === undefined
    const dividend = coerceAmount(
      isWide ? { ...target, shape: { name: 'number', kind: 'unknown' } } : target,
      given,
    )
    return {
      test: (value) => isMultiple(dividend, value),
      rule: worded('valueDivides', () => ({ value: show(target, dividend) })),
      samples: (like) =>
        [1, 2, 3, 7, 11, 13]
          .map(
            (small) =>
              (typeof like === 'bigint'
                ? BigInt(small)
                : (target.shape.canonical?.(small) ?? small)) as Amount,
          )
          .concat(dividend, justAbove(target, dividend, dividend)),
    }
  },
)
