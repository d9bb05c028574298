import type { Translator } from '../../../i18n/translator.js'
import type { JsonSchema } from '../../../json/schema.js'
import type { Declaration } from '../../declare/declaration.js'

/** A schema in a dialect. It is `weakened` if a constraint had to be left out. */
export interface Translation {
  readonly schema: JsonSchema
  readonly weakened: boolean
}

/** The schemas of a variant's branches. */
export interface Variant {
  /** Words to name its branches by: the keys that lead to it, and the tags of the variants around it. */
  readonly name: readonly string[]
  /** The tag, if it is a property of the branches. */
  readonly tag: Declaration | undefined
  /** An object of only the tags, this variant's and those of the variants around it. */
  readonly shared: JsonSchema
  readonly branches: ReadonlyMap<string, JsonSchema>
}

/** What differs between the schemas of TypeBox and those of each version of OpenAPI. */
export interface SchemaWriter {
  readonly translator: Translator
  /** Restates keywords. With `isWhole` they are the whole schema of a value that has no declared members. */
  translate(keywords: JsonSchema, isWhole?: boolean): Translation
  orNull(schema: JsonSchema): JsonSchema
  anyOf(schemas: readonly JsonSchema[]): JsonSchema
  variant(variant: Variant): JsonSchema
  /** Whether a parameter cannot be sent where the schema applies, as a file cannot in JSON. */
  omits?(declaration: Declaration): boolean
}
