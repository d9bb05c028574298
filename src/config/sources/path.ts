import { CONCEALED } from '../../checkers/core/wording.js'
import { itemOf } from '../../param/declare/bind-checkers.js'
import {
  type Declaration,
  declarationsIn,
  type Member,
  type SetModel,
} from '../../param/declare/declaration.js'

/** One step into a set: to a parameter, to an entry of a record, or to a row of a list. */
export interface Step {
  readonly kind: 'member' | 'entry' | 'row'
  /** The handler's name for the parameter, the entry's name, or the row's index. */
  readonly name: string
  readonly declaration: Declaration
  /** The name of an entry came from a variable, which keeps neither its letter case nor its punctuation. */
  readonly isLoose?: boolean
}

/** The steps from the top of a set to one setting. */
export type Path = readonly Step[]

/** The step to a parameter. */
export function stepTo({ name, declaration }: Member): Step {
  return { kind: 'member', name, declaration }
}

/** What is declared at the end of a path. */
export function declaredAt(path: Path): Declaration {
  return (path.at(-1) as Step).declaration
}

/** What a client would send for a step. */
export function keyOf({ kind, name, declaration }: Step): string {
  return kind === 'member' ? declaration.key : name
}

/** What help has in place of the name of any entry. */
export const ANY_NAME = '<name>'

/** Whether a parameter is a record whose entries have secret names. */
export function isSecretRecord(declaration: Declaration): boolean {
  return declaration.secret && declaration.type.structure?.kind === 'record'
}

/** Whether a parameter is such a record, or has one at any depth. */
export function holdsSecretRecord(declaration: Declaration): boolean {
  return declarationsIn(declaration).some(isSecretRecord)
}

/** Whether a path leads through an entry of such a record. */
export function hasSecretName(path: Path): boolean {
  return masked(path).some((step, at) => step !== path[at])
}

/** The path as it may be shown: with the mask for each name in a secret record. */
export function masked(path: Path): Path {
  return path.map((step, at) =>
    step.kind === 'entry' && step.name !== ANY_NAME && path[at - 1]?.declaration.secret
      ? { ...step, name: CONCEALED }
      : step,
  )
}

/** What messages call a setting: `db.host`, `servers.0.port`, `tokens.***`. */
export function dotted(path: Path): string {
  return masked(path).map(keyOf).join('.')
}

/** What stands directly inside a nested parameter. */
export type Inside =
  | { readonly kind: 'member'; readonly set: SetModel; readonly isTuple: boolean }
  | { readonly kind: 'entry' | 'row'; readonly declaration: Declaration }

/** What stands inside a declaration; nothing for a plain value, or a list of them. */
export function insideOf(declaration: Declaration): Inside | undefined {
  const { structure } = declaration.type
  if (structure === undefined) return undefined
  if (declaration.list !== undefined) return { kind: 'row', declaration: itemOf(declaration) }
  return 'value' in structure
    ? { kind: 'entry', declaration: structure.value }
    : { kind: 'member', set: structure.set, isTuple: structure.kind === 'tuple' }
}

/** The declaration as one plain value reads it: of `either`, the first alternative. */
export function asPlain(declaration: Declaration): Declaration {
  const { structure } = declaration.type
  return structure?.kind === 'either' ? { ...declaration, type: structure.plain } : declaration
}

/** What parts the positions of a tuple, or the rows of a list of lists or tuples, where one text holds them all. */
export function separatorOf({ list, type: { structure } }: Declaration): string | undefined {
  if (list !== undefined) return structure && list.separator
  return structure?.kind === 'tuple' ? structure.separator : undefined
}

/** Whether text that is no JSON can stand for a nested value, or for one of its rows. */
export function takesText(declaration: Declaration): boolean {
  const { list, type } = declaration
  if (type.structure === undefined || separatorOf(declaration) !== undefined) return true
  return list !== undefined && type.structure.kind !== 'either' && takesText(itemOf(declaration))
}

/** Whether two steps lead to the same place. Branches of a variant may give one name different declarations. */
export function isSameStep(a: Step, b: Step): boolean {
  return a.name === b.name && (a.kind !== 'member' || a.declaration === b.declaration)
}

/** Whether two paths lead to the same setting. */
export function isSamePath(a: Path, b: Path): boolean {
  return a.length === b.length && a.every((step, at) => isSameStep(step, b[at] as Step))
}

/** The paths, each once. */
export function distinct(paths: readonly Path[]): Path[] {
  return paths.filter((path, at) => paths.findIndex((other) => isSamePath(path, other)) === at)
}
