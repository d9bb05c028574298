import type { ParamSet } from '../param/declare/set.js'
import { noteOf } from './read/flatten.js'
import type { SchemaNode } from './read/node.js'
import type { OnIgnored } from './read/reader.js'

/** The options that `setFromSchema` and `setFromOperation` share. */
export interface ReadingOptions {
  /** Keeps the undeclared members of each JSON object that its schema leaves open, unchecked. Default: they are dropped. */
  readonly loose?: boolean | undefined
  /** Holds each JSON value to its own JSON type: no `"5"` for 5. Default: it is read as its text would be. */
  readonly exactJson?: boolean | undefined
}

const FLAG = [(value: unknown): boolean => typeof value === 'boolean', 'true or false'] as const

/** The rules for those options, and for `onIgnored`. */
export const SHARED_OPTIONS = {
  loose: FLAG,
  exactJson: FLAG,
  onIgnored: [(value: unknown): boolean => typeof value === 'function', 'a function'],
} as const

/** What the conversion of one schema or operation is told. */
export interface Context extends ReadingOptions {
  /** Whether `readOnly` properties are kept out, as in an OpenAPI request. */
  readonly dropsReadOnly: boolean
  /** Whether `format: binary` is an uploaded file. */
  readonly hasFiles: boolean
  readonly onIgnored: OnIgnored
  /** Set where trees, tuples and lists of lists become our own types. A set is absent from it while it is being made. */
  readonly sets?: Map<string, ParamSet<unknown> | undefined> | undefined
  /** How many lists and records stand between here and the nearest set. */
  readonly levels?: number | undefined
}

/** Whether a property may not be sent. */
export function isReadOnly(node: SchemaNode, { dropsReadOnly }: Context): boolean {
  return dropsReadOnly && noteOf(node, 'readOnly')?.value === true
}
