/** Whether a value is an object of no class, as a literal or JSON.parse makes. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

/** As a prototype this gives an object no inherited keys, and unlike `null` keeps it quick to fill. */
export const NO_MEMBERS: object = Object.create(null)
