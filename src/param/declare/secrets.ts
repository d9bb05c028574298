import { isPlainObject } from '../../json/plain.js'
import { itemOf } from './bind-checkers.js'
import { type Declaration, declarationsIn } from './declaration.js'

const holders = new WeakMap<Declaration, boolean>()

/** Whether a parameter is a secret, or has one at any depth. */
export function holdsSecret(declaration: Declaration): boolean {
  if (declaration.secret || (declaration.type.structure ?? declaration.type.table) === undefined)
    return declaration.secret
  const holds = holders.get(declaration) ?? declarationsIn(declaration).some(({ secret }) => secret)
  holders.set(declaration, holds)
  return holds
}

/** The secrets in a parameter's value, at any depth. The names in a secret record are among them. */
export function secretsOf(declaration: Declaration, value: unknown): unknown[] {
  const { secret, type } = declaration
  const { structure } = type
  if (value === undefined || value === null) return []
  const { table } = type
  if (table !== undefined && Array.isArray(value))
    return value.flatMap((row) => secretsOf(Array.isArray(row) ? declaration : table.row, row))
  if (Array.isArray(value) && declaration.list !== undefined && structure !== undefined)
    return value.flatMap((item) => secretsOf(itemOf(declaration), item))
  const hasMembers = structure?.kind === 'tuple' ? Array.isArray(value) : isPlainObject(value)
  if (structure === undefined || !hasMembers) return secret ? [value].flat() : []
  if ('value' in structure)
    return Object.entries(value).flatMap(([name, item]) => [
      ...(secret ? [name] : []),
      ...secretsOf(structure.value, item),
    ])
  return structure.set.members.flatMap(({ name, declaration: inner }) =>
    Object.hasOwn(value, name) ? secretsOf(inner, (value as Record<string, unknown>)[name]) : [],
  )
}
