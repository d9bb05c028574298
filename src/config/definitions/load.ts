import { DeclarationError } from '../../errors/declaration-error.js'
import type { Declaration } from '../../param/declare/declaration.js'
import type { AnyRule } from '../../param/declare/rules.js'
import { ParamSet } from '../../param/declare/set.js'
import { type Example, faultOfExample } from '../../param/describe/example.js'
import { CompiledSet } from '../../param/run/compiled-set.js'
import { keysOf } from '../../param/run/key-index.js'
import { demandOption, errorAt, quote } from '../config-error.js'
import { locating, type Node, placeOf, refuse } from '../document/node.js'
import { parseTree } from '../document/parse.js'
import { decodeDocument, fileName, readSavedText } from '../document/saved-text.js'
import { buildRules } from '../expression/build.js'
import type { Context } from './context.js'
import { entriesOf, fieldsOf, itemsOf, scalarOf, truthOf, wordsOf } from './fields.js'
import { type DefinitionOptions, FIELDS, MAX_ENTRIES, type Names, namesFor, VERSION } from './format.js'
import { callTexts } from './read-checks.js'
import { readParameter } from './read-parameter.js'
import { Version } from './version.js'

function readParameters(node: Node, context: Context): CompiledSet {
  if (node.kind === 'scalar')
    refuse(node, '"parameters" must be a list of parameters, or a map of them by name')
  const written =
    node.kind === 'list' ? node.items.map((value) => ({ key: undefined, value })) : [...node.fields.values()]
  const entries = new Map<string, Declaration>()
  const places = new Map<string, Node>()
  for (const { key, value } of written) {
    const [name, declaration] = locating(value, () => readParameter(value, key, context))
    if (entries.has(name)) refuse(value, `two parameters have the name ${quote(name)}; rename one`)
    entries.set(name, declaration)
    for (const wireKey of keysOf(declaration)) places.set(wireKey, key ?? value)
  }
  try {
    return new CompiledSet([...entries], [], false)
  } catch (error) {
    const reportedOn = error instanceof DeclarationError ? places.get(error.param as string) : undefined
    return locating(reportedOn ?? node, () => {
      throw error
    })
  }
}

function readRules(field: Node | undefined, { members }: CompiledSet, names: Names): AnyRule[] {
  let count = 0
  return callTexts(field, 'rules', 'FST_PARAM_BAD_RULE').flatMap(({ node, fail }) => {
    const rules = buildRules(node.text, names.rules, fail)
    count += rules.length
    if (count > MAX_ENTRIES) refuse(node, `"rules" has more than ${MAX_ENTRIES} entries`)
    for (const rule of rules) locating(node, () => rule.bind(members))
    return rules
  })
}

function readExample(node: Node, compiled: CompiledSet, version: Version): Example {
  const { query, description } =
    node.kind === 'map'
      ? fieldsOf(node, 'an example', FIELDS.example)
      : { query: node, description: undefined }
  const { text } = scalarOf(query ?? refuse(node, 'an example needs a "query"'), 'query')
  const example = {
    pairs: [...new URLSearchParams(text)],
    description: description && wordsOf(description, 'description'),
  }
  const fault = locating(node, () => faultOfExample(compiled, example))
  if (fault === undefined) {
    for (const [key, value] of example.pairs) {
      const member = compiled.keyIndex().keys.query?.get(key)
      if (member !== undefined) version.checkValue(node, member.declaration, value)
    }
    return example
  }
  const cause = `an example of the set is refused: ${fault.cause}`
  throw errorAt('FST_PARAM_BAD_EXAMPLE', placeOf(node), cause, fault.key || undefined)
}

/** The set that a document describes, and the lowest version of the format that could hold the same text. */
export function readDefinitions(
  text: string,
  file: string | undefined,
  names: Names,
): { set: ParamSet<unknown>; lowestVersion: number } {
  const root = parseTree(text, file)
  const needs = `definitions need "version: ${VERSION}" and "parameters"`
  if (root === undefined)
    throw errorAt('FST_PARAM_BAD_FILE', { file, line: 1 }, `there is nothing here; ${needs}`)
  if (root.kind !== 'map') refuse(root, needs)
  const version = new Version(root.fields.get('version')?.value)
  const fields = fieldsOf(root, 'the top level', FIELDS.file)
  if (fields.version === undefined || fields.parameters === undefined)
    refuse(root, `"${fields.version ? 'parameters' : 'version'}" is missing; ${needs}`)

  const bare = readParameters(fields.parameters, { names, version })
  const entries = bare.members.map(({ name, declaration }) => [name, declaration] as const)
  const rules = readRules(fields.rules, bare, names)
  const strict = truthOf(fields.strict, 'strict') ?? false
  const compiled = new CompiledSet(entries, rules, strict)
  const set = new ParamSet({
    entries,
    rules,
    strict,
    notes: itemsOf(fields.notes).map((note) => wordsOf(note, 'notes')),
    examples: entriesOf(fields.examples, 'examples').map((node) => readExample(node, compiled, version)),
  })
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
