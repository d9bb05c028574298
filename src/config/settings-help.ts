import { standardTranslator } from '../i18n/languages.js'
import { appText } from '../i18n/message.js'
import type { Member } from '../param/declare/declaration.js'
import type { ParamSet } from '../param/declare/set.js'
import { describeDefault, describeHelp, describeRules, describeSetRules } from '../param/describe/text.js'
import { demandSources } from './sources/gather.js'
import type { ConfigSource } from './sources/source.js'

/** The ways to set a parameter, the one that wins first. */
export function usages(member: Member, sources: readonly ConfigSource[]): string[] {
  return sources.map(({ reader }) => reader.usage(member)).reverse()
}

function describeSetting(member: Member, sources: readonly ConfigSource[]): string {
  const translator = standardTranslator()
  const { declaration } = member
  const { key, type, list, presence, deprecated, steps } = declaration
  const shown = describeDefault(declaration)
  const absent =
    presence !== 'default' ? presence : shown === undefined ? 'has a default' : `default: ${shown || '""'}`
  const lines = [
    ...describeHelp(declaration, translator),
    `${list ? 'a list, each item ' : ''}${translator.say(type.description)}; ${absent}`,
    ...describeRules(declaration, translator).map((cells) => cells.join(', or ')),
    ...steps
      .flatMap((step) => step.behaviour.choices ?? [])
      .flatMap(({ value, description }) =>
        description ? `${value}: ${translator.say(appText(description))}` : [],
      ),
  ]
  if (deprecated !== undefined)
    lines.push(deprecated === true ? 'deprecated' : `deprecated: ${translator.say(appText(deprecated))}`)
  const heading = usages(member, sources).join(', ') || key
  return [`  ${heading}`, ...lines.map((line) => line.replace(/^/gm, '      '))].join('\n')
}

/** The text that `readConfig` prints for `--help`: each setting as these sources spell it. It reads no values. */
export function configHelp(set: ParamSet<unknown>, ...sources: ConfigSource[]): string {
  demandSources('configHelp', set, sources)
  const translator = standardTranslator()
  const sections = new Map<string, string[]>()
  for (const member of set.compiled.members) {
    const { hidden, group } = member.declaration
    const title = group === undefined ? 'Settings' : translator.say(appText(group))
    if (!hidden) sections.set(title, [...(sections.get(title) ?? []), describeSetting(member, sources)])
  }
  const paragraphs = [
    ...set.parts.notes.map((note) => translator.say(appText(note))),
    ...Array.from(sections, ([title, settings]) => [`${title}:`, ...settings].join('\n')),
    ...describeSetRules(set.compiled.rules, translator),
  ]
  return `${paragraphs.join('\n\n')}\n`
}
