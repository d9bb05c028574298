import type { Steps } from '../../i18n/failure.js'
import { isPlainObject } from '../../json/plain.js'
import { type Declaration, isCertain } from '../declare/declaration.js'
import { branchFor } from '../describe/json-text.js'

/** The way to each value that is absent although these declarations promised one, in nested objects too. */
export function absentValues(
  declared: readonly (readonly [name: string, declaration: Declaration])[],
  values: Readonly<Record<string, unknown>>,
): Steps[] {
  return declared.flatMap(([name, declaration]): Steps[] => {
    const value = Object.hasOwn(values, name) ? values[name] : undefined
    if (value === undefined) return isCertain(declaration) ? [[name]] : []
    // An object with checkers stays whole in a partial set, and they may have replaced it.
    const { structure } = declaration.type
    if (structure?.kind !== 'object' || declaration.steps.length > 0 || !isPlainObject(value)) return []
    const members = branchFor(structure.set, value)?.members ?? []
    const inner = members.map((member) => [member.name, member.declaration] as const)
    return absentValues(inner, value).map((steps) => [name, ...steps])
  })
}
