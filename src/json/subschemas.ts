import { isPlainObject } from './plain.js'

type JsonSchema = Readonly<Record<string, unknown>>

/** The keywords that hold a schema, or a list of them. */
export const HOLDS_SCHEMAS =
  /^(?:items|prefixItems|contains|propertyNames|not|if|then|else|(?:all|any|one)Of|(?:additional|unevaluated)(?:Items|Properties))$/

/** The keywords that hold schemas by name. */
export const HOLDS_BY_NAME =
  /^(?:properties|patternProperties|dependentSchemas|dependencies|\$defs|definitions)$/

/** A schema with `change` made to each schema directly inside it. */
export function mapInner(schema: JsonSchema, change: (inner: JsonSchema) => unknown): JsonSchema {
  const each = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(each) : isPlainObject(value) ? change(value) : value
  const entries = Object.entries(schema).map(([name, value]) => {
    if (!HOLDS_BY_NAME.test(name)) return [name, HOLDS_SCHEMAS.test(name) ? each(value) : value]
    return [name, Object.fromEntries(Object.entries(value ?? {}).map(([key, one]) => [key, each(one)]))]
  })
  return Object.fromEntries(entries)
}

/** A schema without the keywords that hold values, at any depth, since a value's keys may look like keywords. */
export function withoutValues(schema: JsonSchema): JsonSchema {
  const entries = Object.entries(mapInner(schema, withoutValues))
  return Object.fromEntries(entries.filter(([name]) => !/^(?:const|enum|default|examples?)$/.test(name)))
}

/** Whether a schema has a `$ref` or an `$id`, and so cannot simply be put inside another. */
export function hasLinks(schema: JsonSchema): boolean {
  return /"\$(?:ref|id)":/.test(JSON.stringify(schema))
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

/** A schema with its tuples, at any depth, as the drafts before 2020-12 spell them. */
export function fromDraft2020(schema: JsonSchema): JsonSchema {
  const respelled = mapInner(schema, fromDraft2020)
  const { prefixItems, items, ...rest } = respelled
  if (!Array.isArray(prefixItems) || Array.isArray(items)) return respelled
  return { ...rest, items: prefixItems, ...(items !== undefined && { additionalItems: items }) }
}

const AFTER_DRAFT_7 =
  /^(?:prefixItems|dependent(?:Required|Schemas)|unevaluated(?:Items|Properties)|m(?:in|ax)Contains|\$(?:recursive|dynamic)Ref)$/

/** The keywords of a schema, at any depth, that draft 7 would pass over. */
export function laterKeywords(schema: JsonSchema): string[] {
  const found = Object.keys(schema).filter((name) => AFTER_DRAFT_7.test(name))
  mapInner(schema, (inner) => found.push(...laterKeywords(inner)))
  return found
}
