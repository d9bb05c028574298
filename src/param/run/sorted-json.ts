import type { JsonDocument } from '../../json/document.js'
import { JsonSource } from '../../json/source.js'
import type { Declaration, DeclaredType, Member } from '../declare/declaration.js'
import { type KeyIndex, keyIndexOf } from './key-index.js'

// The exact way to read JSON goes through its text. Most bodies hold nothing that JSON.parse loses, so their
// parsed values are sorted by parameter here, and the text is only consulted for a member that is unusual.

/** Stands for a member that was sent, but must be read from the text. */
const IN_TEXT: unique symbol = Symbol('in text')

type Parsed = Readonly<Record<string, unknown>>

/** Whether a type reads a JSON number by its value alone, however it was spelt. */
export function readsNumbers({ name, kind }: DeclaredType): boolean {
  return kind === 'number' && /^(?:u?int\d*|float)$/.test(name)
}

/** The members of one JSON object, by parameter. It is a copy, so a hook that changes `request.body` cannot reach it. */
export class SortedJson {
  readonly keyIndex: KeyIndex
  /** For each member: a string, number, boolean or null, a `SortedJson`, an array of either kind, or a mark. */
  readonly values: unknown[]
  /** How many keys it counts for in `limits.keys`, without those of the objects in it. */
  keyCount = 0
  private readonly origin: SortedJson | JsonSource
  private readonly key: string
  private readonly position: number
  private texts: Map<string, JsonSource | JsonSource[]> | undefined = undefined

  /** It is the member `key` of `origin`, or with a position from 0 up an item of that member. */
  constructor(keyIndex: KeyIndex, origin: SortedJson | JsonSource, key: string, position: number) {
    this.keyIndex = keyIndex
    this.values = new Array(keyIndex.members.length)
    this.origin = origin
    this.key = key
    this.position = position
  }

  /** The object's own text. */
  source(): JsonSource {
    return this.origin instanceof JsonSource ? this.origin : this.origin.textOf(this.key, this.position)
  }

  /** What was sent for a parameter, in the form that the exact reader takes. */
  exact({ index, declaration: { key, type, list } }: Member): unknown {
    const value = this.values[index]
    if (value instanceof SortedJson || (Array.isArray(value) && type.structure && list)) return value
    const isPlain =
      typeof value === 'number'
        ? value !== 0 && readsNumbers(type)
        : value !== IN_TEXT && !Array.isArray(value)
    return isPlain ? new JsonSource(JSON.stringify(value)) : this.textOf(key, -1)
  }

  private textOf(key: string, position: number): JsonSource {
    this.texts ??= new Map(this.source().members())
    let text = this.texts.get(key) as JsonSource | JsonSource[]
    if (position === -1) return text as JsonSource
    if (!Array.isArray(text)) {
      text = Array.from(text.members(), ([, item]) => item)
      this.texts.set(key, text)
    }
    return text[position] as JsonSource
  }
}

function isObject(value: unknown): value is Parsed {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Whether a parsed value is a scalar that says all that its text does. */
function isExact(value: unknown, hasEscapes: boolean): boolean {
  if (typeof value === 'string') return !hasEscapes || value.isWellFormed()
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER
  return typeof value === 'boolean' || value === null
}

function sortNested(
  declaration: Declaration,
  value: object,
  parent: SortedJson,
  hasEscapes: boolean,
): unknown {
  const { key, type, list } = declaration
  const { structure } = type
  if (structure === undefined) {
    if (!Array.isArray(value) || list === undefined) return IN_TEXT
    for (const item of value) if (!isExact(item, hasEscapes)) return IN_TEXT
    return value.slice()
  }
  if (structure.kind === 'record' || Array.isArray(value) !== (list !== undefined)) return IN_TEXT
  const keyIndex = keyIndexOf(structure.set)
  const { strict } = structure.set
  if (!Array.isArray(value))
    return sortObject(keyIndex, strict, value as Parsed, parent, key, -1, hasEscapes) ?? IN_TEXT
  const rows = new Array(value.length)
  for (let at = 0; at < value.length; at++) {
    const row: unknown = value[at]
    rows[at] = isObject(row) ? sortObject(keyIndex, strict, row, parent, key, at, hasEscapes) : undefined
    if (rows[at] === undefined) return IN_TEXT
  }
  return rows
}

/** Gives nothing if the object has a key that only the exact reader can place, such as an alias or `tags[]`. */
function sortObject(
  outer: KeyIndex,
  strict: boolean,
  object: Parsed,
  origin: SortedJson | JsonSource,
  ownKey: string,
  position: number,
  hasEscapes: boolean,
): SortedJson | undefined {
  let keyIndex: KeyIndex | undefined = outer
  while (keyIndex?.tag !== undefined) {
    const { key, default: fallback }: Declaration = keyIndex.tag.declaration
    keyIndex = keyIndex.branch(object[key] ?? fallback)
  }
  if (keyIndex === undefined || keyIndex.stems !== undefined) return undefined
  const sorted = new SortedJson(keyIndex, origin, ownKey, position)
  const { values } = sorted
  const { formKeys, members } = keyIndex
  const isNested = origin instanceof SortedJson
  // Clients mostly send members in the order of the declaration, and trying the next one first saves a lookup.
  let next = 0
  let count = 0
  for (const key in object) {
    count++
    const index = next < formKeys.length && formKeys[next] === key ? next : keyIndex.formIndexOf(key)
    if (index === -1) {
      if (strict || keyIndex.locate(key, 'form', isNested) !== undefined) return undefined
      continue
    }
    next = index + 1
    const value = object[key]
    if (typeof value !== 'object' || value === null)
      values[index] = isExact(value, hasEscapes) ? value : IN_TEXT
    else values[index] = sortNested((members[index] as Member).declaration, value, sorted, hasEscapes)
  }
  sorted.keyCount = count
  return sorted
}

/**
 * A JSON object's members by parameter, or the document itself where only its text will do. Call it before
 * the app can change the parsed value, and give the result to `Input.takeJson`.
 */
export function sortJson(
  document: JsonDocument,
  keyIndex: KeyIndex,
  strict: boolean,
): SortedJson | JsonSource {
  const { value, text } = document
  if (!isObject(value) || !document.isFaithful()) return document
  return sortObject(keyIndex, strict, value, document, '', -1, text.includes('\\u')) ?? document
}
