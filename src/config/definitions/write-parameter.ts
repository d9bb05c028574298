import type { AnyChecker } from '../../checkers/core/checker.js'
import type { Declaration, SetModel } from '../../param/declare/declaration.js'
import { setOf } from '../../param/declare/object-type.js'
import type { SetParts } from '../../param/declare/set-parts.js'
import type { CrossCheck } from '../../param/declare/with-check.js'
import type { ParamType, TypeDefinition } from '../../types/contract.js'
import { errorAt } from '../config-error.js'
import { type CallWriter, NoTextForm } from '../expression/write.js'
import type { FieldName, Names } from './format.js'
import { appTypeNames } from './read-type.js'
import { writeItem, writeValue } from './write-value.js'

/** The fields of a set, as data. */
export type WrittenSet = Partial<Record<FieldName<'set'>, unknown>>

type WrittenParameter = Partial<Record<FieldName<'parameter'>, unknown>>

/** What writes the app's own parts, and notes their names. */
export interface Writers {
  readonly names: Names
  readonly checkers: CallWriter
  readonly rules: CallWriter
  readonly usedTypes: Map<string, ParamType<unknown>>
  readonly usedChecks: Map<string, CrossCheck['check']>
  /** The sets from `param.lazy` that have been referred to, with their names under `sets`. */
  readonly usedSets: Map<SetModel, string>
  /** The nested parameter that is being written. What it passes on to all within it is not written again. */
  readonly around: {
    readonly name?: string
    readonly secret?: boolean
    readonly emptyAsMissing?: boolean
    readonly exactJson?: boolean
    readonly localized?: boolean
  }
  /** Writes a nested set. It is passed in, since sets hold parameters and parameters hold sets. */
  writeSet(parts: SetParts, writers: Writers): WrittenSet
}

/** Runs `write`, and names the parameter in the error for what has no text form. */
export function writing<T>(name: string | undefined, write: () => T): T {
  try {
    return write()
  } catch (error) {
    throw error instanceof NoTextForm ? errorAt('FST_PARAM_NO_TEXT_FORM', {}, error.message, name) : error
  }
}

/** A list, left out if it is empty. */
export function some<T>(items: readonly T[]): readonly T[] | undefined {
  return items.length > 0 ? items : undefined
}

/** A list as a field holds it: left out if it is empty, and bare if it has one item. */
export function compact<T>(items: readonly T[]): T | readonly T[] | undefined {
  return items.length > 1 ? items : items[0]
}

function writeType(
  type: TypeDefinition<unknown>,
  { names: { types }, usedTypes }: Writers,
): [string, object | undefined] {
  const named = types.own.find(([, own]) => own.definition === type) ?? appTypeNames.get(type)
  if (named !== undefined) {
    if ((usedTypes.get(named[0]) ?? named[1]) !== named[1])
      throw new NoTextForm(`two different types were read under the name ${named[0]}`)
    usedTypes.set(...named)
    return [named[0], undefined]
  }
  if (type.description.content.kind === 'app')
    throw new NoTextForm(`the type ${type.name} has no text form; give it a name in the option "types"`)
  if (types.own.some(([name]) => name.toLowerCase() === type.name.toLowerCase()))
    throw new NoTextForm(`the built-in type ${type.name} is hidden by a name in the option "types"`)
  const text = JSON.stringify(type.options ?? {}, (_, value) => {
    if (typeof value !== 'bigint' && typeof value !== 'function') return value
    throw new NoTextForm(
      `the options of the type ${type.name} hold a ${typeof value}, which has no text form`,
    )
  })
  return [type.name, text === '{}' ? undefined : JSON.parse(text)]
}

/** A first checker as the field `choices`, if it is no more than that. */
function asChoices(type: TypeDefinition<unknown>, checker: AnyChecker | undefined, call = ''): unknown {
  const args = checker?.recipe.args
  const isPlain = call.startsWith('valueIsOneOf(') && Object.keys(checker?.overrides ?? {}).length === 0
  if (!isPlain || args === undefined || type.kind === 'unknown' || type.upload || 'structure' in type)
    return undefined
  const values = args.flat()
  const [first] = values
  if (typeof first === 'object' && !(first instanceof Date)) {
    return Object.keys(first as object).every((text) => type.kind !== 'text' || type.is(text))
      ? first
      : undefined
  }
  const isWritable = (value: unknown): boolean => type.is(value) || typeof value !== 'object'
  if (!values.every(isWritable)) return undefined
  return values.map((value) => (type.is(value) ? writeItem(type, value) : String(value)))
}

/** The fields that say what stands within a nested parameter. */
function writeInside(
  { key, type: { structure, table, options } }: Declaration,
  writers: Writers,
): WrittenParameter {
  const unnamed = (usualKey: string, inner: Declaration): unknown =>
    shortened({ ...writeParameter(usualKey, inner, writers), name: undefined })
  if (table !== undefined) {
    const hasOptions = (table.maxRows ?? table.separator) !== undefined
    return { typeOptions: hasOptions ? options : undefined, ...writeInside({ ...table.row, key }, writers) }
  }
  if (structure === undefined) return {}
  if ('value' in structure)
    return structure.kind === 'list'
      ? { items: unnamed(key, structure.value) }
      : { values: unnamed('value', structure.value) }
  if (structure.kind === 'tuple') {
    // Every position refuses a null that it cannot take, so that goes without saying.
    const positions = structure.set.members.map(({ name, declaration }) =>
      unnamed(name, { ...declaration, refusesNull: false }),
    )
    return { typeOptions: options, positions }
  }
  const [type, typeOptions] = structure.kind === 'either' ? writeType(structure.plain, writers) : []
  const plain = type && shortened({ type, typeOptions })
  if (structure.isLazy) return { plain, set: nameOfSet(structure.set, key, writers) }
  const { examples, ...set } = writers.writeSet(setOf(structure.set).parts, writers)
  return { plain, ...set, setExamples: examples }
}

/** A set is named after the first parameter that has it. */
function nameOfSet(set: SetModel, key: string, { usedSets }: Writers): string {
  const taken = new Set(usedSets.values())
  let name = key
  for (let count = 2; taken.has(name); count++) name = `${key}${count}`
  if (!usedSets.has(set)) usedSets.set(set, name)
  return usedSets.get(set) as string
}

/** Fields that say no more than a type, or a name, are just that. */
export function shortened(fields: WrittenParameter, only: 'type' | 'name' = 'type'): unknown {
  return Object.values(fields).filter((value) => value !== undefined).length > 1 ? fields : fields[only]
}

function writeFields(name: string, declaration: Declaration, writers: Writers): WrittenParameter {
  const { key, list, presence, examples, checkers, listCheckers, sources, setSources = [] } = declaration
  const { around } = writers
  if (declaration.defaultFrom !== undefined && presence !== 'default')
    throw new NoTextForm('the function of its withDefaultFrom has no text form')
  const [type, typeOptions] =
    (declaration.type.structure ?? declaration.type.table)
      ? [declaration.type.name]
      : writeType(declaration.type, writers)
  const checks = checkers.map((checker) => writers.checkers.write(checker))
  const choices = asChoices(declaration.type, checkers[0], checks[0])
  const listFields = list && { ...list, nullableItems: declaration.nullableItems || undefined }
  return {
    name,
    key: key === name ? undefined : key,
    type,
    typeOptions,
    list: listFields && (Object.values(listFields).every((value) => value === undefined) || listFields),
    source: compact(sources ?? []),
    // The sources of its set mean nothing to a parameter that has its own.
    defaultSource: sources === undefined ? compact(setSources) : undefined,
    required: presence === 'optional' ? false : undefined,
    nullable: declaration.nullable || undefined,
    omitIfMissing: declaration.omitsKey || undefined,
    refuseNull: (declaration.refusesNull && !declaration.exactJson) || undefined,
    default: presence === 'default' ? writeValue(declaration, declaration.default) : undefined,
    choices,
    checks: compact(choices === undefined ? checks : checks.slice(1)),
    listChecks: compact(listCheckers.map((checker) => writers.checkers.write(checker))),
    aliases: some(declaration.aliases),
    onRepeat: declaration.onRepeat,
    ignoreInvalid: declaration.ignoresInvalid || undefined,
    emptyAsMissing: (declaration.emptyAsMissing && !around.emptyAsMissing) || undefined,
    exactJson: (declaration.exactJson && !around.exactJson) || undefined,
    localized: (declaration.localized && !around.localized) || undefined,
    secret: (declaration.secret && !around.secret) || undefined,
    help: compact(declaration.help),
    label: declaration.label,
    group: declaration.group,
    examples: some(examples.map((example) => writeValue(declaration, example))),
    seeAlso: some(declaration.seeAlso),
    hidden: declaration.hidden || undefined,
    deprecated: declaration.deprecated,
  }
}

/** The fields of one parameter. Those that say nothing are `undefined`. */
export function writeParameter(name: string, declaration: Declaration, writers: Writers): WrittenParameter {
  const { key, secret, emptyAsMissing, exactJson, localized } = declaration
  const whole = writers.around.name === undefined ? key : `${writers.around.name}.${key}`
  return writing(whole, () => ({
    ...writeFields(name, declaration, writers),
    ...writeInside(declaration, {
      ...writers,
      around: { name: whole, secret, emptyAsMissing, exactJson, localized },
    }),
  }))
}
