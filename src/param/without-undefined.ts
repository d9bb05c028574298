import { isPlainObject } from '../json/plain.js'
import type { Flat } from './declare/set-types.js'

/** Values in which a member that may be `undefined` is optional instead, at any depth. */
export type WithoutUndefined<T> = T extends readonly (infer Item)[]
  ? Item[] extends T
    ? WithoutUndefined<Item>[]
    : { [At in keyof T]: WithoutUndefined<T[At]> }
  : T extends object
    ? // An object with methods or private members is an instance of a class, which stays as it is.
      [Extract<T[keyof T], CallableFunction>, Flat<T>] extends [never, T]
      ? T extends CallableFunction | string | number
        ? T
        : Members<T>
      : T
    : T

type Members<T> = Flat<
  { [Key in keyof T as undefined extends T[Key] ? never : Key]: WithoutUndefined<T[Key]> } & {
    [Key in keyof T as undefined extends T[Key] ? Key : never]?: WithoutUndefined<Exclude<T[Key], undefined>>
  }
>

/** `copies` ends the walk of a looked-up row that holds itself. */
function copyOf(value: unknown, copies: Map<unknown, object>): unknown {
  const isList = Array.isArray(value)
  if (!isList && !isPlainObject(value)) return value
  if (copies.has(value)) return copies.get(value)
  const copy: object = isList ? [] : Object.create(Object.getPrototypeOf(value))
  copies.set(value, copy)
  for (const [key, member] of Object.entries(value as object)) {
    if (member === undefined && !isList) continue
    // An assignment would take a client's `__proto__` for the prototype.
    const own = { value: copyOf(member, copies), enumerable: true, writable: true, configurable: true }
    Object.defineProperty(copy, key, own)
  }
  return copy
}

/**
 * A copy of checked values without the members that are `undefined`, for a function that takes `{ note?: string }`
 * under `exactOptionalPropertyTypes`. Plain objects and arrays are copied at any depth; all else is shared.
 * @example orders.create(param.withoutUndefined(request.args))
 */
export function withoutUndefined<T>(values: T): WithoutUndefined<T> {
  return copyOf(values, new Map()) as WithoutUndefined<T>
}
