import {
  type Declaration,
  innerDeclarations,
  type Member,
  type SetModel,
} from '../../param/declare/declaration.js'
import { setOf } from '../../param/declare/object-type.js'
import { secretsOf } from '../../param/declare/secrets.js'
import { ParamSet } from '../../param/declare/set.js'
import { compileSet, inEachBranch, type SetParts } from '../../param/declare/set-parts.js'
import { allDeclarations, declarationsAt, isSecretKey } from '../../param/describe/tree.js'
import { ConfigError, demandOption, describePlace, errorAt } from '../config-error.js'
import { printJson, printYaml } from '../document/print.js'
import { CallWriter } from '../expression/write.js'
import { isSameValue } from '../read-sent.js'
import { TypeNames } from '../type-names.js'
import { type DefinitionOptions, type Names, namesFor, VERSION } from './format.js'
import { readDefinitions } from './load.js'
import type { Writers } from './write-parameter.js'
import { writeNamedSets, writeSet } from './write-set.js'

/** Options of `toDefinitions`. */
export interface WriteOptions extends DefinitionOptions {
  /** Default `'yaml'`. */
  format?: 'yaml' | 'json' | undefined
  /** Writes the defaults and examples of secret parameters, which are otherwise an error. */
  revealSecrets?: boolean | undefined
}

function refuse(key: string | undefined, cause: string): never {
  throw errorAt('FST_PARAM_NO_TEXT_FORM', {}, cause, key)
}

function valuesOf({ presence, default: value, examples }: Declaration): unknown[] {
  return presence === 'default' ? [value, ...examples] : [...examples]
}

/** A declaration or a set at any depth, under a name such as `db.host`. */
type Part = readonly [name: string, part: Declaration | SetParts]

/** `trees` holds the sets from `param.lazy` that have been gone into, which is done once for each. */
function partsOfSet(set: SetParts, outer: string, trees = new Set<SetModel>()): Part[] {
  return [
    [outer, set],
    ...set.entries.flatMap(([, declaration]) => partsOf(declaration, outer, trees)),
    ...[...(set.branches?.values() ?? [])].flatMap((branch) => partsOfSet(branch, outer, trees)),
  ]
}

function partsOf(declaration: Declaration, outer: string, trees: Set<SetModel>): Part[] {
  const name = outer + declaration.key
  const own: Part = [name, declaration]
  const { structure } = declaration.type.table?.row.type ?? declaration.type
  if (declaration.notation !== undefined)
    refuse(name, 'the way in which its schema or document has it read has no text form')
  if (structure === undefined || 'value' in structure || structure.kind === 'tuple')
    return [own, ...innerDeclarations(declaration).flatMap((inner) => partsOf(inner, `${name}.`, trees))]
  if (structure.isLazy && trees.has(structure.set)) return [own]
  if (structure.isLazy) trees.add(structure.set)
  return [own, ...partsOfSet(setOf(structure.set).parts, `${name}.`, trees)]
}

function refuseSecrets([name, part]: Part): void {
  const cause = 'it is secret, so its default and examples are written only with revealSecrets: true'
  if ('key' in part) {
    const isShown = valuesOf(part).some((value) => part.secret || secretsOf(part, value).length > 0)
    if (isShown) refuse(name, part.secret ? cause : cause.replace('is secret', 'holds a secret'))
    return
  }
  if (part.examples.length === 0) return
  // The rules of a branch may name its tag, and are not needed to tell what a key is for.
  const set = compileSet(inEachBranch(part, (plain) => ({ ...plain, rules: [], checks: [] })))
  const [key] = part.examples.flatMap(({ pairs }) => pairs).find(([sent]) => isSecretKey(set, sent)) ?? []
  if (key !== undefined) refuse(name + (declarationsAt(set, key)[0]?.key ?? key), cause)
}

/**
 * Whether to write `readsForm`. A schema's set gets it only if none of its parameters may come from the body, since the
 * field needs version 3. A file keeps its own, since on its route every parameter may be a segment of the path.
 */
function needsReadsForm({ parts, compiled }: ParamSet<unknown>): boolean {
  const isField = ({ declaration }: Member): boolean =>
    (declaration.sources ?? declaration.setSources)?.includes('form') ?? true
  if (parts.readsForm !== 'schema') return parts.readsForm === 'definitions'
  return !compiled.loose && !compiled.members.some(isField)
}

function refuseChanges(name: string, declared: Declaration, read: Declaration): void {
  const values = valuesOf(read)
  if (!valuesOf(declared).every((value, at) => isSameValue(declared, value, values[at])))
    refuse(name, 'its default or an example has no text form, since it would be read back changed')
  const [lost] =
    Object.entries(declared).find(
      ([field, value]) => typeof value === 'boolean' && value !== read[field as keyof Declaration],
    ) ?? []
  if (lost !== undefined)
    refuse(name, `it has no text form, since it would be read back with ${lost} changed`)
}

/**
 * Code can declare more than a file can, such as an empty list item, so the text is tried before it
 * is given out. That also tells the lowest version that holds it, which this gives.
 */
function readBack(text: string, parts: readonly Part[], names: Names): number {
  let read: ReturnType<typeof readDefinitions>
  try {
    read = readDefinitions(text, undefined, names)
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error
    const cause = error.message.slice(`${describePlace(error)}: `.length)
    const message = `The set has no text form, since it would not be read back: ${cause}`
    throw new ConfigError('FST_PARAM_NO_TEXT_FORM', message, {}, error.param)
  }
  const again = partsOfSet(read.set.parts, '')
  for (const [at, [name, part]] of parts.entries())
    if ('key' in part) refuseChanges(name, part, again[at]?.[1] as Declaration)
  return read.lowestVersion
}

/**
 * Writes a set as text that `loadDefinitions` reads back, in the lowest version that holds it. The
 * app's own checker, type, rule or cross check is an error until the options give it a name.
 */
export function toDefinitions(set: ParamSet<unknown>, options: WriteOptions = {}): string {
  demandOption(set instanceof ParamSet, 'toDefinitions takes a set from param.set')
  const names = namesFor('toDefinitions', options, 'format', 'revealSecrets')
  const { format = 'yaml', revealSecrets } = options
  demandOption(format === 'yaml' || format === 'json', 'format must be "yaml" or "json"')
  // This throws for a tree that makes a new set at each level, and so would be written without end.
  allDeclarations(set.compiled)
  const parts = partsOfSet(set.parts, '')
  if (!revealSecrets) for (const part of parts) refuseSecrets(part)

  const writers: Writers = {
    names,
    checkers: new CallWriter(names.checkers),
    rules: new CallWriter(names.rules),
    usedTypes: new Map(),
    usedChecks: new Map(),
    usedSets: new Map(),
    around: {},
    writeSet,
  }
  const fields = {
    ...writeSet(set.parts, writers),
    bodyTypes: set.parts.bodyTypes,
    readsForm: needsReadsForm(set) || undefined,
    sets: writeNamedSets(writers),
  }
  const print = (version: number): string =>
    format === 'json' ? `${printJson({ version, ...fields })}\n` : printYaml({ version, ...fields })
  return print(
    readBack(print(VERSION), parts, {
      checkers: { ...names.checkers, own: writers.checkers.used },
      rules: { ...names.rules, own: writers.rules.used },
      types: new TypeNames(Object.fromEntries(writers.usedTypes)),
      crossChecks: writers.usedChecks,
    }),
  )
}
