import { DeclarationError } from '../errors/declaration-error.js'
import type { DeclaredType, Notation } from '../param/declare/declaration.js'
import { types as nestedTypes } from '../param/declare/nested-types.js'
import { isNamed, textOf } from '../param/intake/sent.js'
import { ParamType } from '../types/contract.js'
import { json as plainJson } from '../types/documents/json.js'
import type { Written } from '../wire/encoded.js'
import { asJsonSource } from './judged/judged-type.js'
import { allows } from './read/flatten.js'
import { allOfNodes, SchemaNode } from './read/node.js'
import { SchemaReader } from './read/reader.js'

/** The first of these schemas that can be read. It only gives text its types, so one that takes anything will do. */
function nodeOf(schemas: readonly unknown[]): SchemaNode {
  for (const value of schemas) {
    const whole = { value, pointer: '#' }
    try {
      return new SchemaReader([whole], () => {}).read(whole)
    } catch (error) {
      if (!(error instanceof DeclarationError)) throw error
    }
  }
  return allOfNodes([])
}

/** Reads keys with brackets as the value that they spell. JSON text, even under `v[0]`, stays the value itself. */
function inBrackets(schemas: readonly unknown[]): Notation {
  let node: SchemaNode | undefined
  const isJsonText = ({ value }: Written): boolean => /^\s*\[/.test(String(textOf(value)))
  return {
    respell(all, limits, { list }) {
      if (all.some(({ rest }) => rest === '')) return all
      node ??= nodeOf(schemas)
      const mayBeItems = !list && allows(node, 'array') && !allows(node, 'object') && !all.every(isJsonText)
      if (!all.some(isNamed) && !mayBeItems) return all
      return asJsonSource(all, list ? new SchemaNode('#', { type: 'array', items: node }) : node, limits, {})
    },
  }
}

/** A JSON value. With a schema, it is one that fits it, and a query or form may spell it as keys with brackets. */
export const json = ((schema?: object) => {
  if (schema === undefined) return plainJson()
  const { definition } = plainJson(schema)
  const type: DeclaredType = { ...definition, notation: inBrackets([schema, definition.schema]) }
  return new ParamType(type)
}) as typeof plainJson

/** The types that take options, or other types. */
export const types: typeof nestedTypes = { ...nestedTypes, json }
