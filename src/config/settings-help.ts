import { appText } from '../i18n/message.js'
import { standardVoice } from '../i18n/translator.js'
import type { Member } from '../param/declaration.js'
import { describeDefault, describeHelp, describeRules, describeSetRules } from '../param/describe.js'
import type { ParamSet } from '../param/set.js'
import { demandSources } from './sources/gather.js'
import type { ConfigSource } from './sources/source.js'

/** The ways to set a parameter, the one that wins first. */
export function usages(member: Member, sources: readonly ConfigSource[]): string[] {
  return sources.map(({ reader }) => reader.usage(member)).reverse()
}

function describeSetting(member: Member, sources: readonly ConfigSource[]): string {
  const voice = standardVoice()
  const { declaration } = member
  const { key, type, list, presence, deprecated, steps } = declaration
  const shown = describeDefault(declaration)
  const absent =
    presence !== 'default' ? presence : shown === undefined ? 'has a default' : `default: ${shown || '""'}`
  const lines = [
    ...describeHelp(declaration, voice),
    `${list ? 'a list, each item ' : ''}${voice.say(type.description)}; ${absent}`,
    ...describeRules(declaration, voice).map((cells) => cells.join(', or ')),
    ...steps
      .flatMap((step) => step.behaviour.choices ?? [])
      .flatMap(({ value, description }) =>
        description ? `${value}: ${voice.say(appText(description))}` : [],
      ),
  ]
  if (deprecated !== undefined)
    lines.push(deprecated === true ? 'deprecated' : `deprecated: ${voice.say(appText(deprecated))}`)
  const heading = usages(member, sources).join(', ') || key
  return [`  ${heading}`, ...lines.map((line) => line.replace(/^/gm, '      '))].join('\n')
}

/** The text that `readConfig` prints for `--help`: each setting as these sources spell it. It reads no values. */
export function configHelp(set: ParamSet<unknown>, ...sources: ConfigSource[]): string {
  demandSources('configHelp', set, sources)
  const voice = standardVoice()
  const sections = new Map<string, string[]>()
  for (const member of set.program.members) {
    const { hidden, group } = member.declaration
    const title = group === undefined ? 'Settings' : voice.say(appText(group))
    if (!hidden) sections.set(title, [...(sections.get(title) ?? []), describeSetting(member, sources)])
  }
  const paragraphs = [
    ...set.parts.notes.map((note) => voice.say(appText(note))),
    ...Array.from(sections, ([title, settings]) => [`${title}:`, ...settings].join('\n')),
    ...describeSetRules(set.program.rules, voice),
  ]
  return `${paragraphs.join('\n\n')}\n`
}
