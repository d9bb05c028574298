import { Failure, MISSING } from '../../i18n/failure.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { errorAt } from '../config-error.js'
import { type Node, placeOf } from '../document/node.js'
import { toSent } from '../document/sent.js'
import { describeFailure, readSent } from '../read-sent.js'
import { itemsOf } from './fields.js'
import type { Version } from './version.js'

const CODES = {
  default: 'FST_PARAM_BAD_DEFAULT',
  example: 'FST_PARAM_BAD_EXAMPLE',
  choice: 'FST_PARAM_BAD_CHECKER',
} as const

/** A value of the declared type, read as a client's would be. */
export function readValue(
  declaration: Declaration,
  node: Node,
  role: keyof typeof CODES,
  version: Version,
): unknown {
  const value = readSent(declaration, [toSent(declaration, node)])
  if (!(value instanceof Failure)) {
    // The items of a list in brackets are not split at its separator.
    const item = node.kind === 'list' ? { ...declaration, list: undefined } : declaration
    for (const one of itemsOf(node)) if (one.kind === 'scalar') version.checkValue(one, item, one.text)
    return value
  }
  const cause = value === MISSING ? 'is empty' : `cannot be read: ${describeFailure(declaration, value)}`
  const item = node.kind === 'list' && value.index !== undefined ? node.items[value.index] : undefined
  throw errorAt(CODES[role], placeOf(item ?? node), `its ${role} ${cause}`, declaration.key)
}
