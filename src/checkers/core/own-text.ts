import { isPlainObject } from '../../json/plain.js'
import { detached } from '../../platform/detached.js'

/**
 * The same value, with each text in it replaced by a copy. An engine keeps text that was cut from a longer one
 * as a view of that, so an id that outlives its request would otherwise keep the whole body alive.
 * Lists, maps and plain objects stay the same objects.
 */
export function withOwnText<T>(value: T, seen: Set<unknown> = new Set()): T {
  if (typeof value === 'string') return detached(value) as T
  if (typeof value !== 'object' || seen.has(value)) return value
  seen.add(value)
  if (value instanceof Map) {
    const entries = [...value]
    value.clear()
    for (const [key, item] of entries) value.set(withOwnText(key, seen), withOwnText(item, seen))
  } else if (Array.isArray(value) || isPlainObject(value)) {
    for (const [key, property] of Object.entries(Object.getOwnPropertyDescriptors(value))) {
      const own = withOwnText(property.value, seen)
      if (typeof own === 'string') Reflect.set(value, key, own)
    }
  }
  return value
}
