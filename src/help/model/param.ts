import { sentChoices } from '../../checkers/builtin/combinators.js'
import { appText, say } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { type Declaration, formatValue, isWebAddress } from '../../param/declare/declaration.js'
import { describeDefault, describeHelp, describeRules, describeTitle } from '../../param/describe/text.js'
import { keysOf } from '../../param/run/key-index.js'
import type { DatetimeOptions } from '../../types/time.js'
import type { HelpParam } from './document.js'
import type { Listed } from './endpoint.js'

function describeChoices(
  declaration: Declaration,
  translator: Translator,
): Pick<HelpParam, 'choices' | 'accept'> {
  const { type } = declaration
  const choices = sentChoices(declaration.steps)
  // A JSON value's choices may be those of the items in it.
  if (choices === undefined || type.name === 'json') return {}
  // The choices of a file that is read as text are about its content.
  if (type.upload) return type.kind === 'file' ? { accept: choices.map(({ value }) => value) } : {}
  return {
    choices: choices.map(({ value, description }) => ({
      value,
      ...(description !== undefined && { description: translator.say(appText(description)) }),
    })),
  }
}

function describeType({ type, list }: Declaration, translator: Translator): string {
  if (list === undefined) return translator.say(type.description)
  const key = list.separator === undefined ? 'help.list' : 'help.listSeparated'
  return translator.say(say(key, { type: type.description, separator: list.separator }))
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

/** One parameter in words. `all` is every listed parameter of its route. */
export function describeParam(
  { member, sources }: Listed,
  all: readonly Listed[],
  translator: Translator,
): HelpParam {
  const { declaration } = member
  const { key, type, presence, label, group, list, aliases, secret, deprecated } = declaration
  const fallback = describeDefault(declaration)
  const examples = secret ? [] : declaration.examples.map((value) => formatValue(declaration, value))
  const seeAlso = resolveReferences(declaration, all)
  const { zone, relative }: DatetimeOptions = (type.kind === 'date' && type.options) || {}
  return {
    name: key,
    in: sources,
    type: type.name,
    required: presence === 'required',
    ...(fallback !== undefined && { default: fallback }),
    help: describeHelp(declaration, translator),
    rules: describeRules(declaration, translator),
    expects: describeType(declaration, translator),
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
  }
}
