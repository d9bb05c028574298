import { DeclarationError } from '../../errors/declaration-error.js'
import { NONE } from './declaration.js'
import { type AnyParam, Param } from './param.js'
import type { FieldsOf } from './sent-fields.js'
import { ParamSet, toEntries } from './set.js'
import type { ByKey, InputsOf, Specs, ValuesOf } from './set-types.js'

/**
 * Gathers parameters: by the names that the handler will use, or one by one under their keys.
 * @example param.set({ user: param.new('uid', 'uint32').withCheckers(loadUser) })
 */
export function newSet<List extends readonly AnyParam[]>(
  ...specs: List
): ParamSet<ValuesOf<ByKey<List>>, InputsOf<ByKey<List>>, FieldsOf<ByKey<List>>>
export function newSet<S extends Specs>(specs: S): ParamSet<ValuesOf<S>, InputsOf<S>, FieldsOf<S>>
export function newSet(...args: unknown[]): ParamSet<unknown> {
  const [first] = args
  const isNamed =
    args.length === 1 &&
    typeof first === 'object' &&
    first !== null &&
    !(first instanceof Param) &&
    !Array.isArray(first)
  if (first instanceof ParamSet)
    throw new DeclarationError(
      'FST_PARAM_BAD_SET',
      undefined,
      'param.set takes parameters; join sets with merge',
    )
  const specs: (readonly [string | undefined, unknown])[] = isNamed
    ? Object.entries(first)
    : args.map((spec) => [undefined, spec])
  return new ParamSet({
    entries: toEntries('param.set', specs),
    rules: NONE,
    strict: false,
    notes: NONE,
    examples: NONE,
  })
}
