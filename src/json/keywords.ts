import type { JsonSchema } from './schema.js'

/** Keywords that demand both `base` and `more`. */
export function mergeKeywords(base: JsonSchema, more: JsonSchema): JsonSchema {
  const merged: Record<string, unknown> = { ...base }
  const clashes = Object.keys(more).filter((name) => name in base && base[name] !== more[name])
  const tighter = (name: string): boolean => /^(?:min|max|exclusiveM)/.test(name) || name === 'items'
  if (!clashes.every(tighter)) return { ...base, allOf: [...((base.allOf as unknown[]) ?? []), more] }
  for (const [name, value] of Object.entries(more)) {
    if (!clashes.includes(name)) merged[name] = value
    else if (name === 'items') merged.items = mergeKeywords(base.items as JsonSchema, value as JsonSchema)
    else
      merged[name] = (/^min|Minimum/.test(name) ? Math.max : Math.min)(base[name] as number, value as number)
  }
  return merged
}
