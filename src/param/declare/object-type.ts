import { say } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import { mismatch } from '../../types/contract.js'
import { branchFor, objectText } from '../describe/json-text.js'
import { keyIndexOf } from '../intake/key-index.js'
import { canonicalValue, type DeclaredType, isOfType, type SetModel } from './declaration.js'
import { changed, type ParamSet } from './set.js'
import { mapDeclarations } from './set-parts.js'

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

/** A set as the type of a nested object. */
export function objectType(set: ParamSet<unknown>): DeclaredType {
  const model = set.compiled
  sets.set(model, set)
  return {
    name: 'object',
    kind: 'other',
    description: OBJECT,
    schema: { type: 'object' },
    samples: { valid: [], invalid: ['a'] },
    fault: faultOf(model),
    read: () => NOT_OBJECT,
    format: (value) => objectText(model, value as Record<string, unknown>),
    is: (value) => fits(model, value),
    structure: {
      kind: 'object',
      set: model,
      map: (change) => objectType(changed(mapDeclarations(set.parts, change))),
    },
  }
}
