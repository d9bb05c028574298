import { isPlainObject } from './plain.js'
import type { JsonSchema } from './schema.js'

/** Whether a schema speaks of the members or items that it does not name, which would change if it named more. */
const coversRest = (schema: JsonSchema, other: JsonSchema): boolean =>
  ('additionalProperties' in schema && ('properties' in other || 'patternProperties' in other)) ||
  ('items' in schema && 'prefixItems' in other)

/** Keywords that demand both `base` and `more`. */
export function mergeKeywords(base: JsonSchema, more: JsonSchema): JsonSchema {
  const merged: Record<string, unknown> = { ...base }
  const both = { ...base, allOf: [...((base.allOf as unknown[]) ?? []), more] }
  if (coversRest(base, more) || coversRest(more, base)) return both
  for (const [name, value] of Object.entries(more)) {
    const own = base[name]
    if (!(name in base) || own === value) merged[name] = value
    else if (name === 'items' && isPlainObject(own) && isPlainObject(value))
      merged.items = mergeKeywords(own, value)
    else if (!/^(?:min|max|exclusiveM)/.test(name)) return both
    else merged[name] = (/^min|Minimum/.test(name) ? Math.max : Math.min)(own as number, value as number)
  }
  return merged
}
