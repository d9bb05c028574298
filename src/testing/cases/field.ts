import { Buffer } from 'node:buffer'
import { identity } from '../../checkers/core/identity.js'
import { CONCEALED } from '../../checkers/core/wording.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { type Declaration, isOfType } from '../../param/declare/declaration.js'
import { toPairs } from '../../param/describe/to-query.js'
import { Upload } from '../../wire/entry.js'
import { clip } from '../client/transcript.js'

/** A key with the text or file sent for it. */
export type Field = readonly [key: string, value: string | Upload]

/** A file with this content, which can be read without waiting. */
export function uploadOf(content: string): Upload {
  return new Upload(new File([content], 'sample.txt', { type: 'text/plain' }), Buffer.from(content))
}

/** The fields that stand for a value; nothing if it is outside the type or has no spelling. */
export function fieldsOf(declaration: Declaration, value: unknown): Field[] | undefined {
  const { key, type, list } = declaration
  if (!isOfType(declaration, value)) return undefined
  if (type.upload) {
    const items = list === undefined ? [value] : (value as unknown[])
    return items.map((item) => [key, item instanceof File ? new Upload(item) : uploadOf(type.format(item))])
  }
  if (type.pairs !== undefined && list === undefined) {
    // One text fits every source, while keys with brackets fit only a query or a form.
    const text = type.format(value)
    if (identity(type.read(text, DEFAULT_LIMITS)) === identity(value)) return [[key, text]]
  }
  try {
    return toPairs(declaration, value)
  } catch {
    return undefined
  }
}

/** The same fields under another key, such as an alias. */
export function rekey(fields: readonly Field[], from: string, to: string): Field[] {
  return fields.map(([key, value]) => [to + key.slice(from.length), value])
}

/** Text that is the same for fields that look the same. */
export function fingerprint(fields: readonly Field[]): string {
  const describe = ({ file, bytes }: Upload): unknown[] => [
    file.name,
    file.type,
    file.size,
    bytes?.toString(),
  ]
  return JSON.stringify(
    fields.map(([key, value]) => [key, typeof value === 'string' ? value : describe(value)]),
  )
}

/** Fields as `set.parse` and the client take them. */
export function toInput(fields: readonly Field[]): [string, string | File][] {
  return fields.map(([key, value]) => [key, typeof value === 'string' ? value : value.file])
}

/** What is sent, in a few words. */
export function showFields(fields: readonly Field[], secret: boolean): string {
  if (fields.length === 0) return 'no value'
  if (secret) return CONCEALED
  const shown = fields
    .slice(0, 3)
    .map(([, value]) =>
      typeof value === 'string'
        ? `"${clip(value.replace(/\p{Cc}/gu, encodeURIComponent), 40)}"`
        : `the file "${clip(value.file.name, 40)}" of ${value.file.size} bytes`,
    )
  return shown.join(', ') + (fields.length > 3 ? `… (${fields.length} values)` : '')
}
