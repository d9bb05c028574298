import { identity } from '../../checkers/core/identity.js'
import { UsageError } from '../../errors/usage-error.js'
import { type Declaration, isOfType, type Member } from '../declare/declaration.js'

/** A key with one text for it. */
export type Pair = [key: string, text: string]

function refuse(key: string, cause: string): never {
  throw new UsageError('FST_PARAM_BAD_VALUE', `Parameter "${key}" cannot be written as a query: ${cause}`)
}

function pairsOf({ key, type, list }: Declaration, value: unknown): Pair[] {
  if (list === undefined && type.pairs !== undefined) {
    return Array.from(value as Map<string, unknown>, ([name, item]) => [`${key}[${name}]`, String(item)])
  }
  const texts = (list === undefined ? [value] : (value as unknown[])).map((item) => type.format(item))
  if (list?.separator === undefined || texts.length === 0) return texts.map((text) => [key, text])
  const joined = texts.join(list.separator)
  if (joined.split(list.separator).length !== texts.length)
    refuse(key, `an item holds the separator "${list.separator}"`)
  return [[key, joined]]
}

/** The pairs that are read back as this value of the declared type. Throws where there are none. */
export function toPairs(declaration: Declaration, value: unknown): Pair[] {
  const { key, type, list, presence, emptyAsMissing } = declaration
  if (type.upload) refuse(key, 'it is a file')
  if (!isOfType(declaration, value))
    refuse(key, `the value is not ${list ? 'a list' : 'one'} of the type ${type.name}`)
  const pairs = pairsOf(declaration, value)
  if (pairs.some((pair) => !pair.join('=').isWellFormed())) refuse(key, 'the text has a lone surrogate')
  const keepsEmpty = type.pairs !== undefined || (type.name === 'string' && !emptyAsMissing)
  const isEmpty = pairs.length === 0 || (!keepsEmpty && pairs.some(([, text]) => text === ''))
  if (!isEmpty) return pairs
  const isHarmless =
    pairs.length <= 1 && (presence === 'optional' || identity(declaration.default) === identity(value))
  return isHarmless ? [] : refuse(key, 'an empty value would be read as missing')
}

/** The pairs for values given by name. Absent ones are left out. */
export function valuesToPairs(members: readonly Member[], values: Readonly<Record<string, unknown>>): Pair[] {
  const stranger = Object.keys(values).find((name) => !members.some((member) => member.name === name))
  if (stranger !== undefined) refuse(stranger, 'the set has no such name')
  return members.flatMap(({ name, declaration }) =>
    Object.hasOwn(values, name) && values[name] !== undefined ? toPairs(declaration, values[name]) : [],
  )
}
