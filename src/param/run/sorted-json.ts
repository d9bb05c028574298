import { JsonSource } from '../../json/source.js'
import type { DeclaredType, Member } from '../declare/declaration.js'
import type { KeyIndex } from './key-index.js'

/** Whether a type reads a JSON number by its value alone, however it was spelt. */
export function readsNumbers({ name, kind }: DeclaredType): boolean {
  return kind === 'number' && /^(?:u?int\d*|float)$/.test(name)
}

/** The members of one JSON object, by parameter. It shares no object with `request.body`, which hooks may change. */
export class SortedJson {
  readonly keyIndex: KeyIndex
  /** For each member that was sent: a scalar, a `SortedJson`, an array of either kind, or else a `JsonSource`. */
  readonly values: readonly unknown[]
  /** How many keys it counts for in `limits.keys`, without those of the objects in it. */
  readonly keyCount: number
  /** For a variant that is the whole body, its text, in case a tag from elsewhere chooses another branch. */
  source: JsonSource | undefined = undefined

  constructor(keyIndex: KeyIndex, values: readonly unknown[], keyCount: number) {
    this.keyIndex = keyIndex
    this.values = values
    this.keyCount = keyCount
  }

  /** What was sent for a parameter, in the form that the plain reader takes. */
  exact({ index, declaration }: Member): unknown {
    const value = this.values[index]
    const isNested = value instanceof SortedJson || (Array.isArray(value) && declaration.type.structure)
    return isNested || value instanceof JsonSource ? value : new JsonSource(JSON.stringify(value))
  }
}
