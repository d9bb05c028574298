import { typesThatJsonLacks } from '../../json/schema.js'
import { findLoss } from '../../json/source.js'
import { json } from '../../schemas/json-type.js'
import { ParamType } from '../../types/contract.js'
import { NAMED_TYPES, types } from '../../types/registry.js'
import { readTruth } from '../../types/text/bool.js'
import { type Node, refuse } from '../document/node.js'
import { toJsonText } from '../document/sent.js'
import type { Context } from './context.js'
import { countIn, fieldsOf, scalarOf, textsOf, wordsOf } from './fields.js'

/** Compiling a schema takes more than linear time. */
const MAX_SCHEMA_LENGTH = 20_000

/** The name under which a file used one of the app's types, by the type's definition. */
export const appTypeNames: WeakMap<object, readonly [name: string, type: ParamType<unknown>]> = new WeakMap()

/** A copy, so that the name does not stick to the type's other uses. */
function remembered(name: string, type: ParamType<unknown>): ParamType<unknown> {
  const copy = new ParamType({ ...type.definition })
  appTypeNames.set(copy.definition, [name, type])
  return copy
}

function optionOf(node: Node, name: string): unknown {
  if (node.kind === 'list' || name === 'protocols') return textsOf(node, name)
  if (node.kind === 'map' && name === 'allowed')
    return Object.fromEntries(Array.from(node.fields, ([flag, { value }]) => [flag, wordsOf(value, name)]))
  const { text } = scalarOf(node, name)
  return countIn(text) ?? readTruth(text) ?? text
}

function jsonWithSchema(options: Node): ParamType<unknown> {
  const { schema } = fieldsOf(options, '"typeOptions" of json', ['schema'])
  if (schema === undefined) return json()
  if (schema.kind !== 'map') refuse(schema, '"schema" must be a JSON Schema object')
  if (schema.fields.has('$async')) refuse(schema, '"schema" cannot be $async')
  const text = toJsonText(schema)
  if (text.length > MAX_SCHEMA_LENGTH)
    refuse(
      schema,
      `"schema" is longer than ${MAX_SCHEMA_LENGTH} characters; make the type in code and pass it in "types"`,
    )
  if (findLoss(text) !== undefined) refuse(schema, '"schema" has a number that cannot be held exactly')
  const parsed = JSON.parse(text)
  const type = json(parsed)
  const { fault } = type.definition
  // The other faults of a schema are the type's. This one is the file's, since the same schema works in code.
  if (fault !== undefined && typesThatJsonLacks(parsed).length > 0) refuse(schema, `the type json ${fault}`)
  try {
    type.definition.is(null)
  } catch {
    refuse(schema, '"schema" cannot be run; it refers to itself without end')
  }
  return type
}

/** The type that the fields `type` and `typeOptions` describe. */
export function readType(
  node: Node | undefined,
  options: Node | undefined,
  { names: { types: names }, version }: Context,
): ParamType<unknown> {
  const found =
    node === undefined ? (['string', NAMED_TYPES.string] as const) : names.find(scalarOf(node, 'type').text)
  if (typeof found === 'string') return refuse(node as Node, found)
  const [name, type] = found
  const isOwn = names.own.includes(found)
  if (!isOwn && node !== undefined) version.checkType(node, name)
  if (options === undefined) return isOwn ? remembered(name, type) : type
  if (name === 'duration' && !isOwn) version.demand(3, options, '"typeOptions" of duration')
  if (isOwn || !Object.hasOwn(types, name)) refuse(options, `the type ${name} takes no options`)
  if (options.kind !== 'map') refuse(options, '"typeOptions" must be a map, such as { order: dmy }')
  const make = types[name as keyof typeof types] as (options: object) => ParamType<unknown>
  if (name === 'json') return jsonWithSchema(options)
  const made = make(
    Object.fromEntries(Array.from(options.fields, ([key, { value }]) => [key, optionOf(value, key)])),
  )
  // An option that no version has is a slip, and its error says which there are.
  if (made.definition.fault === undefined)
    for (const [key, { value }] of options.fields) version.checkOption(value, name, key)
  return made
}
