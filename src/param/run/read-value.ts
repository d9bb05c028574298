import { BAD_ENCODING, Failure, failure, MISSING } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { mismatch } from '../../types/contract.js'
import { BARE, Upload } from '../../wire/entry.js'
import type { Declaration } from '../declare/declaration.js'

const NOT_A_FIELD = failure('type.field')
const MAY_BE_ROUNDED = failure('range.float')

/** The failure of `null` where it is neither a value nor passed over. */
export const NOT_NULL: Failure = failure('type.null')

/** The text that a value stands for, if it is text or has one spelling as text. */
export function textOf(value: unknown): string | Failure | undefined {
  const text =
    value instanceof JsonSource
      ? value.scalar()
      : /^(?:string|number|bigint|boolean)$/.test(typeof value)
        ? String(value)
        : undefined
  if (text === undefined) return value instanceof Failure ? value : undefined
  return text.isWellFormed() ? text : BAD_ENCODING
}

/** Whether a value is JSON's null, or a record's null or undefined. */
export function isNull(value: unknown): boolean {
  return value === null || value === undefined || (value instanceof JsonSource && value.kind === 'null')
}

function readJson(declaration: Declaration, json: JsonSource, limits: Limits): unknown {
  const { type } = declaration
  const text = textOf(json)
  if (text instanceof Failure) return text
  if (type.readJson !== undefined) return type.readJson(json, limits)
  return text === undefined ? mismatch(type.description) : readValue(declaration, text, limits)
}

/** A value that a program put in a record. A boolean is read as sent, so that `invert` applies. */
function readTyped(declaration: Declaration, value: unknown, limits: Limits): unknown {
  const { type } = declaration
  if (typeof value !== 'boolean' && type.is(value)) return value
  if (typeof value === 'number' && Number.isInteger(value) && !Number.isSafeInteger(value))
    return MAY_BE_ROUNDED
  if (typeof value === 'boolean' || typeof value === 'bigint' || Number.isFinite(value)) {
    return readJson(declaration, new JsonSource(String(value)), limits)
  }
  const isInstant = value instanceof Date && type.kind === 'date' && !Number.isNaN(value.getTime())
  return isInstant ? type.read(value.toISOString(), limits) : mismatch(type.description)
}

/** One value, in any form that an entry can have, as the declared type; or its failure, or `MISSING`. */
export function readValue(declaration: Declaration, value: unknown, limits: Limits): unknown {
  const { type } = declaration
  if (typeof value === 'string')
    return value === '' && declaration.emptyAsMissing ? MISSING : type.read(value, limits)
  if (value === BARE) return readValue(declaration, type.bare ?? '', limits)
  if (value instanceof Failure) return value
  if (isNull(value)) return MISSING
  if (value instanceof JsonSource) return readJson(declaration, value, limits)
  if (!(value instanceof Upload)) return readTyped(declaration, value, limits)
  if (value.untouched) return MISSING
  return type.readUpload === undefined ? NOT_A_FIELD : type.readUpload(value, limits)
}

/** As {@link readValue}, where `null` may be a value or an error. An empty value of a query or form is `null` too. */
export function readNullable(
  declaration: Declaration,
  value: unknown,
  limits: Limits,
  nullable: boolean,
  refusesNull: boolean,
): unknown {
  if (!nullable && !refusesNull) return readValue(declaration, value, limits)
  if (value !== undefined && isNull(value)) return nullable ? null : NOT_NULL
  const isEmpty = value === '' || (value === BARE && declaration.type.bare === undefined)
  const result = nullable && isEmpty ? null : readValue(declaration, value, limits)
  return nullable && result === MISSING && typeof value === 'string' ? null : result
}
