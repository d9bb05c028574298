import type { TObject, TSchema } from '@sinclair/typebox'
import type { Translator } from '../../i18n/translator.js'
import type { JsonSchema } from '../../json/schema.js'
import lazy from '../../lazy/modules.cjs'
import type { SetModel } from '../declare/declaration.js'
import { objectSchema } from './schema/build.js'
import type { SchemaWriter } from './schema/writer.js'

/** Gives the schema of a value without declared members the `Kind` marks that TypeBox's own functions go by. */
function markPlain(schema: JsonSchema): TSchema {
  const { Type } = lazy.typebox()
  const { type, items, ...options } = schema
  if (type === 'array' && !Array.isArray(items))
    return Type.Array(markPlain((items ?? {}) as JsonSchema), options)
  const make = { string: Type.String, integer: Type.Integer, number: Type.Number, boolean: Type.Boolean }[
    type as string
  ]
  return make ? make(options) : Type.Unknown(schema)
}

/** Marks the objects, lists and choices around the plain values, which have their marks already. */
function markNested(schema: JsonSchema): TSchema {
  const { Type, Kind } = lazy.typebox()
  const { type, items, anyOf, properties, required = [], additionalProperties, ...options } = schema
  if (Kind in schema) {
    // TypeBox does not read `enum`, so it tells the branches of a variant apart only by a literal.
    const isLiteral = type === 'string' && typeof schema.const === 'string'
    return isLiteral ? Type.Literal(schema.const as string, options) : (schema as TSchema)
  }
  if (type === 'null') return Type.Null()
  if (type === 'array') return Type.Array(markNested(items as JsonSchema), options)
  if (type === undefined && anyOf === undefined)
    return Type.Intersect((options.allOf as JsonSchema[]).map(markNested))
  if (type === undefined) return Type.Union((anyOf as JsonSchema[]).map(markNested), options)
  const fields = Object.entries((properties ?? {}) as Record<string, JsonSchema>).map(([key, field]) => [
    key,
    (required as string[]).includes(key) ? markNested(field) : Type.Optional(markNested(field)),
  ])
  const object = Type.Object(Object.fromEntries(fields), {
    ...options,
    ...(additionalProperties !== undefined && {
      additionalProperties: additionalProperties !== false && markNested(additionalProperties as JsonSchema),
    }),
  })
  if (anyOf === undefined) return object
  // A variant keeps the keywords of an object beside its branches, since `toSchema` promises `properties`.
  return { ...object, [Kind]: 'Union', anyOf: (anyOf as JsonSchema[]).map(markNested) }
}

/** A set as a TypeBox object by wire key, and a variant as a union of them. Hidden parameters are left out. */
export function setSchema(set: SetModel, translator: Translator): TObject {
  const writer: SchemaWriter = {
    translator,
    translate: (keywords, isWhole) => ({ schema: isWhole ? markPlain(keywords) : keywords, weakened: false }),
    orNull: (schema) => ({ anyOf: [schema, { type: 'null' }] }),
    anyOf: (schemas) => ({ anyOf: schemas }),
    variant: ({ shared, branches }) => ({ ...shared, anyOf: [...branches.values()] }),
  }
  return markNested(objectSchema(set, writer, { name: [] })) as TObject
}
