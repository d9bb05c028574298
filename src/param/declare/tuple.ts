import { say } from '../../i18n/message.js'
import { mismatch, optionsFault, ParamType } from '../../types/contract.js'
import { jsonText } from '../describe/json-text.js'
import { amend, declare } from './bind-checkers.js'
import { CompiledSet } from './compiled-set.js'
import { canonicalValue, type Declaration, type DeclaredType, isOfType, NONE } from './declaration.js'
import { faultyType, type NestedType } from './object-type.js'
import { type AnyParam, Param } from './param.js'
import { type AnyType, findType, type TypeInput, type TypeSent, type TypeValue } from './resolve-type.js'
import type { Wire } from './sent-types.js'

/** Options of `param.types.tuple`. */
export interface TupleOptions {
  /** Also splits one text at this, as in `bbox=9,48,10,49`. */
  readonly separator?: string | undefined
}

type Position = AnyType | AnyParam

type ValueAt<Type, Side> = Side extends 'value'
  ? TypeValue<Type>
  : Side extends 'input'
    ? TypeInput<Type>
    : Wire<TypeSent<Type>>

/** Optional positions at the end are absent from the array, and not `undefined` in it. */
type Positions<Types, Side> = Types extends readonly [infer First, ...infer Rest]
  ? Types[number] extends {
      readonly '~types': { readonly presence: Side extends 'value' ? 'optional' : 'optional' | 'default' }
    }
    ? [Exclude<ValueAt<First, Side>, undefined>?, ...Positions<Rest, Side>]
    : [ValueAt<First, Side>, ...Positions<Rest, Side>]
  : []

const LIST = say('types.list')

/** The type of a tuple with these positions. They are a set whose keys are 0, 1…, and are read and described as one. */
export function tupleType(given: readonly Declaration[], options: TupleOptions): DeclaredType {
  const positions = given.map((one, at) =>
    amend(one, { key: String(at), aliases: NONE, sources: undefined, refusesNull: true }),
  )
  const set = new CompiledSet(
    positions.map((one) => [one.key, one]),
    NONE,
    false,
  )
  const notTuple = mismatch(LIST)
  const mayLack = (position: Declaration): boolean => position.presence !== 'required'
  const lastNeeded = positions.findLastIndex(({ presence }) => presence !== 'optional')
  const isGapped = positions.slice(0, Math.max(0, lastNeeded)).some(({ presence }) => presence === 'optional')
  return {
    name: 'tuple',
    kind: 'other',
    description: LIST,
    schema: { type: 'array' },
    samples: { valid: [], invalid: [] },
    options: options.separator === undefined ? undefined : options,
    fault:
      optionsFault(options, {
        separator: [(value) => typeof value === 'string' && value !== '', 'text that is not empty'],
      }) ?? (isGapped ? 'can have optional positions only at its end' : undefined),
    read: () => notTuple,
    format: (values) =>
      `[${(values as unknown[]).map((value, at) => jsonText(positions[at] as Declaration, value))}]`,
    canonical: (values) =>
      Array.isArray(values)
        ? values.map((value, at) => (positions[at] ? canonicalValue(positions[at], value) : value))
        : undefined,
    is: (values) =>
      Array.isArray(values) &&
      values.length <= positions.length &&
      positions.every((position, at) =>
        at < values.length ? isOfType(position, values[at]) : mayLack(position),
      ),
    structure: {
      kind: 'tuple',
      set,
      separator: options.separator,
      map: (change) => tupleType(positions.map(change), options),
    },
  }
}

/**
 * An array with exactly these positions. Each is a type, a set, or a parameter whose key is not used.
 * @example param.new('bbox', param.types.tuple(['float', 'float', 'float', 'float'], { separator: ',' }))
 */
export function tuple<const Types extends readonly [Position, ...Position[]]>(
  types: Types,
  options: TupleOptions = {},
): NestedType<Positions<Types, 'value'>, Positions<Types, 'input'>, Positions<Types, 'sent'>> {
  if (!Array.isArray(types) || types.length === 0)
    return faultyType('tuple', 'needs a list of types, as in tuple(["int", "int"])')
  const found = types.map((type) => (type instanceof Param ? type.declaration : findType(type)))
  const fault = found.find((one) => typeof one === 'string')
  if (fault !== undefined) return faultyType('tuple', `is wrong: ${fault}`)
  const positions = (found as (Declaration | DeclaredType)[]).map((one, at) =>
    'key' in one ? one : declare(String(at), one),
  )
  return new ParamType(tupleType(positions, options)) as never
}
