import { foreignFault, type JsonSchema, type Mismatch } from './schema.js'
import { hasLinks } from './subschemas.js'

/** What a Standard Schema says of a value. */
export interface StandardResult {
  readonly value?: unknown
  readonly issues?:
    | readonly { readonly message: string; readonly path?: readonly unknown[] | undefined }[]
    | undefined
}

/** A schema of any library that follows Standard Schema, such as Zod, Valibot or ArkType. */
export interface StandardSchema<Out = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => StandardResult | Promise<StandardResult>
    readonly types?: { readonly output: Out } | undefined
    readonly jsonSchema?: { readonly input: (options: { readonly target: 'draft-07' }) => JsonSchema }
  }
}

function toStep(segment: unknown): string | number {
  const key = (segment as { key?: unknown } | undefined)?.key ?? segment
  return typeof key === 'number' ? key : String(key)
}

/** The JSON Schema of what a Standard Schema takes, if it offers one that has no references. */
export function jsonSchemaOf(schema: StandardSchema): JsonSchema | undefined {
  const offered = offeredBy(schema)
  return offered && !hasLinks(offered) && Object.keys(offered).length > 0 ? offered : undefined
}

/** As {@link jsonSchemaOf}, if it has references. */
export function linkedSchemaOf(schema: StandardSchema): JsonSchema | undefined {
  const offered = offeredBy(schema)
  return offered && hasLinks(offered) ? offered : undefined
}

function offeredBy(schema: StandardSchema): JsonSchema | undefined {
  try {
    // Without this option, one Date would cost all other fields of a Zod object their types.
    const isZod = Object(schema['~standard']).vendor === 'zod'
    const options = {
      target: 'draft-07',
      ...(isZod && { libraryOptions: { unrepresentable: 'any' } }),
    } as const
    const { $schema, ...plain } = schema['~standard'].jsonSchema?.input(options) ?? {}
    return plain
  } catch {
    // Throwing is how a library says that JSON Schema cannot state a type, such as a Date.
    return undefined
  }
}

/** A Standard Schema's issues as faults, in its own words. */
export function faultsOf(issues: NonNullable<StandardResult['issues']>): Mismatch {
  return issues.map(({ path = [], message }) => foreignFault(path.map(toStep), message))
}
