import { hint } from '../../i18n/nearest.js'
import { ParamSet } from '../../param/declare/set.js'
import { type BodyTypeName, MEDIA_TYPES } from '../../wire/body-types.js'
import { demandOption, errorAt, quote } from '../config-error.js'
import { locating, type Node, refuse } from '../document/node.js'
import { parseTree } from '../document/parse.js'
import { decodeDocument, fileName, readSavedText } from '../document/saved-text.js'
import { Budget } from './budget.js'
import { fieldsOf, textsOf, truthOf } from './fields.js'
import { type DefinitionOptions, FIELDS, type Names, namesFor, VERSION } from './format.js'
import { NamedSets } from './named-sets.js'
import { readSet } from './read-set.js'
import { Version } from './version.js'

const NEEDS = `definitions need "version: ${VERSION}" and "parameters"`

function readBodyTypes(node: Node): BodyTypeName[] {
  const [names, known] = [textsOf(node, 'bodyTypes'), Object.keys(MEDIA_TYPES)]
  if (names.length === 0) refuse(node, `"bodyTypes" must list one or more of ${known.join(', ')}`)
  for (const name of names)
    if (!known.includes(name)) refuse(node, `there is no body type ${quote(name)}; ${hint(name, known)}`)
  return [...new Set(names)] as BodyTypeName[]
}

/** The set that a document describes, and the lowest version of the format that could hold the same text. */
export function readDefinitions(
  text: string,
  file: string | undefined,
  names: Names,
): { set: ParamSet<unknown>; lowestVersion: number } {
  const root = parseTree(text, file)
  if (root === undefined)
    throw errorAt('FST_PARAM_BAD_FILE', { file, line: 1 }, `there is nothing here; ${NEEDS}`)
  if (root.kind !== 'map') refuse(root, NEEDS)
  const version = new Version(root.fields.get('version')?.value)
  const fields = fieldsOf(root, 'the top level', FIELDS.file)
  version.checkFields(root, 'file')
  if (fields.version === undefined || (fields.parameters ?? fields.variant) === undefined)
    refuse(root, `"${fields.version ? 'parameters' : 'version'}" is missing; ${NEEDS}`)
  const context = { names, version, budget: new Budget(), sets: new NamedSets(), depth: 0, readSet }
  context.sets.read(fields.sets, context)
  const body = {
    bodyTypes: fields.bodyTypes && readBodyTypes(fields.bodyTypes),
    readsForm: truthOf(fields.readsForm, 'readsForm') ? ('definitions' as const) : undefined,
  }
  const set = locating(root, () => new ParamSet({ ...readSet(root, fields, context), ...body }))
  return { set, lowestVersion: version.needed }
}

function open(input: string | URL | Uint8Array): [text: string, file: string | undefined] {
  if (input instanceof Uint8Array) return [decodeDocument(input, undefined), undefined]
  demandOption(
    typeof input === 'string' || input instanceof URL,
    'loadDefinitions takes text, bytes, a path or a URL',
  )
  if (typeof input === 'string' && /[\r\n]|: |^\s*(?:\{|$)/.test(input)) return [input, undefined]
  const file = fileName(input)
  const text = readSavedText(file)
  if (text === undefined) throw errorAt('FST_PARAM_BAD_FILE', { file }, 'there is no such file')
  return [text, file]
}

/**
 * Builds a set from definitions in YAML or JSON. A string is the definitions themselves if it holds a
 * line break or `: `, or starts with `{`; any other is a file's path. `A` is the caller's word for the values.
 * @example const args = loadDefinitions(new URL('./search.yaml', import.meta.url), { checkers: { loadUser } })
 */
export function loadDefinitions<A = Record<string, unknown>>(
  textOrFile: string | URL | Uint8Array,
  options: DefinitionOptions = {},
): ParamSet<A, Record<string, unknown>> {
  const names = namesFor('loadDefinitions', options)
  return readDefinitions(...open(textOrFile), names).set as ParamSet<A, Record<string, unknown>>
}
