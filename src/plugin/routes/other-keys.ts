import type { FastifyInstance, FastifySchema } from 'fastify'
import type { RouteShape } from '../../param/intake/key-index.js'

type Node = Readonly<Record<string, unknown>>

const isNode = (value: unknown): value is Node =>
  (typeof value === 'object' && value !== null) || typeof value === 'function'

/** The JSON Schema of a Zod, ArkType or other Standard Schema, where it can give one. */
function toJsonSchema(schema: unknown): unknown {
  const standard = (schema as Node | undefined)?.['~standard'] as
    | { jsonSchema?: { input(options: object): unknown } }
    | undefined
  try {
    return standard?.jsonSchema?.input({ target: 'draft-07', libraryOptions: { unrepresentable: 'any' } })
  } catch {
    return undefined
  }
}

/** The top-level keys of a schema. `root` is the document that a `$ref` without an id points into. */
function keysOf(schema: unknown, root: unknown, scope: FastifyInstance, seen: Set<unknown>): string[] {
  if (!isNode(schema) || seen.has(schema)) return []
  seen.add(schema)
  // Older Zod keeps an object's members in `shape`, and Valibot in `entries`.
  const keys = Object.keys(schema.properties ?? schema.shape ?? schema.entries ?? {})
  if (typeof schema.$ref === 'string') {
    const [id = '', pointer = ''] = schema.$ref.split('#')
    const document = id === '' ? root : scope.getSchema(id)
    const target = pointer
      .split('/')
      .slice(1)
      .reduce((node, step) => (isNode(node) ? node[step] : undefined), document)
    keys.push(...keysOf(target, document, scope, seen))
  }
  const branches = [schema.allOf, schema.anyOf, schema.oneOf, schema.then, schema.else].flat()
  const byMediaType = Object.values(schema.content ?? {}).map((media) => media?.schema)
  return [
    ...keys,
    ...branches.flatMap((branch) => keysOf(branch, root, scope, seen)),
    ...byMediaType.flatMap((one) => keysOfPart(one, scope)),
  ]
}

function keysOfPart(part: unknown, scope: FastifyInstance): string[] {
  const schema = toJsonSchema(part) ?? part
  return keysOf(schema, schema, scope, new Set())
}

/** Gives a shape the keys that the route's query and body schemas declare, which a strict set leaves alone. */
export function withOtherKeys(shape: RouteShape, schema: FastifySchema, scope: FastifyInstance): RouteShape {
  const parts = [schema.querystring ?? (schema as Node).query, schema.body]
  if (parts.every((part) => part === undefined)) return shape
  let keys: string[] | undefined
  return {
    ...shape,
    // A schema that a `$ref` names may be added after the route.
    get otherKeys() {
      keys ??= parts.flatMap((part) => keysOfPart(part, scope))
      return keys
    },
  }
}
