import type { AnyChecker } from '../../checkers/core/checker.js'
import type { Declaration, Member } from '../../param/declare/declaration.js'
import type { ParamType, TypeDefinition } from '../../types/contract.js'
import { type CallWriter, NoTextForm } from '../expression/write.js'
import type { TypeNames } from '../type-names.js'
import type { FieldName } from './format.js'
import { appTypeNames } from './read-type.js'

/** What writes the app's own parts, and notes their names. */
export interface Writers {
  readonly checkers: CallWriter
  readonly types: TypeNames
  readonly usedTypes: Map<string, ParamType<unknown>>
}

/** A list as a field holds it: left out if it is empty, and bare if it has one item. */
export function compact<T>(items: readonly T[]): T | readonly T[] | undefined {
  return items.length > 1 ? items : items[0]
}

/** Text as the number or bool that a person would write, where that has the same spelling. */
function natural({ kind }: TypeDefinition<unknown>, text: string): unknown {
  if (kind === 'bool' && (text === 'true' || text === 'false')) return text === 'true'
  return kind === 'number' && String(Number(text)) === text ? Number(text) : text
}

function writeItem(type: TypeDefinition<unknown>, value: unknown): unknown {
  if (type.pairs !== undefined) return value
  const text = type.format(value)
  return type.kind === 'unknown' && type.readJson !== undefined ? JSON.parse(text) : natural(type, text)
}

function writeValue({ type, list }: Declaration, value: unknown): unknown {
  if (type.upload) throw new NoTextForm('a default or example that is a file has no text form')
  return list === undefined
    ? writeItem(type, value)
    : (value as unknown[]).map((item) => writeItem(type, item))
}

function writeType(
  type: TypeDefinition<unknown>,
  { types, usedTypes }: Writers,
): [string, object | undefined] {
  const named = types.own.find(([, own]) => own.definition === type) ?? appTypeNames.get(type)
  if (named !== undefined) {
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
  if (!isPlain || args === undefined || type.kind === 'unknown' || type.upload) return undefined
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

/** The fields of one parameter. Those that say nothing are `undefined`. */
export function writeParameter(
  { name, declaration }: Member,
  writers: Writers,
): Record<FieldName<'parameter'>, unknown> {
  const { key, list, presence, examples, checkers, listCheckers } = declaration
  const [type, typeOptions] = writeType(declaration.type, writers)
  const checks = checkers.map((checker) => writers.checkers.write(checker))
  const choices = asChoices(declaration.type, checkers[0], checks[0])
  const some = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined)
  return {
    name,
    key: key === name ? undefined : key,
    type,
    typeOptions,
    list: list && (list.separator === undefined && list.max === undefined ? true : list),
    source: compact(declaration.sources ?? []),
    required: presence === 'optional' ? false : undefined,
    default: presence === 'default' ? writeValue(declaration, declaration.default) : undefined,
    choices,
    checks: compact(choices === undefined ? checks : checks.slice(1)),
    listChecks: compact(listCheckers.map((checker) => writers.checkers.write(checker))),
    aliases: some(declaration.aliases),
    onRepeat: declaration.onRepeat,
    emptyAsMissing: declaration.emptyAsMissing || undefined,
    secret: declaration.secret || undefined,
    help: compact(declaration.help),
    label: declaration.label,
    group: declaration.group,
    examples: some(examples.map((example) => writeValue(declaration, example))),
    seeAlso: some(declaration.seeAlso),
    hidden: declaration.hidden || undefined,
    deprecated: declaration.deprecated,
  }
}
