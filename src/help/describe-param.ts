import type { Choice } from '../checkers/contract.js'
import { appText, say } from '../i18n/message.js'
import type { Voice } from '../i18n/voice.js'
import { type Declaration, formatValue } from '../param/declaration.js'
import { describeDefault, describeHelp, describeRules, describeTitle } from '../param/describe.js'
import { keysOf } from '../param/layout.js'
import type { DatetimeOptions } from '../types/time.js'
import type { HelpParam } from './document.js'
import type { Listed } from './endpoint.js'

/** The choices that speak of the value as it is sent, which those after a replacement do not. */
function choicesOf({ steps }: Declaration): readonly Choice[] | undefined {
  let choices: readonly Choice[] | undefined
  for (const { behaviour } of steps) {
    choices ??= behaviour.choices
    if (behaviour.output !== undefined) break
  }
  return choices
}

function describeChoices(declaration: Declaration, voice: Voice): Pick<HelpParam, 'choices' | 'accept'> {
  const { type } = declaration
  const choices = choicesOf(declaration)
  // A JSON value's choices may be those of the items in it.
  if (choices === undefined || type.name === 'json') return {}
  // The choices of a file that is read as text are about its content.
  if (type.upload) return type.kind === 'file' ? { accept: choices.map(({ value }) => value) } : {}
  return {
    choices: choices.map(({ value, description }) => ({
      value,
      ...(description !== undefined && { description: voice.say(appText(description)) }),
    })),
  }
}

function describeType({ type, list }: Declaration, voice: Voice): string {
  if (list === undefined) return voice.say(type.description)
  const key = list.separator === undefined ? 'help.list' : 'help.listSeparated'
  return voice.say(say(key, { type: type.description, separator: list.separator }))
}

/** Whether a `seeAlso` reference is a URL rather than a parameter. */
export function isWebAddress(reference: string): boolean {
  return /^https?:\/\//.test(reference)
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
export function describeParam({ member, sources }: Listed, all: readonly Listed[], voice: Voice): HelpParam {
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
    help: describeHelp(declaration, voice),
    rules: describeRules(declaration, voice),
    expects: describeType(declaration, voice),
    ...(label !== undefined && { label: describeTitle(declaration, voice) }),
    ...(group !== undefined && { group: voice.say(appText(group)) }),
    ...(list !== undefined && { list: { ...list } }),
    ...describeChoices(declaration, voice),
    ...(zone !== undefined && { zone }),
    ...(relative && { relative }),
    ...(aliases.length > 0 && { aliases: [...aliases] }),
    ...(examples.length > 0 && { examples }),
    ...(seeAlso.length > 0 && { seeAlso }),
    ...(secret && { secret }),
    ...(deprecated !== undefined && { deprecated: deprecated === true || voice.say(appText(deprecated)) }),
  }
}
