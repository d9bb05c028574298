import { amend } from '../../param/declare/bind-checkers.js'
import {
  type Declaration,
  declarationsIn,
  innerDeclarations,
  type ListOptions,
  type SetModel,
} from '../../param/declare/declaration.js'
import { branchesOf } from '../../param/describe/tree.js'
import type { Node } from './dialect.js'

// Chooses how a client is told to write a value in a query or form. The reader takes several spellings,
// so the choice is the one that OpenAPI clients write in a way that cannot be misread.

const DELIMITED: Readonly<Record<string, readonly [style: string, collectionFormat: string]>> = {
  ',': ['form', 'csv'],
  ' ': ['spaceDelimited', 'ssv'],
  '|': ['pipeDelimited', 'pipes'],
}

/** Whether a value is one text in a query, with nothing inside that a client could write as a list or an object. */
export function isScalar({ type, list }: Declaration): boolean {
  return list === undefined && !type.structure && !type.pairs && type.name !== 'json'
}

/** How a value is split, if a client can write it item by item: a list of plain values, or a tuple of them. */
export function itemsOf(declaration: Declaration): ListOptions | undefined {
  const { structure } = declaration.type
  if (structure?.kind !== 'tuple' || declaration.list !== undefined) return declaration.list
  // Clients leave out an item that is `null`, which would move the later ones up.
  return innerDeclarations(declaration).every((one) => isScalar(one) && !one.nullable) ? structure : undefined
}

/** The style and the `collectionFormat` for a list's separator, if OpenAPI has them. */
export function delimited(declaration: Declaration): readonly [string, string] | undefined {
  const separator = itemsOf(declaration)?.separator
  return separator !== undefined && Object.hasOwn(DELIMITED, separator) ? DELIMITED[separator] : undefined
}

/** Whether a parameter is a file, or has one at any depth. */
export function holdsFile(declaration: Declaration): boolean {
  return declarationsIn(declaration).some(({ type, hidden }) => type.upload && !hidden)
}

/** Whether a parameter cannot be sent without a file. `around` has the sets that it is in. */
export function needsFile(
  { type: { upload, structure } }: Declaration,
  around: readonly SetModel[] = [],
): boolean {
  if (structure === undefined || structure.kind === 'either') return upload === true
  if ('value' in structure) return needsFile(structure.value, around)
  return !around.includes(structure.set) && setNeedsFile(structure.set, around)
}

/** Whether a set requires a file, in every branch if it is a variant. */
export function setNeedsFile(set: SetModel, around: readonly SetModel[] = []): boolean {
  return branchesOf(set).every(({ members }) =>
    members.some(
      ({ declaration }) => declaration.presence === 'required' && needsFile(declaration, [...around, set]),
    ),
  )
}

/**
 * Whether `deepObject` can carry an object's members. OpenAPI does not say how it writes a list or an object
 * inside one, and swagger-client writes JSON text, which a list of plain values or an `either` takes as one value.
 */
export function fitsDeepObject(declaration: Declaration): boolean {
  return innerDeclarations(declaration).every(({ type, list }) =>
    type.structure ? type.structure.kind !== 'either' : list === undefined && type.name !== 'json',
  )
}

/** Whether JSON text is read as the members of a value. To `either`, any text is the plain value. */
export function takesJsonText(declaration: Declaration): boolean {
  const { type, list } = declaration
  if (list === undefined && itemsOf(declaration) !== undefined) return false
  return type.structure ? type.structure.kind !== 'either' : type.name === 'json' && list === undefined
}

/** Whether a value travels as JSON text in an urlencoded body. */
function isJsonText(declaration: Declaration): boolean {
  const { type, list } = declaration
  return (
    takesJsonText(declaration) &&
    (!type.structure || type.structure.kind === 'tuple' || list !== undefined || !fitsDeepObject(declaration))
  )
}

/** Whether a value has one level, which is all that OpenAPI defines `deepObject` for. */
function isFlat(declaration: Declaration): boolean {
  return innerDeclarations(declaration).every(isScalar)
}

/** Whether a value travels as JSON text in a query. */
export function isJsonInQuery(declaration: Declaration): boolean {
  return isJsonText(declaration) || (takesJsonText(declaration) && !isFlat(declaration))
}

/** Whether names such as `filter[status][in]` can carry all of a value, with no JSON text. */
function hasNames(declaration: Declaration): boolean {
  const { type, list } = declaration
  const { structure } = type
  if (!isJsonInQuery(declaration) && structure?.kind !== 'either') return true
  if (list !== undefined || structure?.isLazy) return false
  return (
    (structure?.kind === 'object' || structure?.kind === 'either') &&
    innerDeclarations(declaration).every(hasNames)
  )
}

/** Whether a query has the members of an object as parameters of their own. With `avoidsJson`, each that is not flat. */
export function splitsInQuery(declaration: Declaration, avoidsJson: boolean): boolean {
  if (isFlat(declaration)) return false
  // No JSON text can carry an `either`.
  if (avoidsJson || declaration.type.structure?.kind === 'either') return true
  return fitsDeepObject(declaration) && hasNames(declaration)
}

/**
 * A list of maps or of `either` as a client may send it outside JSON. Each item is one text there, and an
 * object that a client wrote as JSON text would be read as that text.
 */
export function asTextItems(declaration: Declaration): Declaration {
  const { type, list, presence } = declaration
  const plain = type.structure?.kind === 'either' ? type.structure.plain : undefined
  if (list === undefined || (plain ?? type.pairs) === undefined) return declaration
  return amend(declaration, {
    type: plain ?? { ...type, schema: { type: 'string' } },
    presence: presence === 'default' ? 'optional' : presence,
    examples: [],
  })
}

/** How a list, map or object is written in a query or urlencoded body. A repeated key suits every separator. */
export function styleOf(declaration: Declaration): Node | undefined {
  const { type } = declaration
  if (itemsOf(declaration) === undefined)
    return (type.pairs ?? type.structure) && { style: 'deepObject', explode: true }
  const style = delimited(declaration)?.[0]
  return { style: style ?? 'form', explode: style === undefined }
}

/** The Encoding Object of a field in a form, if it needs one. */
export function encodingOf(declaration: Declaration, isMultipart: boolean): Node | undefined {
  const { type, list } = declaration
  const asJson = { contentType: 'application/json' }
  if (!isMultipart) return isJsonText(declaration) ? asJson : styleOf(declaration)
  if (type.structure && holdsFile(declaration)) return { style: 'deepObject', explode: true }
  // JSON is the default for an object. Told so, swagger-client would wrap the empty value for `null` in a file.
  if (takesJsonText(declaration)) return declaration.nullable && type.structure && !list ? undefined : asJson
  // Unless it is told to explode a list, swagger-client joins the items with commas.
  return itemsOf(declaration) === undefined ? styleOf(declaration) : { style: 'form', explode: true }
}
