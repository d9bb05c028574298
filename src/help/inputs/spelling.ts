import { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import type { TypeDefinition } from '../../types/contract.js'

const DATE = String.raw`(?!0000)\d{4}-\d\d-\d\d`
const TIME = String.raw`\d\d:\d\d(?::\d\d(?:\.\d{1,3})?)?`

/** The spelling that each kind of input can hold. A browser shows any other as an empty input. */
const SPELLINGS: Readonly<Record<string, RegExp>> = {
  number: /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i,
  date: new RegExp(`^${DATE}$`),
  'datetime-local': new RegExp(`^${DATE}[T ]${TIME}$`),
  time: new RegExp(`^${TIME}$`),
  month: /^(?!0000)\d{4}-\d\d$/,
  week: /^(?!0000)\d{4}-W\d\d$/,
}

/** Whether a kind of input can hold a text. */
export function holds(input: string, type: TypeDefinition<unknown>, text: string): boolean {
  const spelling = SPELLINGS[input]
  if (spelling === undefined || text === '') return true
  if (!spelling.test(text)) return false
  return input === 'number'
    ? Number.isFinite(Number(text))
    : !(type.read(text, DEFAULT_LIMITS) instanceof Failure)
}
