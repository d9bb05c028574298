import type { ParamSet } from '../../param/declare/set.js'
import type { SetParts } from '../../param/declare/set-parts.js'
import type { Node } from '../document/node.js'
import type { Budget } from './budget.js'
import type { FieldName, Names } from './format.js'
import type { Version } from './version.js'

/** The fields that make a set: at the top level, in a branch, or in a nested parameter. */
export type SetFields = Partial<Record<FieldName<'set'>, Node | undefined>>

/** What every part of one file is read with. */
export interface Context {
  readonly names: Names
  readonly version: Version
  readonly budget: Budget
  /** The file's named sets. */
  readonly sets: { find(name: Node): ParamSet<unknown> }
  /** How many sets, records and variants are around this part. */
  readonly depth: number
  /** Reads a nested set. It is passed in, since sets hold parameters and parameters hold sets. */
  readSet(node: Node, fields: SetFields, context: Context): SetParts
}
