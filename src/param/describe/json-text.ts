import { branchOf, type Declaration, type DeclaredType, type SetModel } from '../declare/declaration.js'

// Values of the declared types are written as JSON text, and not as objects, to keep 64-bit integers exact.

/** The plain set that values by name belong to: for a variant, the branch that their tag chooses. */
export function branchFor(set: SetModel, values: Readonly<Record<string, unknown>>): SetModel | undefined {
  if (set.tag === undefined) return set
  const { name, declaration } = set.tag
  const branch = branchOf(set.tag, values[name] ?? declaration.default)
  return branch && branchFor(branch, values)
}

/** One value of a type as the JSON text that is read back as it. */
export function itemText(type: DeclaredType, value: unknown): string {
  if (type.formatJson !== undefined) return type.formatJson(value)
  if (type.pairs !== undefined) return JSON.stringify(Object.fromEntries(value as Map<string, unknown>))
  const text = type.format(value)
  const isLiteral =
    type.structure !== undefined ||
    type.name === 'json' ||
    (type.kind !== 'unknown' && /^(?:integer|number|boolean)$/.test(type.schema.type as string))
  return isLiteral ? text : JSON.stringify(text)
}

/** A parameter's value, before its checkers, as the JSON text that is read back as it. */
export function jsonText({ type, list }: Declaration, value: unknown): string {
  const write = (item: unknown): string => (item === null ? 'null' : itemText(type, item))
  return list === undefined || value === null ? write(value) : `[${(value as unknown[]).map(write)}]`
}

/** A set's values by name as a JSON object by key. Absent ones are left out. */
export function objectText(set: SetModel, values: Readonly<Record<string, unknown>>): string {
  const members = (branchFor(set, values)?.members ?? [])
    .filter(({ name }) => Object.hasOwn(values, name) && values[name] !== undefined)
    .map(
      ({ name, declaration }) => `${JSON.stringify(declaration.key)}:${jsonText(declaration, values[name])}`,
    )
  return `{${members}}`
}
