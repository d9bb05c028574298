import { isDeepStrictEqual } from 'node:util'
import { listAll } from '../../checkers/builtin/collections/list.js'
import { fileTypeIsOneOf } from '../../checkers/builtin/files/file.js'
import { addCheckers, amend, declare } from '../../param/declare/bind-checkers.js'
import type { Declaration } from '../../param/declare/declaration.js'
import type { SetParts } from '../../param/declare/set-parts.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { type BodyTypeName, readAcceptedType } from '../../wire/body-types.js'
import type { Context } from '../context.js'
import { isRecord } from '../declare/collections.js'
import { Obstacle, reachOf } from '../declare/fields.js'
import { asOptional, NO_PARTS, objectParts, withForm } from '../declare/object.js'
import { findTagging } from '../declare/tags.js'
import { declareField, planFor } from '../declare/value.js'
import { allows, allowsAnything, Flat, isOnly } from '../read/flatten.js'
import { JSON_TYPES } from '../read/keywords.js'
import { type SchemaNode, schemaError } from '../read/node.js'
import { inside, type Located, membersIn } from '../read/references.js'
import type { OpenApiDocument } from './document.js'
import { describedBy, fromSource } from './parameters.js'
import { inStyle, spread, styleOf } from './styles.js'

/** The ways to send a form. Where their schemas differ, the first is the one that is read. */
const PREFERRED: readonly BodyTypeName[] = ['json', 'multipart', 'urlencoded']

/** The media types that a file's content shows. A whole body has no file name to tell the others by. */
const HAS_SIGNATURE = /^(?:(?:image|audio|video)\/(?:[\w.-]+|\*)|application\/(?:pdf|zip|gzip))$/

/** One media type of a body. `kind` is absent for text and bytes. */
interface Media {
  readonly kind: BodyTypeName | undefined
  readonly place: Located
  readonly name: string
}

/** A file with a check of the media types that its `encoding` lists. */
function withContentType(declaration: Declaration, encoding: Located): Declaration {
  const listed = inside(encoding, 'contentType').value
  if (typeof listed !== 'string' || !declaration.type.upload) return declaration
  const types = listed.split(',').map((type) => type.replace(/;.*/s, '').trim())
  if (types.includes('*/*') || types.includes('application/octet-stream')) return declaration
  const checker = fileTypeIsOneOf(...types)
  return addCheckers(declaration, [declaration.list === undefined ? checker : listAll(checker)])
}

/** A field of a form. An object is JSON text or keys with brackets, unless its `encoding` names a style. */
function declareEncoded(key: string, node: SchemaNode, encoding: Located, context: Context): Declaration {
  const style = styleOf(encoding, 'form')
  const own = declareField(key, node, context, style.separator)
  if (['style', 'explode'].every((name) => inside(encoding, name).value === undefined)) return own
  if (!style.spreads || !isOnly(node, 'object')) return inStyle(own, node, style)
  const { keys } = reachOf(node)
  return spread(own, keys.size === 0 ? undefined : keys)
}

/** Whether a body is an object with named fields. Documents often leave out `type` beside `properties`. */
function hasFields(node: SchemaNode): boolean {
  const isUntyped = JSON_TYPES.every((type) => type === 'null' || allows(node, type))
  return (isUntyped || isOnly(node, 'object')) && !isRecord(new Flat(node, 'object'))
}

/** Whether a body of any media type is meant to be JSON or a form. */
function isFieldSchema(node: SchemaNode): boolean {
  return hasFields(node) || new Flat(node, 'object').find('properties').length > 0
}

function fieldParts(
  { kind, place }: Media,
  required: unknown,
  document: OpenApiDocument,
): SetParts | undefined {
  const node = document.schemaOf(place)
  if (!hasFields(node)) return undefined
  const context = { ...document.context, hasFiles: kind === 'multipart' }
  // A variant needs its tag, and so a body. That is worth more than a body that is optional only by default.
  const isRequired = required ?? findTagging(new Flat(node, 'object'), [], context) !== undefined
  const plan = planFor(context, {
    isTop: true,
    condition: isRequired ? 'always' : 'withBody',
    nameOf: (key) => document.nameOf(key, 'form'),
    declareField(key, field) {
      const encoding = inside(inside(place, 'encoding'), key)
      return withContentType(declareEncoded(key, field, encoding, context), encoding)
    },
  })
  const parts = objectParts(new Flat(node, 'object'), plan)
  return parts instanceof Obstacle ? undefined : withForm(fromSource(parts, 'form'))
}

/** The whole body as one parameter. */
function declareWhole({ kind, place, name }: Media, body: Located, document: OpenApiDocument): Declaration {
  const node = describedBy(body, document.schemaOf(place), document)
  const isBinary = new Flat(node, 'string').hasFormat('binary')
  if (kind === undefined && allowsAnything(node))
    return declare('body', NAMED_TYPES[name.startsWith('text/') ? 'string' : 'file'].definition)
  if (kind === undefined && !isOnly(node, 'string'))
    throw schemaError(
      place.pointer,
      `a body of ${name} can be read as a string or a file, but not by this schema`,
    )
  const hasFiles = kind === 'multipart' || (kind === undefined && isBinary)
  return declareField('body', node, { ...document.context, hasFiles })
}

/** The parameters that an operation's `requestBody` stands for, with the ways that it may be sent. */
export function bodyOf(listed: Located, document: OpenApiDocument): SetParts {
  const body = document.resolve(listed)
  const all = membersIn(inside(body, 'content')).map(([name, place]): Media => {
    const kind = readAcceptedType(name, PREFERRED)?.kind
    const isAnyForm = kind === undefined && name.endsWith('/*') && isFieldSchema(document.schemaOf(place))
    return { name, place, kind: isAnyForm ? 'json' : kind }
  })
  const [chosen] = [...PREFERRED, undefined].flatMap((kind) => all.filter((media) => media.kind === kind))
  if (chosen === undefined) return NO_PARTS
  const isAlike = ({ kind, place }: Media): boolean =>
    !kind === !chosen.kind &&
    isDeepStrictEqual(inside(place, 'schema').value, inside(chosen.place, 'schema').value)
  for (const { place, name } of all.filter((media) => !isAlike(media)))
    document.context.onIgnored(place.pointer, `the body is read as ${chosen.name}, and not as ${name}`)

  const alike = all.filter(isAlike)
  const kinds = alike.flatMap(({ kind, name }) => (kind && name.endsWith('/*') ? PREFERRED : (kind ?? [])))
  // Only multipart can carry the files, and only a form has an `encoding`.
  const read =
    ['multipart', 'urlencoded'].flatMap((kind) => alike.filter((one) => one.kind === kind))[0] ?? chosen
  const bodyTypes = kinds.length > 0 ? [...new Set(kinds)] : undefined
  const required = inside(body, 'required').value
  const fields = chosen.kind && fieldParts(read, required, document)
  if (fields !== undefined) return { ...fields, bodyTypes }
  const names = alike.map(({ name }) => name)
  let whole = amend(declareWhole(read, body, document), { sources: ['body'] })
  if (whole.type.upload && names.every((name) => HAS_SIGNATURE.test(name)))
    whole = addCheckers(whole, [fileTypeIsOneOf(...names)])
  return {
    ...NO_PARTS,
    bodyTypes,
    entries: [[document.nameOf('body', 'body'), required ? whole : asOptional(whole)]],
  }
}
