import { BAD_ENCODING, Failure } from '../../i18n/failure.js'
import { isPlainObject } from '../../json/plain.js'
import { JsonSource } from '../../json/source.js'
import type { EncodedText } from '../../wire/encoded.js'
import { BARE, type Entry, toFile, Upload } from '../../wire/entry.js'
import type { Source } from '../declare/declaration.js'

/** One value, in any form that an {@link Entry} can have, with how it came. */
export interface Sent {
  readonly value: unknown
  readonly source: Source
  /** The parameter's key or alias. Until the parameter is known, it is the whole key. */
  readonly key: string
  /** The steps that followed that key, such as `[0][sku]` or `.city`. */
  readonly rest: string
  readonly encoded?: EncodedText | undefined
}

/** An object whose keys may repeat, such as a form that is the whole body. */
export class Members {
  readonly entries: readonly Entry[]

  constructor(entries: readonly Entry[]) {
    this.entries = entries
  }
}

/** Entries of one source, whose parameters are not known yet. */
export function sentFrom(entries: readonly Entry[], source: Source): Sent[] {
  return entries.map((entry) => ({
    value: entry[1],
    source,
    key: entry[0],
    rest: '',
    encoded: entry.encoded,
  }))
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

/** The items of a sent array, one at a time, so that a limit can stop them. */
export function* itemsOf(array: unknown): Generator<unknown> {
  if (Array.isArray(array)) return yield* array
  for (const [, item] of (array as JsonSource).members()) yield item
}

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

/** Whether a value is text, as a field or as a JSON string. */
export function isString(value: unknown): boolean {
  return typeof value === 'string' || (value instanceof JsonSource && value.kind === 'string')
}

/** Whether a value is JSON's null, or a record's null or undefined. */
export function isNull(value: unknown): boolean {
  return value === null || value === undefined || (value instanceof JsonSource && value.kind === 'null')
}

/** Whether a value is what a form sends for an input that was left alone. */
export function isBlank(value: unknown): boolean {
  return typeof value === 'string' ? value.trim() === '' : value instanceof Upload && value.untouched
}

/** Whether a sent value says nothing: it is blank, or it is a `null` that counts as no value. */
export function isVoid({ value, rest }: Sent): boolean {
  return rest === '' && (value === BARE || isBlank(value) || isNull(value))
}

/** Whether a key has more after it than `[]` or an index. */
export function isNamed({ rest }: Pick<Sent, 'rest'>): boolean {
  return rest !== '' && !/^(?:\[\d*\]|\.\d+)$/.test(rest)
}

/** Whether one plain value was also sent with members, as in `a=1&a[b]=2`. */
export function isMixed(all: readonly Sent[]): boolean {
  return all.length > 1 && all.some(isNamed) && !all.every(isNamed)
}
