import { isPlainObject } from '../../json/plain.js'
import { toBase64 } from '../../platform/node.js'

/** What {@link identity} gives. */
export type Identity = NonNullable<unknown>

const serials = new WeakMap<object, number>()
let nextSerial = 0

/** The objects that were found to contain themselves, as rows with links in both directions do. */
const circular = new WeakSet<object>()

function describeObject(object: Record<string, unknown>, outer: object[]): string {
  const keys = Object.keys(object)
  if (keys.length === 0) return '{}'
  if (keys.length > 1) keys.sort()
  let text = '{'
  for (const key of keys) text += `${key.length}:${key}${describe(object[key], outer)},`
  return `${text}}`
}

function describeContent(value: object, outer: object[]): string | undefined {
  if (Array.isArray(value)) return `[${value.map((item) => describe(item, outer))}]`
  if (isPlainObject(value)) return describeObject(value, outer)
  if (value instanceof Map) return `{${Array.from(value, (entry) => describe(entry, outer)).sort()}}`
  return undefined
}

/** `outer` holds the objects that the value is inside of. */
function describe(value: unknown, outer: object[]): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'number') return String(value)
  if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`
  if (outer.includes(value)) for (const one of outer.slice(outer.indexOf(value))) circular.add(one)
  // The depth limit protects the stack.
  if (outer.length < 100 && !circular.has(value)) {
    outer.push(value)
    const content = describeContent(value, outer)
    outer.pop()
    if (content !== undefined && !circular.has(value)) return content
  }
  if (value instanceof Date) return `date ${value.getTime()}`
  if (value instanceof URL) return `url ${value.href}`
  if (value instanceof Uint8Array) return `bytes ${toBase64(value, 'base64')}`
  if (!serials.has(value)) serials.set(value, nextSerial++)
  return `object ${serials.get(value)}`
}

/**
 * A key for a Set or Map that is the same for equal values. Dates, bytes, lists, maps and plain
 * objects are compared by content. Instances of other classes, and objects that contain themselves, go by identity.
 */
export function identity(value: unknown): Identity {
  const isPlain =
    typeof value === 'string' ? value[0] !== '\0' : typeof value !== 'object' && value !== undefined
  return isPlain ? (value as Identity) : `\0${describe(value, [])}`
}
