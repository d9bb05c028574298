import type { JsonSchema } from '../../json/schema.js'
import { amend, declare } from '../../param/declare/bind-checkers.js'
import type { Declaration, Source } from '../../param/declare/declaration.js'
import { isKey } from '../../param/declare/param.js'
import { atLeastOneOf } from '../../param/declare/rules.js'
import { mapDeclarations, type SetParts } from '../../param/declare/set-parts.js'
import { annotate } from '../declare/annotate.js'
import { isRecord } from '../declare/collections.js'
import { Obstacle } from '../declare/fields.js'
import { asOpen, asOptional, NO_PARTS, objectParts } from '../declare/object.js'
import { declareField, planFor } from '../declare/value.js'
import { judgedType } from '../judged/judged-type.js'
import { Flat, isOnly } from '../read/flatten.js'
import { isObject, SchemaNode, schemaError } from '../read/node.js'
import { inside, type Located, membersIn } from '../read/references.js'
import type { OpenApiDocument } from './document.js'
import { segmentNames } from './route-url.js'
import { inStyle, spread, styleOf } from './styles.js'

const PLACES: readonly Source[] = ['path', 'query', 'header', 'cookie']

/** OpenAPI says to pass over a parameter for one of these headers, since it describes them elsewhere. */
const DESCRIBED_ELSEWHERE = /^header (?:accept|content-type|authorization)$/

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

/** An object whose fields are keys of the query, as one parameter for each; nothing if the client chooses names. */
function spreadParts(place: Located, node: SchemaNode, document: OpenApiDocument): SetParts | undefined {
  const { in: source, required } = place.value as { in: Source; required?: unknown }
  const flat = new Flat(node, 'object')
  const plan = planFor(document.context, {
    isTop: true,
    condition: required === true ? 'always' : 'withAnyField',
    nameOf: (key) => document.nameOf(key, source),
  })
  const parts = isRecord(flat) ? undefined : objectParts(flat, plan)
  if (parts === undefined || parts instanceof Obstacle) return undefined
  // The query's other keys are those of other parameters, and no members of this object.
  return asOpen(required === true ? withAnyField(parts) : parts)
}

/** The fields of a required object. If all are optional, only one that is sent shows that the object was. */
function withAnyField(parts: SetParts): SetParts {
  const fields = parts.entries.filter(([, { hidden }]) => !hidden)
  const [first, second, ...others] = fields.map(([name]) => name)
  if (first === undefined || fields.some(([, { presence }]) => presence !== 'optional')) return parts
  if (second !== undefined)
    return { ...parts, rules: [...parts.rules, atLeastOneOf(first, second, ...others)] }
  return mapDeclarations(parts, (one) => (one.hidden ? one : amend(one, { presence: 'required' })))
}

function parameterParts(path: string, place: Located, document: OpenApiDocument): SetParts {
  const { context } = document
  const { name: key, in: source, required } = place.value as { name: string; in: Source; required?: unknown }
  const [media] = membersIn(inside(place, 'content'))
  const node = describedBy(place, document.schemaOf(media?.[1] ?? place), document)
  const isObjectOnly = isOnly(node, 'object')
  let declaration: Declaration
  if (media === undefined) {
    const style = styleOf(place, source === 'query' || source === 'cookie' ? 'form' : 'simple')
    const isSpread = isObjectOnly && style.spreads
    const fields = isSpread ? spreadParts(place, node, document) : undefined
    if (fields !== undefined) return fields
    const own = declareField(key, node, context, style.separator)
    declaration = isSpread ? spread(own) : inStyle(own, node, style)
  } else if (isObjectOnly || !/[/+]json\b/i.test(media[0])) declaration = declareField(key, node, context)
  else declaration = annotate(declare(key, judgedType(node, context, { isJsonText: true })), node, context)
  const segment = source === 'path' ? (segmentNames(path).get(key) ?? key) : key
  if (segment !== key) declaration = amend(declaration, { aliases: [segment] })
  const isRequired = required === true || source === 'path'
  return {
    ...NO_PARTS,
    entries: [[document.nameOf(key, source), isRequired ? declaration : asOptional(declaration)]],
  }
}

/** The parameters of an operation, by source. Its own take the place of those of its path item. */
export function parametersOf(
  path: string,
  item: Located,
  operation: Located,
  document: OpenApiDocument,
): SetParts[] {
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
      .map(([, place]) => fromSource(parameterParts(path, place, document), source)),
  )
}
