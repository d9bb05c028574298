import { amend } from '../../param/declare/bind-checkers.js'
import {
  type Declaration,
  declarationsIn,
  innerDeclarations,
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

/** The style and the `collectionFormat` for a list's separator, if OpenAPI has them. */
export function delimited({ list }: Declaration): readonly [string, string] | undefined {
  return list?.separator !== undefined && Object.hasOwn(DELIMITED, list.separator)
    ? DELIMITED[list.separator]
    : undefined
}

/** Whether a parameter is a file, or has one at any depth. */
export function holdsFile(declaration: Declaration): boolean {
  return declarationsIn(declaration).some(({ type, hidden }) => type.upload && !hidden)
}

/** Whether a parameter cannot be sent without a file. */
export function needsFile({ type: { upload, structure } }: Declaration): boolean {
  if (structure === undefined || structure.kind === 'either') return upload === true
  if ('value' in structure) return needsFile(structure.value)
  return setNeedsFile(structure.set)
}

/** Whether a set requires a file, in every branch if it is a variant. */
export function setNeedsFile(set: SetModel): boolean {
  return branchesOf(set).every(({ members }) =>
    members.some(({ declaration }) => declaration.presence === 'required' && needsFile(declaration)),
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
export function takesJsonText({ type, list }: Declaration): boolean {
  return type.structure ? type.structure.kind !== 'either' : type.name === 'json' && list === undefined
}

/** Whether a value travels as JSON text in a query or an urlencoded body. */
export function isJsonText(declaration: Declaration): boolean {
  const { type, list } = declaration
  return takesJsonText(declaration) && (!type.structure || list !== undefined || !fitsDeepObject(declaration))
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
  const { type, list } = declaration
  if (list === undefined) return (type.pairs ?? type.structure) && { style: 'deepObject', explode: true }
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
  return list === undefined ? styleOf(declaration) : { style: 'form', explode: true }
}
