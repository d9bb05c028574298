import { Failure } from '../../i18n/failure.js'
import { isPlainObject } from '../../json/plain.js'
import type { Ordering, TypeDefinition } from '../../types/contract.js'
import { BindError } from './bind-error.js'

/** The family of a value, which decides the checkers that fit it. Every checker fits `unknown`. */
export type Kind = TypeDefinition<unknown>['kind']

/** What a checker may know of a value's type. Every parameter type has this form. */
export interface Shape {
  readonly name: string
  readonly kind: Kind
  readonly schema?: Readonly<Record<string, unknown>>
  readonly min?: number | bigint
  readonly max?: number | bigint
  readonly unit?: number
  readonly item?: Shape
  /** Whether the items of a list, or the values of a record, may be `null`. */
  readonly hasNulls?: boolean
  /** Set where values are canonical text with an order of its own, as for `decimal` and `month`. */
  readonly ordering?: Ordering
  canonical?(declared: unknown): unknown
  format?(value: unknown): string
  read?(text: string, limits: { jsonDepth: number }): unknown
  is?(value: unknown): boolean
}

/** The value that a checker is bound to. */
export interface Target {
  readonly key: string
  readonly secret: boolean
  /** Whether its text is read by the caller's locale. */
  readonly localized?: boolean | undefined
  readonly shape: Shape
}

/** A value that the app's own code made. */
export const UNKNOWN: Shape = { name: 'unknown', kind: 'unknown' }

/** Text that is part of a value, such as a file's name. */
export const TEXT: Shape = { name: 'string', kind: 'text', schema: { type: 'string' } }

/** A length, size or count. */
export const COUNT: Shape = {
  name: 'count',
  kind: 'number',
  schema: { type: 'integer' },
  min: 0,
  max: Number.MAX_SAFE_INTEGER,
  unit: 1,
  is: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
}

/** The family of a value whose type was not known in advance. */
export function kindOf(value: unknown): Kind {
  if (typeof value === 'string') return 'text'
  if (typeof value === 'number' || typeof value === 'bigint') return 'number'
  if (typeof value === 'boolean') return 'bool'
  if (Array.isArray(value)) return 'list'
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'other' : 'date'
  if (value instanceof Uint8Array) return 'bytes'
  if (value instanceof Map || isPlainObject(value)) return 'map'
  return value instanceof File ? 'file' : 'other'
}

/** The shape of a list of these items. */
export function listOf(item: Shape): Shape {
  return { name: `list of ${item.name}`, kind: 'list', item }
}

/** Another value of the same parameter, such as an item or a length. */
export function reshape(target: Target, shape: Shape): Target {
  return { key: target.key, secret: target.secret, localized: target.localized, shape }
}

/** A value as a client would send it. */
export function show({ shape }: Target, value: unknown): string {
  const fits =
    shape.format !== undefined && (shape.is?.(value) || (shape.kind === 'date' && value instanceof Date))
  const text = fits ? shape.format?.(value) : value instanceof Date ? value.toISOString() : String(value)
  return text || '""'
}

/** A declared value in the target's own type: text such as `'1h'` is read as a client's would be. */
export function coerce({ shape, secret }: Target, value: unknown): unknown {
  const canonical = shape.canonical?.(value)
  if (canonical !== undefined) return canonical
  let own = value
  if (typeof value === 'string' && shape.kind !== 'text' && shape.kind !== 'unknown') {
    own = shape.read?.(value, { jsonDepth: Infinity }) ?? value
  } else if (typeof shape.min === 'bigint' && Number.isSafeInteger(value)) own = BigInt(value as number)
  else if (typeof value === 'bigint' && shape.kind === 'number' && typeof shape.min !== 'bigint') {
    own = Number.isSafeInteger(Number(value)) ? Number(value) : value
  }
  const fits =
    own instanceof Date
      ? (shape.kind === 'date' || shape.kind === 'unknown') && !Number.isNaN(own.getTime())
      : !(own instanceof Failure) &&
        (shape.kind === 'unknown' || (shape.is?.(own) ?? (shape.kind === 'text' && typeof own === 'string')))
  if (fits && !Number.isNaN(own)) return own instanceof Date ? new Date(own) : own
  const shown = secret ? 'a value' : typeof value === 'string' ? `"${value}"` : String(value)
  const range = shape.max === undefined ? '' : ` (whole numbers from ${shape.min} to ${shape.max})`
  throw new BindError(`has ${shown}, which is outside the type ${shape.name}${range}`)
}

/** Whether JSON Schema sees the target as a plain JSON value of one of these types. */
export function isJsonType({ shape }: Target, ...types: string[]): boolean {
  // A custom type's schema describes its text, while its checkers see the parsed value.
  return (
    shape.kind !== 'unknown' &&
    types.includes(shape.schema?.type as string) &&
    shape.schema?.format !== 'binary'
  )
}
