/** Whether a value is an object of no class, as a literal or JSON.parse makes, in this realm or another, such as Jest's. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  if (prototype === Object.prototype || prototype === null) return true
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, 'isPrototypeOf')
}

/** As a prototype this gives an object no inherited keys, and unlike `null` keeps it quick to fill. */
export const NO_MEMBERS: object = Object.create(null)

/** Gives an object a member of its own, even one called `__proto__`. */
export function setMember(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name in object)
    Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
  else object[name] = value
}
