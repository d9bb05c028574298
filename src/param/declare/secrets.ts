import { isPlainObject } from '../../json/plain.js'
import { type Declaration, innerDeclarations } from './declaration.js'

/** Whether a parameter is a secret, or has one at any depth. */
export function holdsSecret(declaration: Declaration): boolean {
  return (
    declaration.secret ||
    (declaration.type.structure !== undefined && innerDeclarations(declaration).some(holdsSecret))
  )
}

/** The secrets in a parameter's value, at any depth. The names in a secret record are among them. */
export function secretsOf(declaration: Declaration, value: unknown): unknown[] {
  const { secret, type } = declaration
  const { structure } = type
  if (value === undefined || value === null) return []
  if (Array.isArray(value) && structure !== undefined)
    return value.flatMap((item) => secretsOf(declaration, item))
  if (structure === undefined || !isPlainObject(value)) return secret ? [value].flat() : []
  if (structure.kind === 'record')
    return Object.entries(value).flatMap(([name, item]) => [
      ...(secret ? [name] : []),
      ...secretsOf(structure.value, item),
    ])
  return structure.set.members.flatMap(({ name, declaration: inner }) =>
    Object.hasOwn(value, name) ? secretsOf(inner, value[name]) : [],
  )
}
