import { DeclarationError } from '../../errors/declaration-error.js'
import type { JsonSchema } from '../../json/schema.js'

/** What a schema says about a value without judging it. */
export interface Annotations {
  title?: unknown
  description?: unknown
  default?: unknown
  examples?: unknown[]
  deprecated?: unknown
  readOnly?: unknown
  writeOnly?: unknown
  discriminator?: { readonly propertyName: string; readonly tags: ReadonlyMap<SchemaNode, string[]> }
}

/** A schema in one dialect, draft 2019-09, with its references resolved. Nodes may form circles. */
export class SchemaNode {
  /** Where it stands in the app's schema or document, for errors. */
  readonly pointer: string
  /** The keywords that judge a value. Their subschemas are nodes, and a `$ref` is one more of `allOf`. */
  readonly keywords: Record<string, unknown>
  readonly notes: Annotations = {}
  /** The schema that its `$ref` names. */
  target: SchemaNode | undefined = undefined
  /** What its `$id` or its document calls it. */
  name: string | undefined = undefined
  #isRecursive: boolean | undefined = undefined

  constructor(pointer: string, keywords: Record<string, unknown> = {}) {
    this.pointer = pointer
    this.keywords = keywords
  }

  /** The subschemas under these keywords, or under all. */
  children(names: readonly string[] = Object.keys(this.keywords)): SchemaNode[] {
    const found: SchemaNode[] = []
    for (const name of names) mapSubschemas(name, this.keywords[name], (child) => found.push(child))
    return found
  }

  /** Its `properties`. */
  get properties(): Readonly<Record<string, SchemaNode>> {
    return (this.keywords.properties ?? {}) as Record<string, SchemaNode>
  }

  /** Whether it contains itself. This must not be asked before all nodes have been read. */
  get isRecursive(): boolean {
    this.#isRecursive ??= reachable(this.children()).has(this)
    return this.#isRecursive
  }

  /** Whether it is the schema `false`. */
  get isFalse(): boolean {
    const { not } = this.keywords
    return not instanceof SchemaNode && Object.keys(not.keywords).length === 0
  }
}

/** The keywords whose subschemas judge the value itself, and not something inside it. */
export const IN_PLACE = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependentSchemas']

/** The keywords that hold subschemas by name. */
export const BY_NAME = ['properties', 'patternProperties', 'dependentSchemas']

/** A keyword's value with each subschema in it changed. */
export function mapSubschemas(name: string, value: unknown, change: (node: SchemaNode) => unknown): unknown {
  if (value instanceof SchemaNode) return change(value)
  if (Array.isArray(value)) return value.map((item) => (item instanceof SchemaNode ? change(item) : item))
  if (value === undefined || !BY_NAME.includes(name)) return value
  return Object.fromEntries(Object.entries(value as object).map(([key, node]) => [key, change(node)]))
}

/** These nodes and all that they lead to, by the named keywords or by any. */
export function reachable(start: readonly SchemaNode[], names?: readonly string[]): Set<SchemaNode> {
  const found = new Set(start)
  for (const node of found) for (const child of node.children(names)) found.add(child)
  return found
}

/** A node that demands all of these. */
export function allOfNodes(nodes: readonly SchemaNode[]): SchemaNode {
  const [first] = nodes
  return first && nodes.length === 1
    ? first
    : new SchemaNode(first?.pointer ?? '#', first ? { allOf: [...nodes] } : {})
}

/** A JSON pointer with more steps. */
export function pointerTo(pointer: string, ...steps: (string | number)[]): string {
  return [pointer, ...steps.map((step) => String(step).replaceAll('~', '~0').replaceAll('/', '~1'))].join('/')
}

/** The start-up error for a part of a schema or document. */
export function schemaError(pointer: string, cause: string): DeclarationError {
  return new DeclarationError('FST_PARAM_BAD_SET', undefined, `At ${pointer}: ${cause}`)
}

/** Whether a value is an object that is no array. */
export function isObject(value: unknown): value is JsonSchema {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
