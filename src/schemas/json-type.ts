import type { DeclaredType } from '../param/declare/declaration.js'
import { types as nestedTypes } from '../param/declare/nested-types.js'
import { ParamType } from '../types/contract.js'
import { json as plainJson } from '../types/documents/json.js'
import { inBrackets } from './in-brackets.js'

/** A JSON value. With a schema, it is one that fits it, and a query or form may spell it as keys with brackets. */
export const json = ((schema?: object) => {
  if (schema === undefined) return plainJson()
  const { definition } = plainJson(schema)
  const type: DeclaredType = { ...definition, notation: inBrackets([schema, definition.schema]) }
  return new ParamType(type)
}) as typeof plainJson

/** The types that take options, or other types. */
export const types: typeof nestedTypes = { ...nestedTypes, json }
