import type { TObject, TSchema } from '@sinclair/typebox'
import type { Translator } from '../../i18n/translator.js'
import type { JsonSchema } from '../../json/schema.js'
import { toDraft2020 } from '../../json/subschemas.js'
import lazy from '../../lazy/modules.cjs'
import type { SetModel } from '../declare/declaration.js'
import { objectSchema } from './schema/build.js'
import { Definitions } from './schema/definitions.js'
import type { SchemaWriter } from './schema/writer.js'

/** The drafts of JSON Schema that a set is written in. */
export type Draft = 'draft-07' | 'draft-2020-12'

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
    const isLiteral = typeof schema.const === (type === 'integer' ? 'number' : type)
    return isLiteral ? { ...Type.Literal(schema.const as string, options), type } : (schema as TSchema)
  }
  if (type === 'null') return Type.Null()
  if (typeof schema.$ref === 'string') return Type.Ref(schema.$ref, options)
  if (Array.isArray(items)) {
    // A tuple of TypeBox has one length, so there is one for each length that optional positions allow.
    const { minItems, maxItems: _, ...notes } = options
    const tuples = items
      .map((_item, at) => items.slice(0, at + 1))
      .slice(Math.max(0, (minItems as number) - 1))
    const marked = [...(minItems === 0 ? [[]] : []), ...tuples].map((one) => Type.Tuple(one.map(markNested)))
    return Type.Union(marked, notes)
  }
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
      additionalProperties:
        typeof additionalProperties === 'boolean'
          ? additionalProperties
          : markNested(additionalProperties as JsonSchema),
    }),
  })
  if (anyOf === undefined) return object
  // A variant keeps the keywords of an object beside its branches, since `toSchema` promises `properties`.
  return { ...object, [Kind]: 'Union', anyOf: (anyOf as JsonSchema[]).map(markNested) }
}

/** The parts of a writer that every draft of JSON Schema shares. */
function draftWriter(translator: Translator): Omit<SchemaWriter, 'translate'> {
  return {
    translator,
    definitions: new Definitions(),
    vocabulary: 'draft-07',
    usesNames: false,
    orNull: (schema) => ({ anyOf: [schema, { type: 'null' }] }),
    anyOf: (schemas) => ({ anyOf: schemas }),
    positions: (items) => ({ items }),
    variant: ({ shared, branches }) => ({
      ...shared,
      anyOf: Array.from(branches.values(), ({ schema }) => schema),
    }),
  }
}

/** A set as a TypeBox object by wire key, and a variant as a union of them. Hidden parameters are left out. */
export function setSchema(set: SetModel, translator: Translator): TObject {
  const writer: SchemaWriter = {
    ...draftWriter(translator),
    translate: (keywords, isWhole) => ({ schema: isWhole ? markPlain(keywords) : keywords, weakened: false }),
  }
  // TypeBox finds a schema only by its `$id`.
  const shelf = { prefix: '', hasSiblings: true }
  const { whole, schemas } = writer.definitions.resolve(objectSchema(set, writer, { name: [] }), shelf)
  const $defs = Object.entries(schemas).map(([$id, schema]) => [$id, { ...markNested(schema), $id }])
  return { ...markNested(whole), ...($defs.length > 0 && { $defs: Object.fromEntries($defs) }) } as TObject
}

/** As {@link setSchema}, as plain JSON Schema of a draft. It needs no TypeBox. */
export function draftSchema(set: SetModel, translator: Translator, draft: Draft): JsonSchema {
  const writer: SchemaWriter = {
    ...draftWriter(translator),
    translate: (schema) => ({ schema, weakened: false }),
  }
  const isOld = draft === 'draft-07'
  const home = isOld ? 'definitions' : '$defs'
  const shelf = { prefix: `#/${home}/`, hasSiblings: !isOld }
  const { whole, schemas } = writer.definitions.resolve(objectSchema(set, writer, { name: [] }), shelf)
  const schema = Object.keys(schemas).length === 0 ? whole : { ...whole, [home]: schemas }
  return isOld ? schema : toDraft2020(schema)
}
