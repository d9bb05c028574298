import { Buffer } from 'node:buffer'
import { randomUUID } from 'node:crypto'
import { isPlainObject } from '../../json/plain.js'
import { nestedKey } from '../../param/intake/key-path.js'
import { toFile } from '../../wire/entry.js'

/** One value of a field. A `Date` is sent in ISO form, `null` as an empty value, and `undefined` is left out. */
export type FieldValue =
  | string
  | number
  | bigint
  | boolean
  | Date
  | URL
  | Blob
  | null
  | undefined
  | readonly FieldValue[]
  | ReadonlyMap<string, FieldValue>
  | { readonly [key: string]: FieldValue }

/** Fields by key, which may be nested; or pairs; or text that is already urlencoded. */
export type Fields = string | Iterable<readonly [string, FieldValue]> | Readonly<Record<string, FieldValue>>

/** One field of a query or form; a bare string is urlencoded text, which is sent as it is. */
export type Part = string | readonly [key: string, value: string | File]

const hasMembers = (value: unknown): boolean => isPlainObject(value) || value instanceof Map

function listParts(key: string, items: readonly FieldValue[], isNested: boolean): Part[] {
  // At the top level an array repeats its key, so an empty one repeats it no times.
  if (items.length === 0) return isNested ? [[`${key}[]`, '']] : []
  const needsIndexes = items.some((item) => item === null || Array.isArray(item) || hasMembers(item))
  return items.flatMap((item, at) => partsOf(needsIndexes ? `${key}[${at}]` : key, item, true))
}

function partsOf(key: string, value: FieldValue, isNested: boolean): Part[] {
  if (value === undefined) return []
  if (value instanceof Blob) return [[key, toFile(value)]]
  if (Array.isArray(value)) return listParts(key, value, isNested)
  if (!hasMembers(value)) return [[key, value instanceof Date ? value.toISOString() : String(value ?? '')]]
  const members: [string, FieldValue][] = value instanceof Map ? [...value] : Object.entries(value as object)
  const parts = members.flatMap(([name, item]) => partsOf(nestedKey(key, name), item, true))
  // Keys with brackets cannot express an object that has no members, but JSON text can.
  return parts.length > 0 ? parts : [[key, '{}']]
}

/** Fields in any of their forms, as parts. Nested values get keys with brackets, such as `items[0][sku]`. */
export function toParts(fields: Fields): Part[] {
  if (typeof fields === 'string') return fields === '' ? [] : [fields]
  const entries = Symbol.iterator in fields ? [...fields] : Object.entries(fields)
  return entries.flatMap(([key, value]) => partsOf(key, value, false))
}

/** Whether a part is a file, which only a multipart body can hold. */
export function isFile(part: Part): boolean {
  return typeof part !== 'string' && typeof part[1] !== 'string'
}

/** Parts as urlencoded text. A file appears by its name and size, which serves only to print it. */
export function urlencode(parts: readonly Part[]): string {
  const encode = (part: Part): string => {
    if (typeof part === 'string') return part
    const [key, value] = part
    return typeof value === 'string'
      ? new URLSearchParams([[key, value]]).toString()
      : `${key}=<file ${value.name}, ${value.size} bytes>`
  }
  return parts.map(encode).join('&')
}

const quote = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`

/** Parts as a multipart body. `FormData` is not used, since it rewrites the line ends of a field. */
export async function multipart(parts: readonly Part[]): Promise<{ type: string; bytes: Buffer }> {
  const boundary = randomUUID()
  const pairs = parts.flatMap((part) => (typeof part === 'string' ? [...new URLSearchParams(part)] : [part]))
  const chunks = pairs.flatMap(([key, value]) => {
    const file =
      typeof value === 'string'
        ? ''
        : `; filename=${quote(value.name)}\r\nContent-Type: ${value.type || 'application/octet-stream'}`
    return [
      `--${boundary}\r\nContent-Disposition: form-data; name=${quote(key)}${file}\r\n\r\n`,
      value,
      '\r\n',
    ]
  })
  const body = new Blob([...chunks, `--${boundary}--\r\n`])
  return { type: `multipart/form-data; boundary=${boundary}`, bytes: Buffer.from(await body.arrayBuffer()) }
}
