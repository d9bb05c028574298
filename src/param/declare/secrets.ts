import type { Outcome } from '../../checkers/core/contract.js'
import { conceal } from '../../checkers/core/custom.js'
import { Rejection } from '../../i18n/failure.js'
import { isPlainObject } from '../../json/plain.js'
import { type Declaration, innerDeclarations, type Member } from './declaration.js'

/** Whether a parameter is a secret, or has one at any depth. */
export function holdsSecret(declaration: Declaration): boolean {
  return (
    declaration.secret ||
    (declaration.type.structure !== undefined && innerDeclarations(declaration).some(holdsSecret))
  )
}

/** The secret values in a parameter's value, at any depth. */
export function secretsOf(declaration: Declaration, value: unknown): unknown[] {
  const { structure } = declaration.type
  if (value === undefined || value === null) return []
  if (structure === undefined) return declaration.secret ? [value].flat() : []
  if (Array.isArray(value)) return value.flatMap((item) => secretsOf(declaration, item))
  if (!isPlainObject(value)) return declaration.secret ? [value] : []
  return structure.kind === 'record'
    ? Object.values(value).flatMap((item) => secretsOf(structure.value, item))
    : secretsIn(structure.set.members, value)
}

/** The secret values among the values of a set's parameters. */
export function secretsIn(members: readonly Member[], values: Readonly<Record<string, unknown>>): unknown[] {
  return members.flatMap(({ name, declaration }) =>
    Object.hasOwn(values, name) ? secretsOf(declaration, values[name]) : [],
  )
}

/** An outcome whose message, if it is the app's, shows none of these secrets. */
export function withoutSecrets(outcome: Outcome, find: () => unknown[]): Outcome {
  if (!(outcome instanceof Rejection)) return outcome
  const secrets = find()
  return secrets.length > 0 ? conceal(outcome, secrets) : outcome
}
