import { type Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { mismatch, ParamType, trimmed } from '../contract.js'
import { plainNumber, splitLiteral } from './literal.js'

/** A comma anywhere, or dots that could group thousands: 1,5 and 1.000 each have two readings. */
const SEPARATED = /^[+-]?(?:[\d.]*\d,\d[\d,.]*|[1-9]\d{0,2}(?:\.\d{3})+)$/
const SEPARATORS = failure('ambiguous.integer')
const MAX_DIGITS = 20

/** Writes a JSON number such as 1e3 or 12.000 without exponent or fraction, if it is whole. */
function wholeLiteral(literal: string): string | undefined {
  const digits = splitLiteral(literal, MAX_DIGITS)
  if (digits === undefined) {
    // Too many digits before the point are out of range; too many after it are not whole.
    return Math.abs(Number(literal)) >= 10 ** MAX_DIGITS ? '9'.repeat(MAX_DIGITS + 1) : undefined
  }
  return digits.fraction === '' ? `${digits.negative ? '-' : ''}${digits.whole || '0'}` : undefined
}

function integerType<T extends number | bigint>(name: string, min: T, max: T, format?: string): ParamType<T> {
  const isBig = typeof min === 'bigint'
  const bounds = { min: String(min), max: String(max) }
  const isWide = !isBig && max === Number.MAX_SAFE_INTEGER
  const description = isWide ? say(`types.${name}`) : say('types.integer', bounds)
  const notInteger = mismatch(description)
  const past = (beyond: 'min' | 'max'): Failure =>
    mismatch(say('types.integer', { ...bounds, beyond }), 'range')
  const [tooLow, tooHigh] = [past('min'), past('max')]

  const readAnySpelling = trimmed((raw): T | Failure => {
    const text = plainNumber(raw)
    if (SEPARATED.test(text)) return SEPARATORS
    const match = /^([+-]?)(\d+)(?:\.0*)?$/.exec(text)
    if (match === null) return notInteger
    const digits = (match[2] as string).replace(/^0+/, '')
    if (digits.length > MAX_DIGITS) return match[1] === '-' ? tooLow : tooHigh
    const value = match[1] === '-' ? -BigInt(digits) : BigInt(digits)
    if (value < min || value > max) return value < min ? tooLow : tooHigh
    return (isBig ? value : Number(value)) as T
  })

  const read: typeof readAnySpelling = (text, limits) => {
    // Up to 15 plain digits, the usual case, are exact as a number.
    if (text.length === 0 || text.length > 15) return readAnySpelling(text, limits)
    let value = 0
    for (let at = 0; at < text.length; at++) {
      const digit = text.charCodeAt(at) - 48
      if (digit < 0 || digit > 9) return readAnySpelling(text, limits)
      value = value * 10 + digit
    }
    if (isBig) return BigInt(value) as T
    return value > max ? tooHigh : (value as T)
  }

  return new ParamType<T>({
    name,
    kind: 'number',
    description,
    schema: {
      type: 'integer',
      ...(format && { format }),
      ...(Number.isSafeInteger(Number(min)) && { minimum: Number(min) }),
      ...(!isBig && { maximum: max }),
    },
    samples: {
      valid: ['1', bounds.min, bounds.max],
      invalid: ['x', '1.5', String(BigInt(min) - 1n), String(BigInt(max) + 1n)],
    },
    min,
    max,
    unit: 1,
    // A number input works in floating point, which would round a 64-bit value.
    input: {
      ...(isBig ? { type: 'text' } : { type: 'number', step: '1' }),
      ...(min >= 0 && { inputmode: 'numeric' }),
    },
    read,
    readsJsonValues: true,
    readJson(json, limits) {
      const text = json.kind === 'number' ? wholeLiteral(json.text) : json.scalar()
      return text === undefined ? notInteger : read(text, limits)
    },
    format: String,
    is: (value) =>
      (isBig ? typeof value === 'bigint' : Number.isInteger(value)) &&
      (value as T) >= min &&
      (value as T) <= max,
  })
}

/** Every integer type, by name. */
export const integerTypes = {
  int: integerType<number>('int', Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  uint: integerType<number>('uint', 0, Number.MAX_SAFE_INTEGER),
  int8: integerType<number>('int8', -128, 127),
  int16: integerType<number>('int16', -32_768, 32_767),
  int32: integerType<number>('int32', -(2 ** 31), 2 ** 31 - 1, 'int32'),
  int64: integerType<bigint>('int64', -(2n ** 63n), 2n ** 63n - 1n, 'int64'),
  uint8: integerType<number>('uint8', 0, 255),
  uint16: integerType<number>('uint16', 0, 65_535),
  uint32: integerType<number>('uint32', 0, 2 ** 32 - 1),
  uint64: integerType<bigint>('uint64', 0n, 2n ** 64n - 1n),
} as const
