import { Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { mismatch, type Ordering, optionsFault, ParamType, trimmed } from '../contract.js'
import { DECIMAL_MARK, type Digits, literalReader, splitLiteral } from './literal.js'

/** An exact number as canonical text, such as `'19.99'`. */
export type DecimalText = `${number}`

/** Options of `param.types.decimal`. */
export interface DecimalOptions {
  /** The number of decimal places. A value with fewer is padded with zeros, and one with more is refused. */
  scale?: number
  /** The decimal mark that clients send. The other mark is then `ambiguous`. Default `'.'`. */
  decimal?: '.' | ','
}

/** On each side of the mark. Without a bound, `1e999999999` would be written out. */
const MAX_DIGITS = 100
const TOO_MANY_DIGITS = failure('range.decimalDigits', { max: MAX_DIGITS })
const CANONICAL = /^(?!-[0.]*$)-?(?:0|[1-9]\d{0,99})(?:\.(\d{1,100}))?$/

function join({ negative, whole, fraction }: Digits, scale: number): DecimalText {
  const places = fraction.padEnd(scale, '0')
  return `${negative ? '-' : ''}${whole || '0'}${places && '.'}${places}` as DecimalText
}

function stepOf(scale: number): string {
  return scale === 0 ? '1' : `0.${'1'.padStart(scale, '0')}`
}

function compareUnsigned(a: string, b: string): number {
  const [aWhole = '', aFraction = ''] = a.split('.')
  const [bWhole = '', bFraction = ''] = b.split('.')
  if (aWhole.length !== bWhole.length) return aWhole.length - bWhole.length
  const first = aWhole + aFraction.padEnd(bFraction.length, '0')
  const second = bWhole + bFraction.padEnd(aFraction.length, '0')
  return first < second ? -1 : Number(first > second)
}

const BY_AMOUNT: Ordering = {
  as: 'number',
  compare(a, b) {
    if ((a[0] === '-') !== (b[0] === '-')) return a[0] === '-' ? -1 : 1
    return a[0] === '-' ? compareUnsigned(b, a) : compareUnsigned(a, b)
  },
  next(value, direction) {
    const [whole, fraction = ''] = value.split('.')
    const moved = BigInt(whole + fraction) + BigInt(direction)
    const digits = splitLiteral(`${moved}e-${fraction.length}`, MAX_DIGITS)
    return digits && join(digits, 0)
  },
}

/** An exact number, such as a price. Its value is text, since a `number` cannot hold 0.1 exactly. */
export function decimal(options: DecimalOptions = {}): ParamType<DecimalText> {
  const isScale = (value: unknown): value is number =>
    Number.isInteger(value) && (value as number) >= 0 && (value as number) <= MAX_DIGITS
  const scale = isScale(options.scale) ? options.scale : undefined
  const mark = options.decimal === ',' ? ',' : '.'
  const example = scale === 0 ? '19' : `19${mark}${'99'.slice(0, scale)}`
  const description =
    scale === undefined
      ? say('types.decimal', { example })
      : say('types.decimalWithScale', { example, count: scale })
  const notDecimal = mismatch(description)
  const tooFine = mismatch(description, 'range')
  const readLiteral = literalReader(mark, notDecimal)

  const fromLiteral = (literal: string | Failure): DecimalText | Failure => {
    if (literal instanceof Failure) return literal
    const digits = splitLiteral(literal, MAX_DIGITS)
    if (digits === undefined) return TOO_MANY_DIGITS
    return digits.fraction.length > (scale ?? MAX_DIGITS) ? tooFine : join(digits, scale ?? 0)
  }
  const is = (value: unknown): value is DecimalText => {
    const match = typeof value === 'string' ? CANONICAL.exec(value) : null
    if (match === null) return false
    const fraction = match[1] ?? ''
    return scale === undefined ? !fraction.endsWith('0') : fraction.length === scale
  }
  const readAnySpelling = trimmed((text) => fromLiteral(readLiteral(text)))

  return new ParamType<DecimalText>({
    name: 'decimal',
    kind: 'text',
    description,
    schema: { type: 'string' },
    samples: {
      valid: [example, '0', '-1'],
      invalid: ['x', '1e999', ...(scale === undefined ? [] : [`0${mark}${'0'.repeat(scale)}1`])],
    },
    options,
    fault: optionsFault(options, {
      scale: [isScale, `a whole number from 0 to ${MAX_DIGITS}`],
      decimal: DECIMAL_MARK,
    }),
    ordering: BY_AMOUNT,
    // A number input always sends a point.
    ...(mark === '.' && { input: { type: 'number', step: scale === undefined ? 'any' : stepOf(scale) } }),
    read: (text, limits) => (mark === '.' && is(text) ? text : readAnySpelling(text, limits)),
    readJson(json, limits) {
      if (json.kind === 'number') return fromLiteral(json.text)
      return json.kind === 'string' ? readAnySpelling(json.scalar() as string, limits) : notDecimal
    },
    canonical(declared) {
      if (!['string', 'number', 'bigint'].includes(typeof declared)) return undefined
      // A program writes a point, whichever mark its clients send.
      const value = fromLiteral(readLiteral(String(declared).replace('.', mark)))
      return value instanceof Failure ? undefined : value
    },
    format: (value) => value.replace('.', mark),
    is,
  })
}
