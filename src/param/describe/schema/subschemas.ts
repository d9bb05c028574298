import { isPlainObject } from '../../../json/plain.js'
import type { JsonSchema } from '../../../json/schema.js'

const HOLDS_SCHEMAS =
  /^(?:items|prefixItems|contains|propertyNames|not|if|then|else|(?:all|any|one)Of|(?:additional|unevaluated)(?:Items|Properties))$/
const HOLDS_BY_NAME = /^(?:properties|patternProperties|dependentSchemas|dependencies|\$defs|definitions)$/

/** A schema with `change` made to each schema directly inside it. */
export function mapInner(schema: JsonSchema, change: (inner: JsonSchema) => unknown): JsonSchema {
  const each = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(each) : isPlainObject(value) ? change(value) : value
  const entries = Object.entries(schema).map(([name, value]) => {
    if (!HOLDS_BY_NAME.test(name)) return [name, HOLDS_SCHEMAS.test(name) ? each(value) : value]
    return [name, Object.fromEntries(Object.entries(value as object).map(([key, one]) => [key, each(one)]))]
  })
  return Object.fromEntries(entries)
}

/** A schema with its tuples, at any depth, as draft 2020-12 spells them. */
export function toDraft2020(schema: JsonSchema): JsonSchema {
  const respelled = mapInner(schema, toDraft2020)
  const { items, additionalItems, ...rest } = respelled
  if (!Array.isArray(items)) return respelled
  return {
    ...rest,
    prefixItems: items,
    ...(additionalItems !== undefined && rest.maxItems !== items.length && { items: additionalItems }),
  }
}
