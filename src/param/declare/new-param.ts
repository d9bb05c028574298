import { DeclarationError } from '../../errors/declaration-error.js'
import type { ParamType } from '../../types/contract.js'
import type { NamesOf } from '../../types/registry.js'
import { declare } from './bind-checkers.js'
import { isKey, Param } from './param.js'
import { type AnyType, resolveType, type TypeInput, type TypeValue } from './resolve-type.js'

/**
 * Declares a parameter. It is a required string unless a type and modifiers say otherwise.
 * With a set as its type, it is a nested object.
 * @example param.new<number>('amount', 'uint16').withCheckers(param.valueLessThan(1000))
 */
export function newParam<Key extends string>(key: Key): Param<string, string, Key, 'required'>
export function newParam<T = never>(key: string, type: NoInfer<NamesOf<T> | ParamType<T>>): Declared<T>
// The compiler reports the last form's error, and this one lists the type names.
export function newParam<Key extends string, Type extends AnyType>(
  key: Key,
  type: Type,
): Param<TypeValue<Type>, TypeInput<Type>, Key, 'required'>
export function newParam(key: string, type: unknown = 'string'): Param<unknown> {
  if (!isKey(key)) {
    throw new DeclarationError(
      'FST_PARAM_BAD_KEY',
      String(key),
      'a key must be text that is not empty and has no space around it',
    )
  }
  return new Param(declare(key, resolveType(key, type)))
}

/** The conditional keeps `T` from being inferred from the place of the call. */
type Declared<T> = [T] extends [infer Value] ? Param<Value, Value, string, 'required'> : never
