import type { Declaration, Member } from '../../param/declare/declaration.js'
import { ParamSet } from '../../param/declare/set.js'
import type { Example } from '../../param/describe/example.js'
import { keysOf } from '../../param/run/key-index.js'
import { ConfigError, demandOption, describePlace, errorAt } from '../config-error.js'
import { printJson, printYaml } from '../document/print.js'
import { CallWriter, NoTextForm } from '../expression/write.js'
import { isSameValue } from '../read-sent.js'
import { TypeNames } from '../type-names.js'
import { type DefinitionOptions, type FieldName, type Names, namesFor, VERSION } from './format.js'
import { readDefinitions } from './load.js'
import { compact, type Writers, writeParameter } from './write-parameter.js'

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

function writing<T>(key: string | undefined, write: () => T): T {
  try {
    return write()
  } catch (error) {
    if (error instanceof NoTextForm) refuse(key, error.message)
    throw error
  }
}

function valuesOf({ presence, default: value, examples }: Declaration): unknown[] {
  return presence === 'default' ? [value, ...examples] : [...examples]
}

function refuseSecrets({ declaration }: Member, examples: readonly Example[]): void {
  if (!declaration.secret) return
  const isOwn = ([sent]: readonly string[]): boolean =>
    keysOf(declaration).some((key) => sent === key || sent?.startsWith(`${key}[`))
  if (valuesOf(declaration).length > 0 || examples.some(({ pairs }) => pairs.some(isOwn)))
    refuse(
      declaration.key,
      'it is secret, so its default and examples are written only with revealSecrets: true',
    )
}

/** Code can declare more than a file can, such as an empty list item, so the text is tried before it is given out. */
function readBack(text: string, members: readonly Member[], names: Names): number {
  let again: ReturnType<typeof readDefinitions>
  try {
    again = readDefinitions(text, undefined, names)
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error
    const cause = error.message.slice(`${describePlace(error)}: `.length)
    const message = `The set has no text form, since it would not be read back: ${cause}`
    throw new ConfigError('FST_PARAM_NO_TEXT_FORM', message, {}, error.param)
  }
  for (const { declaration, index } of members) {
    const read = valuesOf((again.set.compiled.members[index] as Member).declaration)
    if (!valuesOf(declaration).every((value, at) => isSameValue(declaration, value, read[at])))
      refuse(
        declaration.key,
        'its default or an example has no text form, since it would be read back changed',
      )
  }
  return again.lowestVersion
}

/**
 * Writes a set as text that `loadDefinitions` reads back. It drops nothing: a checker, type or rule
 * that has no text form is an error, until the options give it a name.
 */
export function toDefinitions(set: ParamSet<unknown>, options: WriteOptions = {}): string {
  demandOption(set instanceof ParamSet, 'toDefinitions takes a set from param.set')
  const names = namesFor('toDefinitions', options, 'format', 'revealSecrets')
  const { format = 'yaml', revealSecrets } = options
  demandOption(format === 'yaml' || format === 'json', 'format must be "yaml" or "json"')
  const { members } = set.compiled
  const { notes, strict, rules, examples } = set.parts
  if (!revealSecrets) for (const member of members) refuseSecrets(member, examples)

  const writers: Writers = {
    checkers: new CallWriter(names.checkers),
    types: names.types,
    usedTypes: new Map(),
  }
  const ruleWriter = new CallWriter(names.rules)
  const requests = examples.map(({ pairs, description }) => ({
    query: new URLSearchParams([...pairs]).toString(),
    description,
  }))
  const file: Record<Exclude<FieldName<'file'>, '$schema'>, unknown> = {
    version: VERSION,
    notes: compact(notes),
    strict: strict || undefined,
    parameters: members.map((member) =>
      writing(member.declaration.key, () => writeParameter(member, writers)),
    ),
    rules: compact(rules.map((rule) => writing(undefined, () => ruleWriter.write(rule)))),
    examples: requests.length > 0 ? requests : undefined,
  }
  const print = (version: number): string =>
    format === 'json' ? `${printJson({ ...file, version })}\n` : printYaml({ ...file, version })
  const lowest = readBack(print(VERSION), members, {
    checkers: { ...names.checkers, own: writers.checkers.used },
    rules: { ...names.rules, own: ruleWriter.used },
    types: new TypeNames(Object.fromEntries(writers.usedTypes)),
  })
  return print(lowest)
}
