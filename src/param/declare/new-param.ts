import { DeclarationError } from '../../errors/declaration-error.js'
import { hint } from '../../i18n/nearest.js'
import { ParamType } from '../../types/contract.js'
import { NAMED_TYPES, type NamesOf, type TypeName, type ValueOf } from '../../types/registry.js'
import { declare } from './bind-checkers.js'
import { isKey, Param } from './param.js'

function resolveType(key: string, type: unknown): ParamType<unknown> {
  const refuse = (cause: string): never => {
    throw new DeclarationError('FST_PARAM_BAD_TYPE', key, cause)
  }
  if (typeof type === 'string') {
    if (Object.hasOwn(NAMED_TYPES, type)) return NAMED_TYPES[type as TypeName]
    return refuse(`there is no type "${type}"; ${hint(type, Object.keys(NAMED_TYPES))}`)
  }
  if (!(type instanceof ParamType))
    return refuse('its type must be a name such as "int", or a call such as param.types.date()')
  return type.definition.fault === undefined ? type : refuse(`the type ${type.name} ${type.definition.fault}`)
}

/**
 * Declares a parameter. It is a required string unless a type and modifiers say otherwise.
 * @example param.new<number>('amount', 'uint16').withCheckers(param.valueLessThan(1000))
 */
export function newParam<Key extends string>(key: Key): Param<string, string, Key, 'required'>
export function newParam<T = never>(key: string, type: NoInfer<NamesOf<T> | ParamType<T>>): Declared<T>
// The compiler reports the last form's error, and this one lists the type names.
export function newParam<Key extends string, Type extends TypeName | ParamType<unknown>>(
  key: Key,
  type: Type,
): Param<TypeValue<Type>, TypeValue<Type>, Key, 'required'>
export function newParam(key: string, type: unknown = 'string'): Param<unknown> {
  if (!isKey(key)) {
    throw new DeclarationError(
      'FST_PARAM_BAD_KEY',
      String(key),
      'a key must be text that is not empty and has no space around it',
    )
  }
  return new Param(declare(key, resolveType(key, type).definition))
}

type TypeValue<Type> = Type extends TypeName ? ValueOf<Type> : Type extends ParamType<infer T> ? T : never

/** The conditional keeps `T` from being inferred from the place of the call. */
type Declared<T> = [T] extends [infer Value] ? Param<Value, Value, string, 'required'> : never
