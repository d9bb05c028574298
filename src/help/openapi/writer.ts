import { say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import type { JsonSchema } from '../../json/schema.js'
import { OTHERWISE } from '../../param/declare/declaration.js'
import { bullets, withParagraphs } from '../../param/describe/schema/annotations.js'
import type { Definitions } from '../../param/describe/schema/definitions.js'
import type { SchemaWriter, Variant } from '../../param/describe/schema/writer.js'
import type { Described } from './context.js'
import { distinct, nullableKeyword, translate, type Vocabulary } from './dialect.js'

/** The keywords that judge `null` too, whatever `type` and `nullable` allow. */
const JUDGES_NULL = ['$ref', 'allOf', 'anyOf', 'oneOf', 'not', 'if', 'const']

function orNull(schema: JsonSchema, dialect: Vocabulary): JsonSchema {
  if (dialect === '2.0 parameter') return schema
  const { type, enum: choices } = schema
  const judging = JUDGES_NULL.filter((name) => name in schema)
  // Swagger 2.0 has no `anyOf`, and its tools take `x-nullable` to outrank the other keywords.
  if (judging.length > 0 && dialect !== '2.0') {
    const isChoice = Object.keys(schema).length === 1 && Array.isArray(schema.anyOf)
    return {
      anyOf: [
        ...(isChoice ? (schema.anyOf as JsonSchema[]) : [schema]),
        translate({ type: 'null' }, dialect).schema,
      ],
    }
  }
  return {
    ...schema,
    ...(Array.isArray(choices) && { enum: distinct([...choices, null]) }),
    ...((type !== undefined || '$ref' in schema) &&
      (dialect === '3.1' ? { type: distinct([type, 'null'].flat()) } : { [nullableKeyword(dialect)]: true })),
  }
}

/** A schema for any of these, without `anyOf`: it keeps what they agree on, and the union of their choices. */
function looseUnion(schemas: readonly JsonSchema[]): JsonSchema {
  const [first = {}] = schemas
  const isShared = (name: string): boolean => distinct(schemas.map((schema) => schema[name])).length === 1
  // Whether a property is additional depends on `properties`.
  const shared = Object.entries(first).filter(
    ([name]) => isShared(name) && (name !== 'additionalProperties' || isShared('properties')),
  )
  const choices = schemas.every((schema) => Array.isArray(schema.enum))
  return {
    ...Object.fromEntries(shared),
    ...(choices && { enum: distinct(schemas.flatMap((schema) => schema.enum as unknown[])) }),
    ...(isShared('type') && first.type === 'array' && !isShared('items') && { items: {} }),
    ...(schemas.some((schema) => schema['x-nullable']) && { 'x-nullable': true }),
  }
}

/** Swagger 2.0 has no `oneOf`, so a variant is one object with the properties of every branch. */
function mergedVariant({ tag, branches }: Variant, translator: Translator): JsonSchema {
  const objects = Array.from(branches, ([value, { schema }]) => ({
    value,
    properties: new Map(Object.entries((schema.properties ?? {}) as Record<string, JsonSchema>)),
    required: (schema.required ?? []) as string[],
  }))
  const keys = [...new Set(objects.flatMap(({ properties }) => [...properties.keys()]))]
  const required = keys.filter((key) => objects.every((object) => object.required.includes(key)))
  const properties = keys.map((key) => {
    const owners = objects.filter((object) => object.properties.has(key))
    const schema = looseUnion(owners.map((object) => object.properties.get(key) as JsonSchema))
    if (tag === undefined || key === tag.key || required.includes(key)) return [key, schema]
    const conditions = owners.map((object) =>
      describeCondition(tag.key, object.value, object.required.includes(key), translator),
    )
    return [key, withParagraphs(schema, bullets(conditions))]
  })
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required }),
  }
}

/** Says that a field belongs to one branch of a variant. */
export function describeCondition(
  fieldName: string,
  value: string,
  isRequired: boolean,
  translator: Translator,
): string {
  if (value === OTHERWISE) {
    const parts = [
      say('help.otherBranch', { fieldName }),
      say(isRequired ? 'help.required' : 'help.optional'),
    ]
    return parts.map((part) => translator.say(part)).join(': ')
  }
  return translator.say(say(isRequired ? 'openapi.requiredIf' : 'openapi.optionalIf', { fieldName, value }))
}

function discriminated({ tag, shared, branches }: Variant, definitions: Definitions): JsonSchema {
  // Without the tag in the object, one value may fit several branches.
  if (tag === undefined)
    return { type: 'object', anyOf: distinct(Array.from(branches.values(), ({ schema }) => schema)) }
  const mapping = Array.from(branches, ([value, { name, schema }]) => [
    value,
    definitions.add(name, schema).$ref,
  ])
  // The property of a discriminator is always sent, is text, and has only the values that are mapped.
  const discriminates = tag.presence === 'required' && tag.type.kind === 'text' && !branches.has(OTHERWISE)
  return {
    // A variant that is itself a branch must declare the tag of the variant around it.
    ...(Object.keys(shared.properties as object).length > 1 ? shared : { type: 'object' }),
    oneOf: mapping.map(([, $ref]) => ({ $ref })),
    ...(discriminates && {
      discriminator: { propertyName: tag.key, mapping: Object.fromEntries(mapping) },
    }),
  }
}

/** Writes the schemas of an operation, by default in the dialect of its document. */
export function writerFor(described: Described, dialect: Vocabulary = described.dialect): SchemaWriter {
  const { translator, definitions } = described
  const hasChoices = dialect === '3.0' || dialect === '3.1'
  const anyOf: SchemaWriter['anyOf'] = (schemas) => (hasChoices ? { anyOf: schemas } : looseUnion(schemas))
  return {
    translator,
    definitions,
    vocabulary: dialect,
    usesNames: true,
    translate: (keywords) => translate(keywords, dialect),
    orNull: (schema) => orNull(schema, dialect),
    anyOf,
    positions: (schemas) => {
      if (dialect === '3.1') return { prefixItems: schemas }
      const choices = distinct(schemas)
      return { items: choices.length === 1 ? choices[0] : anyOf(choices) }
    },
    variant: (variant) =>
      hasChoices ? discriminated(variant, definitions) : mergedVariant(variant, translator),
  }
}
