import { isPlainObject } from '../../json/plain.js'
import { toBase64 } from '../../platform/node.js'

/** What {@link identity} gives. */
export type Identity = NonNullable<unknown>

const serials = new WeakMap<object, number>()
let nextSerial = 0

function describeObject(object: Record<string, unknown>, depth: number): string {
  const keys = Object.keys(object)
  if (keys.length === 0) return '{}'
  if (keys.length > 1) keys.sort()
  let text = '{'
  for (const key of keys) text += `${key.length}:${key}${describe(object[key], depth + 1)},`
  return `${text}}`
}

function describe(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'number') return String(value)
  if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`
  // The depth limit ends the walk of a value that contains itself.
  if (depth < 100) {
    if (Array.isArray(value)) return `[${value.map((item) => describe(item, depth + 1))}]`
    if (isPlainObject(value)) return describeObject(value, depth)
    if (value instanceof Map) return `{${Array.from(value, (entry) => describe(entry, depth + 1)).sort()}}`
  }
  if (value instanceof Date) return `date ${value.getTime()}`
  if (value instanceof URL) return `url ${value.href}`
  if (value instanceof Uint8Array) return `bytes ${toBase64(value, 'base64')}`
  if (!serials.has(value)) serials.set(value, nextSerial++)
  return `object ${serials.get(value)}`
}

/**
 * A key for a Set or Map that is the same for equal values. Dates, bytes, lists, maps and plain
 * objects are compared by content, and instances of other classes by identity.
 */
export function identity(value: unknown): Identity {
  const isPlain =
    typeof value === 'string' ? value[0] !== '\0' : typeof value !== 'object' && value !== undefined
  return isPlain ? (value as Identity) : `\0${describe(value, 0)}`
}
