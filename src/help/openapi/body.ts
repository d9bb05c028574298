import { say } from '../../i18n/message.js'
import type { JsonSchema } from '../../json/schema.js'
import { amend } from '../../param/declare/bind-checkers.js'
import { type Declaration, innerDeclarations, type SetModel } from '../../param/declare/declaration.js'
import { takesAnyBytes } from '../../param/declare/sources.js'
import { bullets, withParagraphs } from '../../param/describe/schema/annotations.js'
import { objectSchema, setValue } from '../../param/describe/schema/build.js'
import type { SchemaWriter } from '../../param/describe/schema/writer.js'
import { nestedKey } from '../../param/intake/key-path.js'
import { type BodyTypeName, MEDIA_TYPES } from '../../wire/body-types.js'
import type { Described } from './context.js'
import type { Node } from './dialect.js'
import { type Field, fieldSchema, fieldsOf, splitFields } from './fields.js'
import {
  asTextItems,
  encodingOf,
  fitsDeepObject,
  holdsFile,
  isScalar,
  needsFile,
  setNeedsFile,
} from './style.js'
import { writerFor } from './writer.js'

/** The Media Type Objects of a body by media type. Clients offer the first. */
export type Content = Record<string, Node>

/** Whether only names such as `created[tags]` can carry an `either`, since neither `deepObject` nor JSON text can. */
function needsSplitting(declaration: Declaration): boolean {
  return declaration.type.structure?.kind === 'either' && !fitsDeepObject(declaration)
}

/** Whether JSON suits these fields better than a form, which has no nesting and no `null` of its own. */
export function prefersJson(fields: readonly Field[]): boolean {
  return fields.some(
    ({ declaration: { type, nullable, nullableItems }, readings }) =>
      type.structure !== undefined || nullable || nullableItems || readings.length > 1,
  )
}

function withoutFiles(described: Described): SchemaWriter {
  return { ...writerFor(described), omits: needsFile }
}

/** The name of the part for the first file inside a parameter, such as `items[0][photo]`. */
function partName(declaration: Declaration, key: string, seen = new Set<Declaration>()): string | undefined {
  const { type, list, hidden } = declaration
  if (hidden || seen.has(declaration)) return undefined
  seen.add(declaration)
  if (type.structure === undefined) return type.upload ? key : undefined
  const { kind } = type.structure
  const own = list ? `${key}[0]` : key
  for (const inner of innerDeclarations(declaration)) {
    const found = partName(
      inner,
      kind === 'list' ? own : nestedKey(own, kind === 'record' ? 'name' : inner.key),
      seen,
    )
    if (found !== undefined) return found
  }
  return undefined
}

/** In a form, `null` is an empty value. A client that is offered `null` there sends the text "null". */
function withoutNull(declaration: Declaration): Declaration {
  if (!declaration.nullable) return declaration
  const examples = declaration.examples.filter((example) => example !== null)
  return amend(declaration, {
    nullable: false,
    examples,
    default: declaration.default ?? undefined,
    presence: declaration.default === null ? 'optional' : declaration.presence,
  })
}

function formMedia(all: readonly Field[], isMultipart: boolean, described: Described): Node {
  const writer = isMultipart ? writerFor(described) : withoutFiles(described)
  const fields = splitFields(
    all.filter(({ declaration }) => !writer.omits?.(declaration)),
    (declaration) => needsSplitting(declaration) || (isMultipart && holdsFile(declaration)),
  )
  const schemaFor = (field: Field): JsonSchema => {
    const { name, declaration } = field
    const hasParts = isMultipart && declaration.type.structure !== undefined && holdsFile(declaration)
    const hints = [
      ...(declaration.nullable ? [say('openapi.emptyIsNull')] : []),
      ...(hasParts ? [say('openapi.separateParts', { exampleName: partName(declaration, name) })] : []),
    ]
    const schema = fieldSchema(field, writer, (one) => withoutNull(asTextItems(one)))
    return withParagraphs(schema, bullets(hints.map((hint) => described.translator.say(hint))))
  }
  const required = fields.filter((field) => field.required).map((field) => field.name)
  const encodings = fields
    .map(({ name, declaration }) => [name, encodingOf(declaration, isMultipart)])
    .filter(([, encoding]) => encoding !== undefined)
  return {
    schema: {
      type: 'object',
      properties: Object.fromEntries(fields.map((field) => [field.name, schemaFor(field)])),
      ...(required.length > 0 && { required }),
    },
    ...(encodings.length > 0 && { encoding: Object.fromEntries(encodings) }),
  }
}

/** The accepted ways to send these fields, the most fitting first. */
function bodyTypesFor(set: SetModel, fields: readonly Field[], { bodyTypes }: Described): BodyTypeName[] {
  const plain: BodyTypeName[] = prefersJson(fields)
    ? ['json', 'urlencoded', 'text']
    : ['urlencoded', 'json', 'text']
  let order: BodyTypeName[] = [...plain, 'multipart']
  if (setNeedsFile(set)) order = ['multipart']
  else if (fields.some(({ declaration }) => holdsFile(declaration))) order = ['multipart', ...plain]
  return order.filter((name) => bodyTypes.includes(name))
}

function contentOf(
  names: readonly BodyTypeName[],
  fields: readonly Field[],
  json: () => JsonSchema,
  described: Described,
): Content {
  const mediaOf = (name: BodyTypeName): Node =>
    name === 'json' || name === 'text'
      ? { schema: json() }
      : formMedia(fields, name === 'multipart', described)
  return Object.fromEntries(names.map((name) => [MEDIA_TYPES[name], mediaOf(name)]))
}

/**
 * The body that holds a route's form `fields`. `name` names the branches of a variant. Beside the route's
 * `schema.body`, every kind of body is described, and none refuses the properties of that schema.
 */
export function formContent(
  fields: readonly Field[],
  name: readonly string[],
  hasOwnBody: boolean,
  described: Described,
): Content {
  const declarations = new Set(fields.flatMap(({ readings }) => readings.map((one) => one.declaration)))
  const json = (): JsonSchema => {
    const { set, definitions } = described
    const writer = withoutFiles(described)
    const only = (declaration: Declaration): boolean => declarations.has(declaration)
    if (set.name === undefined) return objectSchema(set, writer, { name, only, isOpen: hasOwnBody })
    const isAll = set.members.every(({ declaration }) => declaration.hidden || only(declaration))
    if (isAll && !hasOwnBody) return setValue(set, writer, name)
    // A body that has only some of the set's parameters is not the set.
    const own = `${set.name}Body`
    return definitions.add(own, objectSchema(set, writer, { name: [own], only, isOpen: hasOwnBody }))
  }
  const names: BodyTypeName[] = hasOwnBody
    ? ['json', 'urlencoded', 'multipart']
    : bodyTypesFor(described.set, fields, described)
  return contentOf(names, fields, json, described)
}

/** The body that is one parameter. */
export function wholeContent(field: Field, described: Described): Content {
  const { type, list } = field.declaration
  const { structure } = type
  const { bodyTypes, takesAnyType } = described
  const listed = bodyTypes.map((name) => MEDIA_TYPES[name])
  const each = (types: readonly string[], schema: JsonSchema): Content =>
    Object.fromEntries(types.map((one) => [one, { schema }]))
  if (takesAnyBytes(field.declaration)) {
    const binary = {
      ...(type.upload && !list && fieldSchema(field, writerFor(described))),
      type: 'string',
      format: 'binary',
    }
    return each(takesAnyType ? ['application/octet-stream'] : listed, binary)
  }
  const json = (): JsonSchema => fieldSchema(field, withoutFiles(described))
  if (
    structure?.kind === 'object' &&
    list === undefined &&
    field.readings.every((one) => one.declaration.type === type)
  ) {
    const fields = fieldsOf(structure.set, ({ key }) => ({ name: key, source: 'form' }))
    const names = bodyTypesFor(structure.set, fields, described).filter((name) => name !== 'text')
    return contentOf(names, fields, json, described)
  }
  // Text comes first, since swagger-client sends a string as it stands, even as JSON.
  const fitting = isScalar(field.declaration) ? [MEDIA_TYPES.text, MEDIA_TYPES.json] : [MEDIA_TYPES.json]
  const accepted = takesAnyType ? fitting : fitting.filter((one) => listed.includes(one))
  return each(accepted.length > 0 ? accepted : listed, json())
}

/** A Request Body Object. Where the route has a `schema.body`, a body must fit both that and `content`. */
export function requestBodyOf(content: Content, isRequired: boolean, own: Node | undefined): Node {
  if (own === undefined) return { required: isRequired, content }
  const both = Object.entries(own.content as Content).map(([type, media]) => {
    const ours = content[type] ?? Object.values(content)[0] ?? {}
    const encoding = content[type]?.encoding && { ...(ours.encoding as Node), ...(media.encoding as Node) }
    const schema = { allOf: [media.schema ?? {}, ours.schema ?? {}] }
    return [type, { ...media, schema, ...(encoding !== undefined && { encoding }) }]
  })
  return { ...own, required: own.required === true || isRequired, content: Object.fromEntries(both) }
}
