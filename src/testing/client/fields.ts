import { Buffer } from 'node:buffer'
import { randomUUID } from 'node:crypto'
import { toFile } from '../../wire/entry.js'

/** One value of a field. A `Date` is sent in ISO form, and `undefined` is left out. */
export type FieldValue = string | number | bigint | boolean | Date | Blob | undefined

/** Fields by key, where an array repeats its key; or pairs; or text that is already urlencoded. */
export type Fields =
  | string
  | Iterable<readonly [string, FieldValue]>
  | Readonly<Record<string, FieldValue | readonly FieldValue[]>>

/** One field of a query or form; a bare string is urlencoded text, which is sent as it is. */
export type Part = string | readonly [key: string, value: string | File]

function toSendable(value: NonNullable<FieldValue>): string | File {
  if (value instanceof Blob) return toFile(value)
  return value instanceof Date ? value.toISOString() : String(value)
}

/** Fields in any of their forms, as parts. */
export function toParts(fields: Fields): Part[] {
  if (typeof fields === 'string') return fields === '' ? [] : [fields]
  const entries = Symbol.iterator in fields ? [...fields] : Object.entries(fields)
  return entries.flatMap(([key, values]) =>
    [values].flat().flatMap((value): Part[] => (value === undefined ? [] : [[key, toSendable(value)]])),
  )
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
