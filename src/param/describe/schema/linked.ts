import { isPlainObject } from '../../../json/plain.js'
import type { JsonSchema } from '../../../json/schema.js'
import { mapInner } from '../../../json/subschemas.js'
import { toName } from './definitions.js'
import { define, type SchemaWriter } from './writer.js'

// An app's own schema has references that lead nowhere once it stands inside ours. So what they lead to, and each
// part with an `$id`, becomes one of the document's named schemas.

const ONLY_FOR_LINKS = /^(?:\$id|\$schema|\$anchor|\$defs|definitions)$/

/** The names that TypeBox, Zod and our own bundles make up. */
const MADE_UP = /^(?:T|__schema|s)\d+$/

function absolute(reference: string, base: string): string {
  return (URL.canParse(reference, base) ? new URL(reference, base).href : reference).replace(/#$/, '')
}

/** The last step of an address, such as `address` for `https://example.com/address.json`. */
function lastStep(address: string): string {
  return (address.split(/[#/:]/).findLast(Boolean) ?? '').replace(/(?:\.schema)?\.json$/, '')
}

/** The base address of each part of a schema, and the parts that have an address of their own. */
function survey(root: JsonSchema): { bases: Map<JsonSchema, string>; parts: Map<string, JsonSchema> } {
  const start = 'schema://root/'
  const bases = new Map<JsonSchema, string>()
  const parts = new Map([[start, root]])
  const visit = (part: JsonSchema, outer: string): void => {
    const address = typeof part.$id === 'string' ? absolute(part.$id, outer) : outer
    const [base = ''] = address.split('#')
    if (address !== outer) parts.set(address, part)
    if (typeof part.$anchor === 'string') parts.set(`${base}#${part.$anchor}`, part)
    bases.set(part, base)
    mapInner(part, (inner) => visit(inner, base))
  }
  visit(root, start)
  return { bases, parts }
}

function follow(address: string, parts: ReadonlyMap<string, JsonSchema>): unknown {
  const [document = '', pointer] = address.split('#/')
  const steps = pointer?.split('/') ?? []
  return steps.reduce<unknown>(
    (part, step) =>
      (part as JsonSchema)?.[decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~')],
    parts.get(document),
  )
}

/** A self-contained schema as the writer states it. `words` name a part that has no name of its own. */
export function unlinked(root: JsonSchema, writer: SchemaWriter, words: readonly string[]): JsonSchema {
  const { bases, parts } = survey(root)
  const targetOf = (part: JsonSchema): unknown =>
    typeof part.$ref === 'string' ? follow(absolute(part.$ref, bases.get(part) ?? ''), parts) : undefined
  const names = new Map<unknown, string>()
  for (const part of bases.keys()) {
    if (typeof part.$id === 'string') names.set(part, lastStep(part.$id))
    if (!names.has(targetOf(part))) names.set(targetOf(part), lastStep(String(part.$ref)))
  }
  const keywordsOf = (part: JsonSchema): JsonSchema => {
    const own = Object.entries(part).filter(([name]) => name !== '$ref' && !ONLY_FOR_LINKS.test(name))
    const target = targetOf(part)
    return { ...mapInner(Object.fromEntries(own), write), ...(isPlainObject(target) && refer(target)) }
  }
  const refer = (part: JsonSchema): JsonSchema => {
    const own = names.get(part) ?? ''
    const name = own === '' || MADE_UP.test(own) ? toName(words) : own
    return define(writer, part, name, () => writer.translate(keywordsOf(part), true).schema)
  }
  const write = (part: JsonSchema): JsonSchema => (names.has(part) ? refer(part) : keywordsOf(part))
  return write(root)
}
