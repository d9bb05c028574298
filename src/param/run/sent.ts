import { BAD_ENCODING } from '../../i18n/failure.js'
import { isPlainObject } from '../../json/plain.js'
import { JsonSource } from '../../json/source.js'
import { type Entry, toFile, Upload } from '../../wire/entry.js'
import type { Source } from '../declare/declaration.js'

/** One value with how it came. */
export interface Sent {
  readonly value: unknown
  readonly source: Source
  /** The parameter's key or alias. */
  readonly key: string
  /** The steps that followed that key, such as `[0][sku]` or `.city`. */
  readonly rest: string
}

/** A parameter's value before its checkers, or a failure, with the sent value that gave it. */
export interface ReadResult {
  readonly value: unknown
  readonly sent: Sent | undefined
}

/** The members of an object, where they are not in one: the fields of a form that is the whole body. */
export class Members {
  readonly entries: readonly Entry[]

  constructor(entries: readonly Entry[]) {
    this.entries = entries
  }
}

/** A value that a program passed to `parse`, as the wire would give it. */
export function fromRecord(value: unknown): unknown {
  if (value instanceof Blob) return new Upload(toFile(value))
  if (typeof value === 'string') return value.isWellFormed() ? value : BAD_ENCODING
  if (!Array.isArray(value)) return value
  const isBad = (item: unknown): boolean => typeof item === 'string' && !item.isWellFormed()
  if (value.flat(8).some(isBad)) return BAD_ENCODING
  return value.some((item) => item instanceof Blob) ? value.map(fromRecord) : value
}

/** The members of a sent object, whatever its form; nothing for any other value. */
export function membersOf(value: unknown): Iterable<Entry> | undefined {
  if (value instanceof JsonSource) return value.kind === 'object' ? value.members() : undefined
  if (value instanceof Members) return value.entries
  return isPlainObject(value)
    ? Object.entries(value).map(([key, item]) => [key, fromRecord(item)])
    : undefined
}

/** Whether a sent value is an array, of JSON or of a record. */
export function isArray(value: unknown): boolean {
  return Array.isArray(value) || (value instanceof JsonSource && value.kind === 'array')
}

/** The items of a sent array, one at a time, so that reading can stop at a limit. */
export function* itemsOf(array: unknown): Generator<unknown> {
  if (Array.isArray(array)) return yield* array
  for (const [, item] of (array as JsonSource).members()) yield item
}

/** Whether a value is what a form sends for an input that was left alone. */
export function isBlank(value: unknown): boolean {
  return typeof value === 'string' ? value.trim() === '' : value instanceof Upload && value.untouched
}
