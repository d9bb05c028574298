import type { JsonSchema } from '../../json/schema.js'
import { amend, declare } from '../../param/declare/bind-checkers.js'
import type { Declaration, Source } from '../../param/declare/declaration.js'
import { isKey } from '../../param/declare/param.js'
import { mapDeclarations, type SetParts } from '../../param/declare/set-parts.js'
import { annotate } from '../declare/annotate.js'
import { isRecord } from '../declare/collections.js'
import { Obstacle } from '../declare/fields.js'
import { asOpen, asOptional, NO_PARTS, objectParts } from '../declare/object.js'
import { declareField, planFor } from '../declare/value.js'
import { judgedType } from '../judged/judged-type.js'
import { Flat, typesOf } from '../read/flatten.js'
import { isObject, pointerTo, SchemaNode, schemaError } from '../read/node.js'
import { inside, type Located, membersIn } from '../read/references.js'
import type { OpenApiDocument } from './document.js'

const PLACES: readonly Source[] = ['path', 'query', 'header', 'cookie']

/** OpenAPI says to pass over a parameter for one of these headers, since it describes them elsewhere. */
const DESCRIBED_ELSEWHERE = /^header (?:accept|content-type|authorization)$/

const SEPARATORS = new Map([
  ['form', ','],
  ['simple', ','],
  ['spaceDelimited', ' '],
  ['pipeDelimited', '|'],
  ['deepObject', undefined],
])

/** How a parameter or a form's field is written, by its `style` and `explode`. */
export function styleOf(
  place: Located,
  usual: 'form' | 'simple',
): { readonly style: string; readonly explodes: boolean; readonly separator: string | undefined } {
  const { style = usual, explode = style === 'form' } = (place.value ?? {}) as JsonSchema
  if (!SEPARATORS.has(style as string))
    throw schemaError(pointerTo(place.pointer, 'style'), `the style "${style}" is not supported`)
  const explodes = explode === true
  const separator = explodes && style !== 'simple' ? undefined : SEPARATORS.get(style as string)
  return { style: style as string, explodes, separator }
}

/** A set's parts with every parameter read from one source. */
export function fromSource(parts: SetParts, source: Source): SetParts {
  return mapDeclarations(parts, (declaration) => amend(declaration, { sources: [source] }))
}

/** A schema with the description, examples and deprecation of the parameter or body that has it. */
export function describedBy(holder: Located, schema: SchemaNode, document: OpenApiDocument): SchemaNode {
  const { description, deprecated, example } = holder.value as JsonSchema
  const named = membersIn(inside(holder, 'examples')).map(
    ([, one]) => inside(document.resolve(one), 'value').value,
  )
  const node = new SchemaNode(schema.pointer, { allOf: [schema] })
  const examples = [example, ...named].filter((one) => one !== undefined)
  Object.assign(node.notes, { description, deprecated, examples })
  return node
}

/** An object in the style `form`, whose fields are keys of the query. */
function spreadParts(place: Located, node: SchemaNode, document: OpenApiDocument): SetParts {
  const { in: source, required } = place.value as { in: Source; required?: unknown }
  const flat = new Flat(node, 'object')
  if (isRecord(flat))
    throw schemaError(
      place.pointer,
      'its keys would be those of the query, and a set holds only declared keys',
    )
  const plan = planFor(document.context, {
    isTop: true,
    condition: required === true ? 'always' : 'withAnyField',
    nameOf: (key) => document.nameOf(key, source),
  })
  const parts = objectParts(flat, plan)
  if (parts instanceof Obstacle) throw schemaError(parts.pointer, parts.cause)
  // The query's other keys are those of other parameters, and no members of this object.
  return asOpen(parts)
}

function parameterParts(place: Located, document: OpenApiDocument): SetParts {
  const { context } = document
  const { name: key, in: source, required } = place.value as { name: string; in: Source; required?: unknown }
  const [media] = membersIn(inside(place, 'content'))
  const node = describedBy(place, document.schemaOf(media?.[1] ?? place), document)
  const isObjectOnly = String(typesOf(node).filter((type) => type !== 'null')) === 'object'
  let declaration: Declaration
  if (media === undefined) {
    const { style, explodes, separator } = styleOf(
      place,
      source === 'query' || source === 'cookie' ? 'form' : 'simple',
    )
    if (isObjectOnly && style === 'form' && explodes) return spreadParts(place, node, document)
    if (isObjectOnly && style !== 'deepObject')
      throw schemaError(
        place.pointer,
        `an object in the style "${style}" is not supported; use deepObject or content`,
      )
    declaration = declareField(key, node, context, separator)
  } else if (isObjectOnly || !/[/+]json\b/i.test(media[0])) declaration = declareField(key, node, context)
  else declaration = annotate(declare(key, judgedType(node, context, { isJsonText: true })), node, context)
  const isRequired = required === true || source === 'path'
  return {
    ...NO_PARTS,
    entries: [[document.nameOf(key, source), isRequired ? declaration : asOptional(declaration)]],
  }
}

/** The parameters of an operation, by source. Its own take the place of those of its path item. */
export function parametersOf(item: Located, operation: Located, document: OpenApiDocument): SetParts[] {
  const found = new Map<string, Located>()
  for (const [, listed] of [item, operation].flatMap((holder) => membersIn(inside(holder, 'parameters')))) {
    const place = document.resolve(listed)
    const { name, in: source } = isObject(place.value) ? place.value : ({} as JsonSchema)
    if (!isKey(name) || !PLACES.includes(source as Source))
      throw schemaError(place.pointer, `a parameter needs a name, and one of ${PLACES.join(', ')} as "in"`)
    const id = `${source} ${source === 'header' ? name.toLowerCase() : name}`
    if (!DESCRIBED_ELSEWHERE.test(id)) found.set(id, place)
  }
  return PLACES.flatMap((source) =>
    [...found]
      .filter(([id]) => id.startsWith(`${source} `))
      .map(([, place]) => fromSource(parameterParts(place, document), source)),
  )
}
