import { say } from '../../i18n/message.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { bullets, paragraphs } from '../../param/describe/schema/annotations.js'
import type { Described } from './context.js'
import type { Node } from './dialect.js'
import { type Field, fieldSchema } from './fields.js'
import { asTextItems, delimited, isJsonInQuery, itemsOf, needsFile, styleOf, takesJsonText } from './style.js'
import { writerFor } from './writer.js'

/** The `allowEmptyValue` of a parameter to which an empty value is `null`. Without it, clients leave an empty value out. */
function emptyValue({ nullable }: Declaration): Node {
  return nullable ? { allowEmptyValue: true } : {}
}

/** A Parameter Object of OpenAPI 3. */
export function parameterOf(field: Field, described: Described): Node {
  const { name, source, required, declaration } = field
  const { type } = declaration
  const list = itemsOf(declaration)
  const writer = { ...writerFor(described), omits: needsFile }
  const { description, deprecated, ...schema } = fieldSchema(field, writer, asTextItems)
  const common = {
    name,
    in: source,
    required,
    ...(description !== undefined && { description }),
    ...(deprecated === true && { deprecated }),
  }
  const style = source === 'path' && type.name !== 'json' ? declaration.notation?.style : undefined
  if (style !== undefined) return { ...common, ...style, schema }
  if (source === 'query' ? isJsonInQuery(declaration) : takesJsonText(declaration))
    return { ...common, content: { 'application/json': { schema } } }
  if (source === 'query') return { ...common, ...styleOf(declaration), ...emptyValue(declaration), schema }
  // Elsewhere OpenAPI can only join with commas, so any other list or map is plain text to it.
  const isText = list === undefined ? (type.pairs ?? type.structure) !== undefined : list.separator !== ','
  return {
    ...common,
    ...(source === 'cookie' && { explode: false }),
    schema: isText ? { type: 'string' } : schema,
  }
}

/** A Parameter Object of Swagger 2.0, which has no schemas outside a JSON body, and no cookies. */
export function swaggerParameterOf(field: Field, described: Described): Node {
  const { name, source, required, declaration } = field
  const { type } = declaration
  const list = itemsOf(declaration)
  const { description: own, ...schema } = fieldSchema(field, writerFor(described, '2.0 parameter'))
  const isJson = type.structure !== undefined && takesJsonText(declaration)
  const description = paragraphs(own, isJson && bullets([described.translator.say(say('openapi.jsonText'))]))
  const repeats = source === 'query' || source === 'form'
  const common = {
    name,
    in: source === 'form' ? 'formData' : source,
    required,
    ...(description !== '' && { description }),
    ...(repeats && emptyValue(declaration)),
  }
  if (type.upload) return { ...common, type: 'file' }
  // In a multipart body, swagger-client would join the items with the text `%20`.
  const joined = source === 'form' && list?.separator === ' ' ? undefined : delimited(declaration)?.[1]
  const collectionFormat = joined ?? (repeats ? 'multi' : undefined)
  const isTuple = list !== undefined && declaration.list === undefined
  const isText =
    (!isTuple && (type.pairs ?? type.structure) !== undefined) ||
    type.name === 'json' ||
    schema.type === undefined ||
    (list !== undefined && collectionFormat === undefined)
  if (isText) return { ...common, type: 'string' }
  const isMixed = isTuple && (schema.items as Node).type === undefined
  return {
    ...common,
    ...schema,
    ...(isMixed && { items: { type: 'string' } }),
    ...(list && { collectionFormat }),
  }
}
