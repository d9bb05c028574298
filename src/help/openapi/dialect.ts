import type { JsonSchema } from '../../json/schema.js'
import { toDraft2020 } from '../../json/subschemas.js'
import type { Translation } from '../../param/describe/schema/writer.js'

/** An object of an OpenAPI document. */
export type Node = Record<string, unknown>

/** A version of OpenAPI. Only from 3.1 on are its schemas plain JSON Schema. */
export type Dialect = '2.0' | '3.0' | '3.1'

/** A dialect, or the few keywords that Swagger 2.0 allows on a parameter outside a JSON body. */
export type Vocabulary = Dialect | '2.0 parameter'

type Older = Exclude<Vocabulary, '3.1'>

const SIMPLE =
  'type format items enum pattern minLength maxLength minimum maximum multipleOf minItems maxItems uniqueItems default'
const OBJECTS =
  '$ref title description example readOnly allOf required properties additionalProperties minProperties maxProperties'
const KEYWORDS: Readonly<Record<Older, ReadonlySet<string>>> = {
  '2.0 parameter': new Set(SIMPLE.split(' ')),
  '2.0': new Set(`${SIMPLE} ${OBJECTS} x-nullable`.split(' ')),
  '3.0': new Set(`${SIMPLE} ${OBJECTS} nullable deprecated writeOnly anyOf oneOf not`.split(' ')),
}
const ANNOTATIONS = ['title', 'description', 'example', 'deprecated', 'writeOnly']
const NESTS_ONE = ['items', 'not', 'additionalProperties']
const NESTS_MANY = ['allOf', 'anyOf', 'oneOf']

/** The keyword by which a dialect before 3.1 lets a typed schema accept `null`. */
export function nullableKeyword(dialect: Vocabulary): string {
  return dialect === '3.0' ? 'nullable' : 'x-nullable'
}

/** Rewrites `null` as a type, which dialects before 3.1 lack. */
function respellNull({ nullable, ...schema }: JsonSchema, dialect: Vocabulary): JsonSchema {
  const types = [schema.type].flat()
  if (nullable !== true && !types.includes('null')) return schema
  const [type, ...others] = types.filter((one) => one !== 'null')
  if (others.length > 0 || schema.type === undefined) return schema
  // `nullable` counts only beside a type, so `null` alone is a string that can be nothing else.
  return {
    ...schema,
    ...(type ? { type } : { type: 'string', enum: [null] }),
    [nullableKeyword(dialect)]: true,
  }
}

/** Values without those that are the same as JSON. */
export function distinct<T>(values: readonly T[]): T[] {
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()]
}

/** Before 3.1 an array has no positions, so each item may be what any position is. */
function respellTuple(schema: JsonSchema): JsonSchema {
  const { items, additionalItems, ...rest } = schema
  if (!Array.isArray(items)) return schema
  const isClosed = additionalItems === false || (schema.maxItems as number) <= items.length
  if (!isClosed && typeof additionalItems !== 'object') return schema
  const choices = distinct(isClosed ? items : [...items, additionalItems])
  // `prefixItems` is left out later, which marks the schema as weakened.
  return { ...rest, items: choices.length === 1 ? choices[0] : { anyOf: choices }, prefixItems: items }
}

/** Rewrites the keywords that older dialects spell differently. */
function respell(schema: JsonSchema, dialect: Vocabulary): JsonSchema {
  const {
    const: only,
    examples,
    exclusiveMinimum: above,
    exclusiveMaximum: below,
    ...rest
  } = respellNull(respellTuple(schema), dialect)
  const isTighter = (bound: unknown, other: unknown, sign: number): boolean =>
    typeof bound === 'number' && !(sign * (other as number) > sign * bound)
  return {
    ...rest,
    ...(Array.isArray(examples) && examples.length > 0 && { example: examples[0] }),
    ...(only !== undefined && { enum: [only] }),
    ...(isTighter(above, rest.minimum, 1) && { minimum: above, exclusiveMinimum: true }),
    ...(isTighter(below, rest.maximum, -1) && { maximum: below, exclusiveMaximum: true }),
  }
}

function isKnown(name: string, value: unknown, dialect: Older): boolean {
  if (name.startsWith('exclusiveM')) return true
  if (name === 'type') return typeof value === 'string' && value !== 'null'
  return KEYWORDS[dialect].has(name) && !(name === 'items' && Array.isArray(value))
}

/** A schema as a version of OpenAPI can state it. It never accepts less than the original. */
export function translate(original: JsonSchema, dialect: Vocabulary): Translation {
  if (dialect === '3.1') return { schema: toDraft2020(original), weakened: false }
  const kept: [string, unknown][] = []
  let weakened = false
  for (const [name, value] of Object.entries(respell(original, dialect))) {
    let lost = !isKnown(name, value, dialect)
    if (lost) {
      weakened ||= !ANNOTATIONS.includes(name)
      continue
    }
    const inner = (schema: unknown): unknown => {
      // Only `additionalProperties` may be a boolean before 3.1.
      if (typeof schema !== 'object' && name === 'additionalProperties') return schema
      if (typeof schema !== 'object') return schema === false && dialect === '3.0' ? { not: {} } : {}
      const translation = translate(schema as JsonSchema, dialect)
      // What a reference leads to may have been weakened.
      lost ||= translation.weakened || (name === 'not' && JSON.stringify(schema).includes('"$ref":'))
      return translation.schema
    }
    let converted = value
    if (NESTS_ONE.includes(name)) converted = inner(value)
    else if (NESTS_MANY.includes(name)) converted = (value as unknown[]).map(inner)
    else if (name === 'properties') {
      converted = Object.fromEntries(
        Object.entries(value as object).map(([key, schema]) => [key, inner(schema)]),
      )
    }
    weakened ||= lost
    // Under these, a weaker schema would make the whole stricter.
    if (!lost || (name !== 'not' && name !== 'oneOf')) kept.push([name, converted])
    else if (name === 'oneOf' && !('anyOf' in original)) kept.push(['anyOf', converted])
  }
  const schema = Object.fromEntries(kept)
  if (schema.type === 'array') schema.items ??= {}
  // Without its patternProperties, a closed object would refuse the keys that they allow.
  if ('patternProperties' in original) delete schema.additionalProperties
  return { schema, weakened }
}
