import { Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { mismatch } from '../../types/contract.js'
import type { ListOptions } from '../declare/declaration.js'

// The failures of a value that was sent in another shape than its declaration has.

/** A single value was sent twice, and differently. */
export const REPEATED: Failure = failure('repeated')

/** A key has a step that its parameter has no place for. */
export const NESTED: Failure = failure('type.nested')

/** A parameter was sent both as one value and member by member. */
export const MIXED: Failure = failure('ambiguous.nested')

/** `null` was sent where it is neither a value nor passed over. */
export const NOT_NULL: Failure = failure('type.null')

/** Something else was sent for a list of objects. */
export const NOT_ROWS: Failure = mismatch(say('types.rows'))

/** Something else was sent for a tuple or for a list of lists. */
export const NOT_LIST: Failure = mismatch(say('types.list'))

/** A list or map is too long. */
export function tooMany(count: number, list?: ListOptions): Failure {
  const limit = list?.max === undefined ? 'listItems' : 'max'
  return new Failure('limit', say('limit.listItems', { count }), 400, undefined, limit)
}
