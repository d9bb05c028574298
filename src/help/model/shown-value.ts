import { identity } from '../../checkers/core/identity.js'
import { isPlainObject } from '../../json/plain.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { itemOf } from '../../param/declare/bind-checkers.js'
import { type Declaration, formatValue } from '../../param/declare/declaration.js'
import { branchFor, jsonText } from '../../param/describe/json-text.js'
import { markedText } from '../../param/describe/to-query.js'

function withoutHidden(declaration: Declaration, value: unknown): unknown {
  const { structure } = declaration.type
  if (structure === undefined) return value
  if (Array.isArray(value) && declaration.list !== undefined)
    return value.map((item) => withoutHidden(itemOf(declaration), item))
  if (Array.isArray(value) && structure.kind === 'tuple') {
    // Leaving one position out would shift those after it.
    const positions = structure.set.members.map((member) => member.declaration)
    const end = positions.findIndex(({ hidden }) => hidden)
    return value
      .slice(0, end === -1 ? undefined : end)
      .map((item, at) => withoutHidden(positions[at] as Declaration, item))
  }
  if (!isPlainObject(value)) return value
  const values = value as Readonly<Record<string, unknown>>
  const members = 'value' in structure ? [] : (branchFor(structure.set, values)?.members ?? [])
  const entries = Object.entries(values).flatMap(([name, item]) => {
    const inner =
      'value' in structure ? structure.value : members.find((one) => one.name === name)?.declaration
    return inner === undefined || inner.hidden ? [] : [[name, withoutHidden(inner, item)]]
  })
  return Object.fromEntries(entries)
}

/** A default or an example as a client would send it, without the fields in it that are hidden. */
export function shownValue(declaration: Declaration, value: unknown): string {
  if (value === null) return 'null'
  const { type, list } = declaration
  const text = formatValue(declaration, withoutHidden(declaration, value))
  // Pairs have no way to escape a comma, and JSON text has.
  const isMisread = type.pairs && !list && identity(type.read(text, DEFAULT_LIMITS)) !== identity(value)
  if (isMisread && (value as Map<string, unknown>).size > 0) return jsonText(declaration, value)
  return markedText(declaration, text) ?? text
}
