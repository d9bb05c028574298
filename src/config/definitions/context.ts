import type { Names } from './format.js'
import type { Version } from './version.js'

/** What every part of one file is read with. */
export interface Context {
  readonly names: Names
  readonly version: Version
}
