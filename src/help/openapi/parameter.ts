import type { Translator } from '../../i18n/translator.js'
import type { JsonSchema } from '../../json/schema.js'
import type { Declaration, Source } from '../../param/declare/declaration.js'
import { schemaOf } from '../../param/describe/schema.js'
import { type Dialect, translate } from './dialect.js'

/** An object of an OpenAPI document. */
export type Node = Record<string, unknown>

const DELIMITED: Readonly<Record<string, readonly [style: string, collectionFormat: string]>> = {
  ',': ['form', 'csv'],
  ' ': ['spaceDelimited', 'ssv'],
  '|': ['pipeDelimited', 'pipes'],
}

function delimited({ list }: Declaration): readonly [string, string] | undefined {
  return list?.separator !== undefined && Object.hasOwn(DELIMITED, list.separator)
    ? DELIMITED[list.separator]
    : undefined
}

/** A parameter's schema in a dialect. Where that cannot state a rule, the description gives them all. */
export function fieldSchema(declaration: Declaration, dialect: Dialect, translator: Translator): JsonSchema {
  const full = schemaOf(declaration, translator)
  const { schema, weakened } = translate(full, dialect)
  const { description, examples } = weakened ? schemaOf(declaration, translator, true) : full
  return {
    ...schema,
    ...(description !== undefined && { description }),
    ...(dialect === '3.0' && Array.isArray(examples) && { example: examples[0] }),
  }
}

/** How a list or map is written in a query or urlencoded body. A repeated key suits every separator. */
export function styleOf(declaration: Declaration): Node | undefined {
  if (declaration.list === undefined) return declaration.type.pairs && { style: 'deepObject', explode: true }
  const style = delimited(declaration)?.[0]
  return { style: style ?? 'form', explode: style === undefined }
}

/** Whether a value travels as JSON text. */
export function isJsonText({ type, list }: Declaration): boolean {
  return type.name === 'json' && list === undefined
}

/** A Parameter Object of OpenAPI 3. */
export function parameterOf(
  declaration: Declaration,
  name: string,
  source: Source,
  required: boolean,
  dialect: Dialect,
  translator: Translator,
): Node {
  const { description, deprecated, ...schema } = fieldSchema(declaration, dialect, translator)
  const common = {
    name,
    in: source,
    required,
    ...(description !== undefined && { description }),
    ...(deprecated === true && { deprecated }),
  }
  if (isJsonText(declaration)) return { ...common, content: { 'application/json': { schema } } }
  if (source === 'query') return { ...common, ...styleOf(declaration), schema }
  // Elsewhere OpenAPI can only join with commas, so any other list or map is plain text to it.
  const isText =
    declaration.list === undefined ? declaration.type.pairs !== undefined : declaration.list.separator !== ','
  return {
    ...common,
    ...(source === 'cookie' && { explode: false }),
    schema: isText ? { type: 'string' } : schema,
  }
}

/** A Parameter Object of Swagger 2.0, which has no schemas outside a JSON body, and no cookies. */
export function swaggerParameterOf(
  declaration: Declaration,
  name: string,
  source: Source,
  required: boolean,
  translator: Translator,
): Node {
  const { type, list } = declaration
  const { description, ...schema } = fieldSchema(declaration, '2.0', translator)
  const common = {
    name,
    in: source === 'form' ? 'formData' : source,
    required,
    ...(description !== undefined && { description }),
  }
  if (type.upload) return { ...common, type: 'file' }
  const repeats = source === 'query' || source === 'form'
  const collectionFormat = delimited(declaration)?.[1] ?? (repeats ? 'multi' : undefined)
  const isText =
    type.pairs !== undefined || type.name === 'json' || (list !== undefined && collectionFormat === undefined)
  return isText ? { ...common, type: 'string' } : { ...common, ...schema, ...(list && { collectionFormat }) }
}
