import { type Declaration, declarationsIn } from '../../param/declare/declaration.js'
import type { Branch } from './branches.js'
import type { Level } from './values/candidates.js'

// A tree has no end. Its cases stop where a set comes round again, and further in only one valid value is sought.

/** The most sets from `param.lazy` inside each other that get cases. */
const MOST_WITH_CASES = 3

/** The most that are entered in the search for a value that ends. */
const MOST_ENTERED = 6

const holdsTree = (declaration: Declaration): boolean =>
  declarationsIn(declaration).some(({ type }) => type.structure?.isLazy)

const needsTree = (declaration: Declaration): boolean =>
  declaration.presence === 'required' && holdsTree(declaration)

/** Whether a level is too far inside a tree to get cases of its own. */
export function isPastCases({ trees }: Level): boolean {
  return trees.length > MOST_WITH_CASES || new Set(trees).size < trees.length
}

/** Whether a tree ends at this parameter, which is then left out, `null` or an empty list. */
export function endsAt(declaration: Declaration, level: Level): boolean {
  if (!isPastCases(level) || !holdsTree(declaration)) return false
  const { presence, nullable, list, listCheckers } = declaration
  const mayEnd = presence !== 'required' || nullable || (list !== undefined && listCheckers.length === 0)
  return mayEnd || level.trees.length >= MOST_ENTERED
}

/** The branches that a value is sought in: past the cases, only those that end the tree, if there are any. */
export function branchesAt(level: Level, all: readonly Branch[]): readonly Branch[] {
  if (!isPastCases(level)) return all
  const ending = all.filter(({ set }) => !set.members.some(({ declaration }) => needsTree(declaration)))
  return ending.length > 0 ? ending : all.slice(0, 1)
}
