import { identity } from '../../checkers/core/identity.js'
import { UsageError } from '../../errors/usage-error.js'
import { itemOf } from '../declare/bind-checkers.js'
import { canonicalValue, type Declaration, isOfType, type SetModel } from '../declare/declaration.js'
import { entryStep, nestedKey } from '../intake/key-path.js'
import { branchFor, jsonText } from './json-text.js'

/** A key with one text for it. */
export type Pair = [key: string, text: string]

type Values = Readonly<Record<string, unknown>>

function refuse(key: string, cause: string): never {
  throw new UsageError('FST_PARAM_BAD_VALUE', `Parameter "${key}" cannot be written as a query: ${cause}`)
}

function entryKey(key: string, name: string): string {
  if (name === '' || entryStep(`[${name}]`)?.name !== name) refuse(key, `the name "${name}" would be misread`)
  return `${key}[${name}]`
}

/**
 * A text for a parameter in OpenAPI's style `label` or `matrix`. One that starts with the style's mark would lose that,
 * so it is written in the style. An exploded list has the mark between its items too, so no text will do for it.
 */
export function markedText({ notation, key, list }: Declaration, text: string): string | undefined {
  const style = notation?.style
  const isLabel = style?.style === 'label'
  if (style === undefined || !text.startsWith(isLabel ? '.' : ';')) return text
  return style.explode && list !== undefined ? undefined : (isLabel ? '.' : `;${key}=`) + text
}

function plainPairs({ type, list }: Declaration, value: unknown, key: string): Pair[] {
  if (list === undefined && type.pairs !== undefined)
    return Array.from(value as Map<string, unknown>, ([name, item]) => [entryKey(key, name), String(item)])
  const texts = (list === undefined ? [value] : (value as unknown[])).map((item) => type.format(item))
  if (list?.separator === undefined || texts.length === 0) return texts.map((text) => [key, text])
  const joined = texts.join(list.separator)
  if (joined.split(list.separator).length !== texts.length)
    refuse(key, `an item holds the separator "${list.separator}"`)
  return [[key, joined]]
}

/** Writes a row, an entry or an item. Nothing else would show that it exists, so it must give a pair. */
function childPairs(declaration: Declaration, value: unknown, key: string): Pair[] {
  const pairs = write(declaration, value, key)
  return pairs.length > 0 ? pairs : refuse(key, 'an empty value would be read as missing')
}

/** Whether the positions of a tuple are one text each, and would be told apart again after they are joined. */
function canJoin(pairs: readonly Pair[], key: string, separator: string): boolean {
  const joined = pairs.map(([, text]) => text).join(separator)
  const pieces = joined.split(separator)
  return (
    !/^\s*(?:[[{]|$)/.test(joined) &&
    pairs.every(
      ([own, text], at) =>
        own === `${key}[${at}]` && text !== '' && text === text.trim() && text === pieces[at],
    )
  )
}

function memberPairs(declaration: Declaration, value: unknown, key: string): Pair[] {
  const { structure } = declaration.type
  if (structure === undefined) return []
  const pairs =
    'value' in structure
      ? Object.entries(value as Values).flatMap(([name, item]) =>
          childPairs(structure.value, item, entryKey(key, name)),
        )
      : valuesToPairs(structure.set, value as Values, key)
  const separator = structure.kind === 'tuple' ? structure.separator : undefined
  if (separator !== undefined && canJoin(pairs, key, separator))
    return [[key, pairs.map(([, text]) => text).join(separator)]]
  return pairs.some(([, text]) => text.trim() !== '')
    ? pairs
    : refuse(key, 'blank values would be read as missing')
}

function write(declaration: Declaration, value: unknown, key: string): Pair[] {
  const { type, list, presence, emptyAsMissing, nullable, nullableItems } = declaration
  const { structure } = type
  if (type.upload) refuse(key, 'it is a file')
  if (value === null && nullable) return [[key, '']]
  if (list !== undefined) {
    const items = value as unknown[]
    const isDefault = key === declaration.key && identity(declaration.default) === identity(items)
    if (items.length === 0 && presence !== 'required') return isDefault ? [] : [[`${key}[]`, '']]
    if (items.length > 0 && (structure !== undefined || (nullableItems && items.includes(null))))
      return items.flatMap((item, at) => childPairs(itemOf(declaration), item, `${key}[${at}]`))
  } else if (structure?.kind === 'either' && structure.plain.is(value))
    return write({ ...declaration, type: structure.plain }, value, key)
  else if (structure !== undefined) return memberPairs(declaration, value, key)

  const pairs = plainPairs(declaration, value, key).map(
    ([own, text]): Pair => [
      own,
      markedText(declaration, text) ??
        refuse(key, `the first item starts with "${text[0]}", as its style does`),
    ],
  )
  if (pairs.some((pair) => !pair.join('=').isWellFormed())) refuse(key, 'the text has a lone surrogate')
  const hasEmpty = pairs.some(([, text]) => text === '')
  const isText = type.name === 'string' && !emptyAsMissing
  if (hasEmpty && isText && (nullable || nullableItems)) refuse(key, 'empty text would be read as null')
  if (hasEmpty && list?.separator !== undefined) refuse(key, 'one empty item would be read as an empty list')
  if (pairs.length > 0 && (!hasEmpty || isText || type.pairs !== undefined)) return pairs
  const isHarmless =
    pairs.length <= 1 &&
    ((presence === 'optional' && !declaration.defaultFrom) ||
      identity(declaration.default) === identity(value))
  return isHarmless ? [] : refuse(key, 'an empty value would be read as missing')
}

/** The pairs that are read back as this value of the declared type. Throws where there are none. */
export function toPairs(declaration: Declaration, declared: unknown, key: string = declaration.key): Pair[] {
  const { type, list } = declaration
  const value = canonicalValue(declaration, declared)
  if (type.upload) refuse(key, 'it is a file')
  if (!isOfType(declaration, value))
    refuse(key, `the value is not ${list ? 'a list' : 'one'} of the type ${type.name}`)
  try {
    return write(declaration, value, key)
  } catch (error) {
    // What brackets cannot say, such as an empty object, JSON text can. To `either`, text is a plain value.
    const isMap = type.pairs !== undefined && list === undefined && (value as Map<string, unknown>).size > 0
    const takesJson = isMap || (type.structure !== undefined && type.structure.kind !== 'either')
    if (!takesJson || !(error instanceof UsageError) || /it is a file$|surrogate$/.test(error.message))
      throw error
    return [[key, jsonText(declaration, value)]]
  }
}

/** The pairs for values given by name. Absent ones are left out. `parent` is the key of the object that they are in. */
export function valuesToPairs(set: SetModel, values: Values, parent?: string): Pair[] {
  const { members } = branchFor(set, values) ?? refuse(set.tag?.declaration.key ?? '', 'it names no branch')
  const stranger = Object.keys(values).find((name) => !members.some((member) => member.name === name))
  if (stranger !== undefined) refuse(stranger, 'the set has no such name')
  return members.flatMap(({ name, declaration }) => {
    if (!Object.hasOwn(values, name) || values[name] === undefined) return []
    return toPairs(
      declaration,
      values[name],
      parent === undefined ? undefined : nestedKey(parent, declaration.key),
    )
  })
}
