/** The keywords that say what a value could look like. */
interface Hints {
  type?: string | string[]
  const?: unknown
  default?: unknown
  enum?: unknown[]
  examples?: unknown[]
  anyOf?: unknown[]
  oneOf?: unknown[]
  required?: string[]
  properties?: Record<string, unknown>
  items?: unknown
  minItems?: number
  minLength?: number
  minimum?: number
  exclusiveMinimum?: number
  maximum?: number
}

/** A small value that is likely to fit a JSON Schema. The type that has the schema judges it. */
export function instanceOf(schema: unknown): unknown {
  const hints = Object(schema) as Hints
  const named = hints.const ?? hints.examples?.[0] ?? hints.default ?? hints.enum?.[0]
  if (named !== undefined) return named
  const [choice] = hints.anyOf ?? hints.oneOf ?? []
  if (choice !== undefined) return instanceOf(choice)
  const { required = [], properties = {}, items, minItems = 0, minLength = 1, exclusiveMinimum } = hints
  switch ([hints.type].flat()[0]) {
    case 'object':
      return Object.fromEntries(required.map((name) => [name, instanceOf(properties[name])]))
    case 'array':
      return Array.isArray(items)
        ? items.map(instanceOf)
        : Array.from({ length: minItems }, () => instanceOf(items))
    case 'string':
      return 'a'.repeat(minLength)
    case 'boolean':
      return true
    case 'null':
      return null
    default:
      return hints.minimum ?? (exclusiveMinimum === undefined ? (hints.maximum ?? 1) : exclusiveMinimum + 1)
  }
}
