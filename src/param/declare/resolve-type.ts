import { DeclarationError } from '../../errors/declaration-error.js'
import { hint } from '../../i18n/nearest.js'
import { ParamType } from '../../types/contract.js'
import { NAMED_TYPES, type TypeName, type ValueOf } from '../../types/registry.js'
import type { DeclaredType } from './declaration.js'
import { objectType } from './object-type.js'
import type { AnyParam } from './param.js'
import type { KnownFields, SentParam } from './sent-fields.js'
import type { SentObject, SentOf, SentPlain } from './sent-types.js'
import { ParamSet } from './set.js'

/** What can stand as a parameter's type. */
export type AnyType = TypeName | ParamType<unknown> | ParamSet<unknown>

/** The value that a type gives. */
export type TypeValue<Type> = Type extends TypeName
  ? ValueOf<Type>
  : Type extends { readonly '~types': { readonly value: infer Value } }
    ? Value
    : Type extends ParamType<infer Value>
      ? Value
      : never

/** The value of a type before the checkers inside it. */
export type TypeInput<Type> = Type extends { readonly '~types': { readonly input: infer Input } }
  ? Input
  : TypeValue<Type>

type SentByType<Type> = unknown extends SentOf<Type> ? SentPlain<TypeValue<Type>> : SentOf<Type>

/** What a client sends for a type, a set, or a parameter that stands for a type. */
export type TypeSent<Type> = Type extends TypeName
  ? SentByType<(typeof NAMED_TYPES)[Type]>
  : Type extends AnyParam
    ? SentParam<Type>
    : Type extends ParamType<unknown>
      ? SentByType<Type>
      : SentObject<KnownFields<SentOf<Type>>>

/** The definition of a type, or what is wrong with it. */
export function findType(type: unknown): DeclaredType | string {
  if (typeof type === 'string') {
    if (Object.hasOwn(NAMED_TYPES, type)) return NAMED_TYPES[type as TypeName].definition
    return `there is no type "${type}"; ${hint(type, Object.keys(NAMED_TYPES))}`
  }
  const definition =
    type instanceof ParamSet ? objectType(type) : type instanceof ParamType ? type.definition : undefined
  if (definition === undefined)
    return 'its type must be a name such as "int", a call such as param.types.date(), or a set'
  return definition.fault === undefined ? definition : `the type ${definition.name} ${definition.fault}`
}

/** The definition of a parameter's type. It throws the start-up error for a wrong one. */
export function resolveType(key: string, type: unknown): DeclaredType {
  const found = findType(type)
  if (typeof found === 'string') throw new DeclarationError('FST_PARAM_BAD_TYPE', key, found)
  return found
}
