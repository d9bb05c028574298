import { identity } from '../../../checkers/core/identity.js'
import { JsonDocument } from '../../../json/document.js'
import { DEFAULT_LIMITS } from '../../../limits/limits.js'
import { itemOf, plainOf } from '../../../param/declare/bind-checkers.js'
import {
  canonicalValue,
  type Declaration,
  isOfType,
  type SetModel,
} from '../../../param/declare/declaration.js'
import { branchFor, jsonText } from '../../../param/describe/json-text.js'
import { toPairs } from '../../../param/describe/to-query.js'
import { Upload } from '../../../wire/entry.js'
import { type Field, objectPayload, type Payload, rowsPayload, tuplePayload, uploadOf } from './payload.js'

/** A set's values by name, before any checker. */
export type Values = Readonly<Record<string, unknown>>

const JSON_LITERAL = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?)$/

/** `null`, for a parameter that is nullable. */
export const NULL: Payload = { fields: [['', '']], json: 'null' }

function plainFields(declaration: Declaration, value: unknown): Field[] | undefined {
  const { type, list } = declaration
  if (type.pairs !== undefined && list === undefined) {
    // One text fits every source, while keys with brackets fit only a query or a form.
    const text = type.format(value)
    if (identity(type.read(text, DEFAULT_LIMITS)) === identity(value)) return [['', text]]
  }
  try {
    const pairs = toPairs(declaration, value, '')
    return pairs.length === 0 ? undefined : pairs
  } catch {
    return undefined
  }
}

function filePayload({ type, list }: Declaration, value: unknown): Payload {
  const fields = (list === undefined ? [value] : (value as unknown[])).map((item): Field => {
    if (item === null && type.kind !== 'unknown') return ['', '']
    if (!(item instanceof File)) return ['', uploadOf(type.format(item))]
    // Files are compared by identity, and one that is sent twice arrives as two.
    return ['', new Upload(new File([item], item.name, { type: item.type }))]
  })
  return { fields: fields.length === 0 ? undefined : fields, json: undefined }
}

function membersOf(set: SetModel, values: Values): [key: string, Payload][] {
  const given = (branchFor(set, values)?.members ?? []).filter(
    ({ name }) => Object.hasOwn(values, name) && values[name] !== undefined,
  )
  return given.map(({ name, declaration }) => [declaration.key, write(declaration, values[name])])
}

function write(declaration: Declaration, declared: unknown): Payload {
  const { type, list, nullable } = declaration
  const { structure } = type
  const value = canonicalValue(declaration, declared)
  if (value === null && nullable) return NULL
  if (type.upload) return filePayload(declaration, value)
  if (structure !== undefined && list !== undefined)
    return rowsPayload((value as unknown[]).map((row) => write(itemOf(declaration), row)))
  if (structure === undefined || (structure.kind === 'either' && structure.plain.is(value)))
    return { fields: plainFields(declaration, value), json: jsonText(declaration, value) }
  if ('set' in structure) {
    const members = membersOf(structure.set, value as Values)
    return structure.kind === 'tuple' ? tuplePayload(members) : objectPayload(members)
  }
  return objectPayload(
    Object.entries(value as Values).map(([name, item]) => [name, write(structure.value, item)]),
  )
}

/** The payload that stands for a value; nothing if the value is not of the declared type. */
export function payloadOf(declaration: Declaration, value: unknown): Payload | undefined {
  return value !== undefined && isOfType(declaration, value) ? write(declaration, value) : undefined
}

/** Whether a text is a JSON document. */
export function isJson(text: string): boolean {
  return JsonDocument.parse(text.trim(), DEFAULT_LIMITS.jsonDepth) instanceof JsonDocument
}

/** A text that need not be valid. In JSON it is written as a client would: a number without quotes, an item in an array. */
export function textPayload(declaration: Declaration, text: string): Payload {
  const { name, schema } = plainOf(declaration).type
  const isLiteral =
    name === 'json'
      ? isJson(text)
      : /^(?:integer|number|boolean)$/.test(schema.type as string) && JSON_LITERAL.test(text)
  const item = isLiteral ? text : JSON.stringify(text)
  return { fields: [['', text]], json: declaration.list === undefined ? item : `[${item}]` }
}
