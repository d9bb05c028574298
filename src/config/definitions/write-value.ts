import { isPlainObject } from '../../json/plain.js'
import type { Declaration, Member } from '../../param/declare/declaration.js'
import { branchFor } from '../../param/describe/json-text.js'
import type { TypeDefinition } from '../../types/contract.js'
import { NoTextForm } from '../expression/write.js'
import { asPlain, insideOf } from '../sources/path.js'

/** Text as the number or bool that a person would write, where that has the same spelling. */
function natural({ kind }: TypeDefinition<unknown>, text: string): unknown {
  if (kind === 'bool' && (text === 'true' || text === 'false')) return text === 'true'
  return kind === 'number' && String(Number(text)) === text ? Number(text) : text
}

/** One value of a plain type, as a file holds it. */
export function writeItem(type: TypeDefinition<unknown>, value: unknown): unknown {
  if (type.upload) throw new NoTextForm('a default or example that is a file has no text form')
  if (type.pairs !== undefined) return value
  const text = type.format(value)
  return type.kind === 'unknown' && type.readJson !== undefined ? JSON.parse(text) : natural(type, text)
}

/** A default or an example, as a file holds it. The members of an object go by their keys. */
export function writeValue(declaration: Declaration, value: unknown): unknown {
  const { list, nullable, nullableItems } = declaration
  if (value === null && nullable) return null
  const { table } = declaration.type
  if (table !== undefined) return (value as unknown[]).map((row) => writeValue(table.row, row))
  const inside = insideOf(declaration)
  if (inside?.kind === 'row') return (value as unknown[]).map((row) => writeValue(inside.declaration, row))
  if (inside?.kind === 'member' && inside.isTuple)
    return (value as unknown[]).map((item, at) =>
      writeValue((inside.set.members[at] as Member).declaration, item),
    )
  const { type } = asPlain(declaration)
  if (inside === undefined || !isPlainObject(value)) {
    if (list === undefined) return writeItem(type, value)
    return (value as unknown[]).map((item) => (item === null && nullableItems ? null : writeItem(type, item)))
  }
  if (inside.kind !== 'member')
    return new Map(Object.entries(value).map(([name, item]) => [name, writeValue(inside.declaration, item)]))
  const members = (branchFor(inside.set, value)?.members ?? []).filter(
    ({ name }) => Object.hasOwn(value, name) && value[name] !== undefined,
  )
  return new Map(
    members.map(({ name, declaration: member }) => [member.key, writeValue(member, value[name])]),
  )
}
