import { DeclarationError } from '../../errors/declaration-error.js'
import type { ParamType } from '../../types/contract.js'
import type { NAMED_TYPES, NamesOf } from '../../types/registry.js'
import { declare } from './bind-checkers.js'
import { isKey, Param } from './param.js'
import { resolveType, type TypeInput, type TypeSent, type TypeValue } from './resolve-type.js'
import type { SentPlain } from './sent-types.js'
import type { ParamSet } from './set.js'

/**
 * Declares a parameter. It is a required string unless a type and modifiers say otherwise.
 * With a set as its type, it is a nested object.
 * @example param.new<number>('amount', 'uint16').withCheckers(param.valueLessThan(1000))
 */
export function newParam<Key extends string>(key: Key): Param<string, string, Key, 'required', never, string>
export function newParam<T = never>(key: string, type: NoInfer<NameOrType<T>>): Declared<T>
// The compiler reports the last form's error, which lists the type names only if the union is spelt out here.
export function newParam<
  Key extends string,
  Type extends keyof typeof NAMED_TYPES | ParamType<unknown> | ParamSet<unknown>,
>(key: Key, type: Type): Param<TypeValue<Type>, TypeInput<Type>, Key, 'required', never, TypeSent<Type>>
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
type Declared<T> = [T] extends [infer Value]
  ? Param<Value, Value, string, 'required', never, SentPlain<Value>>
  : never

/** Without a `T` this form fits no call. The text keeps older compilers from advising a `ParamType<never>`. */
type NameOrType<T> = NamesOf<T> | ParamType<T> | ([T] extends [never] ? 'a type name or a set' : never)
