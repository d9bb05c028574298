import type { Translator } from '../../../i18n/translator.js'
import type { JsonSchema } from '../../../json/schema.js'
import type { Declaration } from '../../declare/declaration.js'
import type { Definitions } from './definitions.js'

/** A schema in a dialect. It is `weakened` if a constraint had to be left out. */
export interface Translation {
  readonly schema: JsonSchema
  readonly weakened: boolean
}

/** One branch of a variant, with the name that it has in a document which names branches. */
export interface Branch {
  readonly name: string
  readonly schema: JsonSchema
}

/** The schemas of a variant's branches. */
export interface Variant {
  /** The tag, if it is a property of the branches. */
  readonly tag: Declaration | undefined
  /** An object of only the tags, this variant's and those of the variants around it. */
  readonly shared: JsonSchema
  /** By the tag's text, as in the set. */
  readonly branches: ReadonlyMap<string, Branch>
}

/** What differs between the schemas of TypeBox and those of each version of OpenAPI. */
export interface SchemaWriter {
  readonly translator: Translator
  readonly definitions: Definitions
  /** Tells its schemas from those that another writer of the same document gives for the same set. */
  readonly vocabulary: string
  /** Whether a set from `named` is referred to. A set from `param.lazy` always is. */
  readonly usesNames: boolean
  /** Restates keywords. With `isWhole` they are the whole schema of a value that has no declared members. */
  translate(keywords: JsonSchema, isWhole?: boolean): Translation
  orNull(schema: JsonSchema): JsonSchema
  anyOf(schemas: readonly JsonSchema[]): JsonSchema
  /** The keywords that give an array these positions. */
  positions(schemas: readonly JsonSchema[]): JsonSchema
  variant(variant: Variant): JsonSchema
  /** Whether a parameter cannot be sent where the schema applies, as a file cannot in JSON. */
  omits?(declaration: Declaration): boolean
}

/** A reference to the schema of `source`, which `write` gives when this writer, or one like it, first meets it. */
export function define(
  writer: SchemaWriter,
  source: object,
  name: string,
  write: () => JsonSchema,
): JsonSchema {
  const { definitions, vocabulary, translator, omits } = writer
  return definitions.refer(source, `${vocabulary} ${translator.language} ${omits === undefined}`, name, write)
}
