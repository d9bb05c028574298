import { type Failure, failure } from '../../i18n/failure.js'
import { isPlainObject } from '../../json/plain.js'
import { Upload } from '../../wire/entry.js'
import { textOf } from '../intake/sent.js'
import { Fields, type Node } from '../intake/tree.js'
import { Elements } from '../read/read.js'

// What the option `refuseNul` looks for. PostgreSQL and most C libraries cannot hold U+0000 in text.

/** The failure of a value with U+0000 in it. */
export const HAS_NUL: Failure = failure('encoding.nul')

/** Whether any text or name in a value that one of our types has read has a NUL. */
export function holdsNul(value: unknown): boolean {
  const open = [value]
  while (open.length > 0) {
    const one = open.pop()
    if (typeof one === 'string' && one.includes('\0')) return true
    if (typeof one !== 'object') continue
    if (Array.isArray(one) || one instanceof Map) for (const part of one) open.push(part)
    else if (isPlainObject(one)) for (const name of Object.keys(one)) open.push(name, one[name])
  }
  return false
}

function wasSentWithNul({ value }: { readonly value: unknown }): boolean {
  return holdsNul(value instanceof Upload ? value.file.name : textOf(value))
}

/** The failure of a node that has been read as `value`, if it has a NUL of its own. The nodes inside it have their turn. */
export function faultOfNul({ declaration, sent, items }: Node, value: unknown): Failure | undefined {
  if (value instanceof Fields) return undefined
  if (value instanceof Elements) return value.nodes.some(({ step }) => holdsNul(step)) ? HAS_NUL : undefined
  // What an app's type makes is the app's own, and may even hold itself.
  const own = declaration.type.isApps ? undefined : value
  const index = items !== undefined && Array.isArray(own) ? own.findIndex(holdsNul) : -1
  if (index !== -1) return HAS_NUL.ofItem(index)
  return holdsNul(own) || (items ?? sent).some(wasSentWithNul) ? HAS_NUL : undefined
}
