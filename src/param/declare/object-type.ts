import { DeclarationError } from '../../errors/declaration-error.js'
import { say } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import { mismatch, ParamType } from '../../types/contract.js'
import type { SentAs } from '../../types/sent-as.js'
import { string } from '../../types/text/text.js'
import { branchFor, objectText } from '../describe/json-text.js'
import { keyIndexOf } from '../intake/key-index.js'
import { canonicalValue, type DeclaredType, isOfType, type SetModel } from './declaration.js'
import { changed, ParamSet } from './set.js'
import { mapDeclarations, partial } from './set-parts.js'

const OBJECT = say('types.object')
const NOT_OBJECT = mismatch(OBJECT)

const sets = new WeakMap<SetModel, ParamSet<unknown>>()

/** The set that a nested object was declared with. */
export function setOf(model: SetModel): ParamSet<unknown> {
  return sets.get(model) as ParamSet<unknown>
}

/** Whether a value holds only the set's names, each with a value of its declared type. */
function fits(set: SetModel, value: unknown): boolean {
  const branch = isPlainObject(value) ? branchFor(set, value) : undefined
  if (branch === undefined) return false
  const declarations = new Map(branch.members.map(({ name, declaration }) => [name, declaration]))
  return Object.entries(value as object).every(([name, item]) => {
    const declaration = declarations.get(name)
    return (
      declaration !== undefined &&
      (item === undefined || isOfType(declaration, canonicalValue(declaration, item)))
    )
  })
}

function faultOf(set: SetModel): string | undefined {
  const outsider = set.members.find(({ declaration: { sources, setSources } }) =>
    (sources ?? setSources)?.every((source) => source !== 'query' && source !== 'form'),
  )
  if (outsider !== undefined)
    return `has "${outsider.name}", which is read from neither query nor form; declare that one at the top level`
  const twin = set.tag === undefined ? keyIndexOf(set).twins?.keys().next().value : undefined
  return (
    twin && `has two parameters with the key "${twin.declaration.key}", which only the top level can have`
  )
}

/** A type that holds parameters. `In` is its value before their checkers. */
export interface NestedType<Out, In, Sent = unknown> extends SentAs<Out, Sent> {
  /** Carries the types for the compiler; it has no value. */
  readonly '~types': { readonly value: Out; readonly input: In }
}

/** A type whose fault is thrown once the parameter's name is known. */
export function faultyType(name: string, fault: string): never {
  return new ParamType({ ...string.definition, name, fault }) as never
}

/** The model of a nested set. What is wrong with a lazy one shows only now. */
function modelOf(set: ParamSet<unknown>): SetModel {
  const model = set.compiled
  const fault = set.isLazy && !sets.has(model) ? faultOf(model) : undefined
  if (fault !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_TYPE', undefined, `a set from param.lazy ${fault}`)
  if (!sets.has(model)) sets.set(model, set)
  return model
}

/** A lazy set, with the changes that have been made to it at every depth. */
interface Derivation {
  readonly origin: ParamSet<unknown>
  readonly changes: ReadonlySet<unknown>
}

const derivations = new WeakMap<ParamSet<unknown>, Derivation>()
const derivedSets = new WeakMap<ParamSet<unknown>, ParamSet<unknown>[]>()

/**
 * A lazy set after a change that goes on into the sets that it holds. Those include itself, so the same changes,
 * in any order and any number of times, must give the same set. `change` is what names this one.
 */
function derive(set: ParamSet<unknown>, change: unknown, apply: () => ParamSet<unknown>): ParamSet<unknown> {
  const { origin, changes: before } = derivations.get(set) ?? { origin: set, changes: [] }
  const changes = new Set([...before, change])
  const family = derivedSets.get(origin) ?? []
  derivedSets.set(origin, family)
  const isSame = (other: ParamSet<unknown>): boolean => {
    const own = derivations.get(other)?.changes
    return own?.size === changes.size && [...changes].every((one) => own.has(one))
  }
  let derived = family.find(isSame)
  if (derived === undefined) {
    derived = new ParamSet(apply)
    derivations.set(derived, { origin, changes })
    family.push(derived)
  }
  return derived
}

/** A set as the type of a nested object. */
export function objectType(set: ParamSet<unknown>): DeclaredType {
  const { isLazy } = set
  const after = (change: unknown, apply: () => ParamSet<unknown>): DeclaredType =>
    objectType(isLazy ? derive(set, change, apply) : apply())
  return {
    name: 'object',
    kind: 'other',
    description: OBJECT,
    schema: { type: 'object' },
    samples: { valid: [], invalid: ['a'] },
    fault: isLazy ? undefined : faultOf(modelOf(set)),
    read: () => NOT_OBJECT,
    format: (value) => objectText(modelOf(set), value as Record<string, unknown>),
    is: (value) => fits(modelOf(set), value),
    structure: {
      kind: 'object',
      get set() {
        return modelOf(set)
      },
      isLazy,
      map: (change) => after(change, () => changed(mapDeclarations(set.parts, change))),
      partial: () => after(partial, () => changed(partial(set.parts, true))),
    },
  }
}
