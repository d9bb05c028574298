import { type Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { isAlteredAsNumber, POWERS_OF_TEN } from '../../json/source.js'
import { mismatch, optionsFault, ParamType, trimmed } from '../contract.js'
import { DECIMAL_MARK, literalReader } from './literal.js'

/** Options of `param.types.float`. */
export interface FloatOptions {
  /** The decimal mark that clients send. The other mark is then `ambiguous`. Default `'.'`. */
  decimal?: '.' | ','
}

const UNREPRESENTABLE = failure('range.float')

function toNumber(literal: string): number | Failure {
  return isAlteredAsNumber(literal) ? UNREPRESENTABLE : Number(literal)
}

/** A finite number. */
export function float(options: FloatOptions = {}): ParamType<number> {
  const mark = options.decimal ?? '.'
  const markCode = String(mark).charCodeAt(0)
  const description = say(mark === '.' ? 'types.float' : 'types.floatComma')
  const notNumber = mismatch(description)
  const readLiteral = literalReader(mark, notNumber)

  const readAnySpelling = trimmed((text) => {
    const literal = readLiteral(text)
    return typeof literal === 'string' ? toNumber(literal) : literal
  })

  const read: typeof readAnySpelling = (text, limits) => {
    // Up to 15 plain digits, the usual case, are exact as a number.
    if (text.length === 0 || text.length > 15) return readAnySpelling(text, limits)
    let digits = 0
    let point = -1
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code >= 48 && code <= 57) digits = digits * 10 + (code - 48)
      else if (code === markCode && point === -1 && at > 0) point = at
      else return readAnySpelling(text, limits)
    }
    return point === -1 ? digits : digits / (POWERS_OF_TEN[text.length - 1 - point] as number)
  }

  return new ParamType<number>({
    name: 'float',
    kind: 'number',
    description,
    schema: { type: mark === '.' ? 'number' : 'string' },
    samples: { valid: ['1', `0${mark}5`], invalid: ['x', '1e999'] },
    options,
    fault: optionsFault(options, { decimal: DECIMAL_MARK }),
    ...(mark === '.' && { input: { type: 'number', step: 'any' } }),
    read,
    readsJsonValues: true,
    readJson(json, limits) {
      if (json.kind === 'number') return toNumber(json.text)
      return json.kind === 'string' ? read(json.scalar() as string, limits) : notNumber
    },
    format: (value) => (Object.is(value, -0) ? '-0' : String(value).replace('.', mark)),
    is: Number.isFinite,
  })
}
