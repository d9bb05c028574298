import type { Shape } from '../../checkers/core/target.js'
import { say } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import { mismatch, ParamType } from '../../types/contract.js'
import { type TypeName, types as valueTypes } from '../../types/registry.js'
import { itemText, jsonText } from '../describe/json-text.js'
import { declare } from './bind-checkers.js'
import { csv } from './csv.js'
import { type Declaration, type DeclaredType, isOfType } from './declaration.js'
import { faultyType, type NestedType, objectType } from './object-type.js'
import { type AnyParam, Param } from './param.js'
import { type AnyType, findType, type TypeInput, type TypeSent, type TypeValue } from './resolve-type.js'
import type { KnownFields } from './sent-fields.js'
import type { SentObject, Wire } from './sent-types.js'
import { ParamSet } from './set.js'
import { tuple } from './tuple.js'

function recordType(value: Declaration): DeclaredType & Shape {
  const description = say('types.record')
  const notRecord = mismatch(description)
  return {
    name: 'record',
    kind: 'map',
    description,
    schema: { type: 'object' },
    item: value.target.shape,
    hasNulls: value.nullable,
    samples: { valid: [], invalid: ['a'] },
    read: () => notRecord,
    format(record) {
      const members = Object.entries(record as object).map(
        ([name, item]) => `${JSON.stringify(name)}:${jsonText(value, item)}`,
      )
      return `{${members}}`
    },
    is: (record) => isPlainObject(record) && Object.values(record).every((item) => isOfType(value, item)),
    structure: { kind: 'record', value, map: (change) => recordType(change(value)) },
  }
}

/**
 * Values under names that the client chooses, in an object without a prototype. A parameter may stand
 * for the values, to give them checkers, a list or `null`; its key is not used.
 * @example param.new('limits', param.types.record('int'))
 */
export function record<Type extends AnyType | AnyParam>(
  type: Type,
): NestedType<
  Record<string, Exclude<TypeValue<Type>, undefined>>,
  Record<string, TypeInput<Type>>,
  Record<string, Wire<TypeSent<Type>>>
> {
  const found = type instanceof Param ? type.declaration : findType(type)
  if (typeof found === 'string') return faultyType('record', `is wrong: ${found}`)
  return new ParamType(recordType('key' in found ? found : declare('value', found))) as never
}

/** The type of a plain value or an object. */
export function eitherType(plain: DeclaredType, object: DeclaredType): DeclaredType {
  const inner = object.structure as Extract<DeclaredType['structure'], { kind: 'object' }>
  return {
    name: 'either',
    kind: 'unknown',
    description: say('types.either', { plain: plain.description, object: object.description }),
    schema: {},
    samples: plain.samples,
    fault: object.fault,
    read: plain.read,
    format: (value) => (object.is(value) ? object.format(value) : itemText(plain, value)),
    is: (value) => object.is(value) || plain.is(value),
    structure: {
      kind: 'either',
      plain,
      get set() {
        return inner.set
      },
      isLazy: inner.isLazy,
      map: (change) => eitherType(plain, inner.map(change)),
      partial: () => eitherType(plain, inner.partial?.() ?? object),
    },
  }
}

/**
 * One plain value, or an object. What was sent decides: a value is read as `type`, and members as `set`.
 * @example param.new('created', param.types.either('date', param.set(param.new('gte', 'date'))))
 */
export function either<Type extends TypeName | ParamType<unknown>, A, In, Fields = unknown>(
  type: Type,
  set: ParamSet<A, In, Fields>,
): NestedType<TypeValue<Type> | A, TypeValue<Type> | In, TypeSent<Type> | SentObject<KnownFields<Fields>>> {
  const plain = findType(type)
  const refuse = (fault: string): never => faultyType('either', fault)
  if (typeof plain === 'string') return refuse(`is wrong: ${plain}`)
  if (plain.structure || plain.pairs || plain.upload || plain.name === 'json')
    return refuse(`needs a type of plain values first, not ${plain.name}`)
  if (!(set instanceof ParamSet)) return refuse('needs a set as its second argument')
  return new ParamType(eitherType(plain, objectType(set))) as never
}

/** The types that take options, or other types. */
export const types: typeof valueTypes & {
  readonly record: typeof record
  readonly either: typeof either
  readonly tuple: typeof tuple
  readonly csv: typeof csv
} = {
  ...valueTypes,
  record,
  either,
  tuple,
  csv,
}
