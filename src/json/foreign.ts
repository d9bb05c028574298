import { isPlainObject } from './plain.js'
import { HOLDS_BY_NAME, HOLDS_SCHEMAS } from './subschemas.js'

// JSON Schema passes over what it does not know, so any object at all is a schema that takes every value.
// These tests keep another library's schema, or a slip, from being read so.

const KEYWORD =
  /^(?:\$.*|x-.*|type|enum|const|format|pattern|patternProperties|(?:all|any|one)Of|not|if|then|else|(?:min|max)(?:imum|Length|Items|Properties|Contains)|exclusiveM(?:in|ax)imum|(?:unevaluated|additional)(?:Items|Properties)|dependen(?:cies|tRequired|tSchemas)|content(?:Encoding|MediaType|Schema)|multipleOf|(?:prefixI|uniqueI|i)tems|contains|properties|propertyNames|required|nullable|definitions|title|description|default|examples?|deprecated|readOnly|writeOnly)$/s

/** Whether a value is a schema of a library such as Zod, Valibot or Joi. What `z.toJSONSchema` gives is not. */
export function isForeignSchema(value: unknown): boolean {
  if (typeof value === 'function') return true
  if (isPlainObject(value)) return Object.keys(value).includes('~standard')
  return ['~standard', '_def', 'validate', 'parse'].some((name) => name in Object(value))
}

/** Whether an object has any keyword of JSON Schema. */
export function hasKeyword(schema: object): boolean {
  return Object.keys(schema).some((key) => KEYWORD.test(key))
}

function demandKnown(schema: unknown, pointer: string, seen: Set<unknown>): void {
  if (Object(schema) !== schema || seen.size === seen.add(schema).size) return
  if (isForeignSchema(schema))
    throw new Error(`${pointer} is a schema of another library, and no JSON Schema`)
  if ('~refine' in (schema as object) || '~codec' in (schema as object))
    throw new Error(`${pointer} has a Type.Refine or Type.Codec, which would not be applied`)
  const keys = Object.keys(schema as object)
  // Deeper down, keywords that only an editor or a generator knows may be all that is said of a value.
  const mustSpeak = !isPlainObject(schema) || (pointer === '#' && keys.length > 0)
  if (mustSpeak && !hasKeyword(schema as object))
    throw new Error(`${pointer} has no keyword of JSON Schema, such as type or properties`)
  for (const [name, value] of Object.entries(schema as object)) {
    if (HOLDS_BY_NAME.test(name) || (HOLDS_SCHEMAS.test(name) && Array.isArray(value)))
      // Under `dependencies`, a list holds names.
      for (const [step, one] of Object.entries(value ?? {}))
        demandKnown(
          name === 'dependencies' && Array.isArray(one) ? true : one,
          `${pointer}/${name}/${step}`,
          seen,
        )
    else if (HOLDS_SCHEMAS.test(name)) demandKnown(value, `${pointer}/${name}`, seen)
  }
}

/** An object as JSON Schema. It throws if that, or a schema in it, is something else. */
export function asJsonSchema(given: object): object {
  // A builder of fluent-json-schema gives its schema by `valueOf`.
  const schema = Object(given).isFluentSchema ? given.valueOf() : given
  demandKnown(schema, '#', new Set())
  return schema
}
