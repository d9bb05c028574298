import type { JsonSchema } from '../../json/schema.js'

/** A version of OpenAPI. Only from 3.1 on are its schemas plain JSON Schema. */
export type Dialect = '2.0' | '3.0' | '3.1'

const SIMPLE =
  'type format items enum pattern minLength maxLength minimum maximum multipleOf minItems maxItems uniqueItems'
const KEYWORDS: Readonly<Record<'2.0' | '3.0', ReadonlySet<string>>> = {
  '2.0': new Set(`${SIMPLE} default`.split(' ')),
  '3.0': new Set(
    `${SIMPLE} default title description deprecated readOnly writeOnly allOf anyOf oneOf not required properties additionalProperties minProperties maxProperties`.split(
      ' ',
    ),
  ),
}
const NESTS_ONE = ['items', 'not', 'contains', 'propertyNames', 'additionalProperties']
const NESTS_MANY = ['allOf', 'anyOf', 'oneOf', 'prefixItems']

/** A schema in a dialect. It is `weakened` if a constraint had to be left out. */
export interface Translation {
  readonly schema: JsonSchema
  readonly weakened: boolean
}

/** Rewrites the keywords that older dialects spell differently. */
function respell(schema: JsonSchema, dialect: Dialect): JsonSchema {
  if (dialect === '3.1') {
    if (!Array.isArray(schema.items)) return schema
    const { items, additionalItems: _, ...rest } = schema
    return { ...rest, prefixItems: items }
  }
  const { const: only, examples: _, exclusiveMinimum: above, exclusiveMaximum: below, ...rest } = schema
  const isTighter = (bound: unknown, other: unknown, sign: number): boolean =>
    typeof bound === 'number' && !(sign * (other as number) > sign * bound)
  return {
    ...rest,
    ...(only !== undefined && { enum: [only] }),
    ...(isTighter(above, rest.minimum, 1) && { minimum: above, exclusiveMinimum: true }),
    ...(isTighter(below, rest.maximum, -1) && { maximum: below, exclusiveMaximum: true }),
  }
}

function isKnown(name: string, value: unknown, dialect: Dialect): boolean {
  if (dialect === '3.1' || name.startsWith('exclusiveM')) return true
  if (name === 'type') return typeof value === 'string' && value !== 'null'
  return KEYWORDS[dialect].has(name) && !(name === 'items' && Array.isArray(value))
}

/** A schema as a version of OpenAPI can state it. It never accepts less than the original. */
export function translate(original: JsonSchema, dialect: Dialect): Translation {
  const kept: [string, unknown][] = []
  let weakened = false
  for (const [name, value] of Object.entries(respell(original, dialect))) {
    let lost = !isKnown(name, value, dialect)
    if (lost) {
      weakened ||= !['title', 'description', 'deprecated', 'writeOnly'].includes(name)
      continue
    }
    const inner = (schema: unknown): unknown => {
      if (typeof schema !== 'object') return schema
      const translation = translate(schema as JsonSchema, dialect)
      lost ||= translation.weakened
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
  }
  const schema = Object.fromEntries(kept)
  if (dialect !== '3.1' && schema.type === 'array') schema.items ??= {}
  // Without its patternProperties, a closed object would refuse the keys that they allow.
  if ('patternProperties' in original && dialect !== '3.1') delete schema.additionalProperties
  return { schema, weakened }
}
