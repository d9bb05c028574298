import { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { findZone } from '../../time/zone.js'
import type { TypeDefinition } from '../../types/contract.js'
import type { DatetimeOptions } from '../../types/time/time.js'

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

/** An instant as a `datetime-local` input holds it, in the type's zone. An hour that comes twice keeps its offset. */
export function toWallTime(text: string, { name, options }: TypeDefinition<unknown>): string {
  const { zone: zoneName }: DatetimeOptions = (name === 'datetime' && options) || {}
  const zone = zoneName === undefined ? undefined : findZone(zoneName)
  const instant = Date.parse(text)
  if (zone === undefined || Number.isNaN(instant)) return text
  const wall = zone.wallTime(instant)
  return zone.instants(wall).length === 1
    ? new Date(wall).toISOString().replace(/(?:(?::00)?\.000)?Z$/, '')
    : text
}
