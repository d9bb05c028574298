import { sentChoices } from '../../checkers/builtin/composing/combinators.js'
import { appText, type Message, say, type Text } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { type Declaration, isWebAddress } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { describeFallbacks, describeHelp, describeRules, describeTitle } from '../../param/describe/text.js'
import { typeInHelp } from '../../param/describe/wording.js'
import { keysOf } from '../../param/intake/key-index.js'
import { type FlagsOptions, flags } from '../../types/documents/map.js'
import type { DatetimeOptions } from '../../types/time/date.js'
import type { HelpParam } from './document.js'
import type { Listed } from './listing.js'
import { shownValue } from './shown-value.js'

/** The names of `flags({ allowed })` with their descriptions, if it has any. */
function describedFlags({ type }: Declaration): [name: string, description: Text][] | undefined {
  const { allowed }: FlagsOptions = (type.name === 'flags' && type.options) || {}
  return allowed === undefined || Array.isArray(allowed) ? undefined : Object.entries(allowed)
}

function describeChoices(
  declaration: Declaration,
  translator: Translator,
): Pick<HelpParam, 'choices' | 'accept'> {
  const { type } = declaration
  const choices =
    describedFlags(declaration)?.map(([value, description]) => ({ value, description })) ??
    sentChoices(declaration.steps)
  // A JSON value's choices may be those of the items in it, as may those of a record.
  if (choices === undefined || type.name === 'json' || type.structure) return {}
  // The choices of a file that is read as text are about its content.
  if (type.upload) return type.kind === 'file' ? { accept: choices.map(({ value }) => value) } : {}
  return {
    choices: choices.map(({ value, description }) => ({
      value,
      ...(description !== undefined && { description: translator.say(appText(description)) }),
    })),
  }
}

function describeTuple({ type: { structure } }: Declaration): Message | undefined {
  if (structure?.kind !== 'tuple') return undefined
  const { separator } = structure
  return separator === undefined ? say('help.tuple') : say('help.tupleSeparated', { separator })
}

function describeType({ member: { declaration }, sources }: Listed, translator: Translator): string {
  const { list, type: definition } = declaration
  // The descriptions of flags are listed as choices, so the sentence only names them.
  const allowed = describedFlags(declaration)?.map(([name]) => name)
  const type = allowed
    ? flags({ ...definition.options, allowed }).definition.description
    : (describeTuple(declaration) ?? typeInHelp(declaration))
  if (list === undefined) return translator.say(type)
  const { separator } = list
  if (separator !== undefined) return translator.say(say('help.listSeparated', { type, separator }))
  const hasKeyToRepeat = definition.structure === undefined && sources[0] !== 'body'
  return translator.say(say(hasKeyToRepeat ? 'help.list' : 'help.rows', { type }))
}

/** References as keys on the wire; those to a parameter that is not listed are dropped. */
function resolveReferences({ seeAlso }: Declaration, all: readonly Listed[]): string[] {
  const resolve = (reference: string): string | string[] => {
    if (isWebAddress(reference)) return reference
    const target =
      all.find(({ member }) => keysOf(member.declaration).includes(reference)) ??
      all.find(({ member }) => member.name === reference)
    return target?.member.declaration.key ?? []
  }
  return [...new Set(seeAlso.flatMap(resolve))]
}

/** One parameter in words, without what is nested in it. `all` are the parameters that it may refer to. */
export function describeParam(listed: Listed, all: readonly Listed[], translator: Translator): HelpParam {
  const { member, sources, checks, repeats } = listed
  const { declaration } = member
  const { key, type, presence, label, group, list, aliases, secret, deprecated, nullable, nullableItems } =
    declaration
  const show = (values: readonly unknown[]): string[] =>
    holdsSecret(declaration) ? [] : values.map((value) => shownValue(declaration, value))
  const [fallback] = show(presence === 'default' ? [declaration.default] : [])
  const examples = show(declaration.examples)
  const separator = type.structure?.kind === 'tuple' ? type.structure.separator : undefined
  const seeAlso = resolveReferences(declaration, all)
  const { zone, relative }: DatetimeOptions = (type.kind === 'date' && type.options) || {}
  return {
    name: key,
    in: sources,
    type: type.name,
    required: presence === 'required',
    ...(fallback !== undefined && { default: fallback }),
    help: describeHelp(declaration, translator),
    rules: [
      ...describeRules({ ...declaration, steps: [...declaration.steps, ...checks] }, translator),
      ...describeFallbacks(declaration, translator).map((line) => [line]),
    ],
    expects: describeType(listed, translator),
    ...(label !== undefined && { label: describeTitle(declaration, translator) }),
    ...(group !== undefined && { group: translator.say(appText(group)) }),
    ...(list !== undefined && { list: { ...list } }),
    ...describeChoices(declaration, translator),
    ...(zone !== undefined && { zone }),
    ...(relative && { relative }),
    ...(aliases.length > 0 && { aliases: [...aliases] }),
    ...(examples.length > 0 && { examples }),
    ...(seeAlso.length > 0 && { seeAlso }),
    ...(secret && { secret }),
    ...(deprecated !== undefined && {
      deprecated: deprecated === true || translator.say(appText(deprecated)),
    }),
    ...(nullable && { nullable }),
    ...(nullableItems && { nullableItems }),
    ...(separator !== undefined && { separator }),
    ...(repeats && { repeats: repeats.name }),
  }
}
