import { standardTranslator } from '../i18n/languages.js'
import { appText, type Text } from '../i18n/message.js'
import { isPlainObject } from '../json/plain.js'
import { branchOf, type Declaration, OTHERWISE, type SetModel } from '../param/declare/declaration.js'
import type { ParamSet } from '../param/declare/set.js'
import { describeHelp, describeRules, describeSetRules } from '../param/describe/text.js'
import { showValue } from './read-sent.js'
import { ANY_NAME, declaredAt, dotted, insideOf, type Path, type Step, stepTo } from './sources/path.js'
import { type ConfigSource, demandSources } from './sources/source.js'

/** A setting as help lists it. */
interface Topic {
  readonly path: Path
  /** The branches of variants that it belongs to, such as "storage.type is s3". */
  readonly conditions: readonly string[]
  /** What the default of an object around it gives it. */
  readonly inherited?: unknown
  /** In a tree, the object around it whose settings it has. */
  readonly repeats?: Path
}

/** The ways to give a setting a value, the one that wins first. */
export function usages(path: Path, set: SetModel, sources: readonly ConfigSource[]): string[] {
  return sources.map(({ reader }) => reader.usage(path, set)).reverse()
}

const say = (text: Text): string => standardTranslator().say(appText(text))

/** The rules across a set's parameters, in any of its branches. */
function rulesOf(set: SetModel): string[] {
  const inBranches = [...(set.tag?.branches?.values() ?? [])].flatMap(rulesOf)
  return [...new Set([...describeSetRules(set.rules, standardTranslator()), ...inBranches])]
}

function topicsOfSet(set: SetModel, around: Topic, from = 0): Topic[] {
  const { path, conditions, inherited } = around
  const { tag } = set
  const values = isPlainObject(inherited)
    ? inherited
    : Array.isArray(inherited)
      ? Object.fromEntries(inherited.entries())
      : {}
  const own = set.members.slice(from, tag && tag.index + 1).flatMap((member) => {
    const value = Object.hasOwn(values, member.name) ? values[member.name] : undefined
    return topicsOf({ path: [...path, stepTo(member)], conditions, inherited: value })
  })
  if (tag?.branches === undefined) return own
  const branches = Array.from(tag.branches, ([choice, branch]) => {
    const condition = `${dotted([...path, stepTo(tag)])} is ${choice === OTHERWISE ? 'anything else' : choice}`
    const isDefault = branchOf(tag, values[tag.name] ?? tag.declaration.default) === branch
    const topic = {
      path,
      conditions: [...conditions, condition],
      inherited: isDefault ? inherited : undefined,
    }
    return topicsOfSet(branch, topic, tag.index + 1)
  })
  return [...own, ...branches.flat()]
}

/** A required object is no setting of its own, unless there is something to say about it as a whole. */
function isOnlyHeading(declaration: Declaration, set: SetModel, isItem: boolean): boolean {
  const { type, presence, nullable, help, steps, deprecated } = declaration
  const isSilent = steps.length + rulesOf(set).length === 0 && type.structure?.kind === 'object'
  return isSilent && (isItem || (presence !== 'optional' && !nullable && help.length === 0 && !deprecated))
}

function topicsOf(topic: Topic): Topic[] {
  const { path, conditions, inherited } = topic
  const declaration = declaredAt(path)
  const inside = insideOf(declaration)
  if (declaration.hidden) return []
  if (inside === undefined) return [topic]
  if (inside.kind !== 'member') {
    const step = { ...inside, name: inside.kind === 'row' ? '<n>' : ANY_NAME }
    return [topic, ...topicsOf({ path: [...path, step], conditions })]
  }
  const isSameSet = ({ declaration: outer }: Step): boolean => {
    const its = insideOf(outer)
    return its?.kind === 'member' && its.set === inside.set
  }
  const first = path.findIndex(isSameSet)
  if (first < path.length - 1) return [{ ...topic, repeats: path.slice(0, first + 1) }]
  const members = topicsOfSet(inside.set, { ...topic, inherited: inherited ?? declaration.default })
  return isOnlyHeading(declaration, inside.set, path.at(-1)?.kind !== 'member')
    ? members
    : [topic, ...members]
}

function describePresence({ path, inherited }: Topic): string {
  const declaration = declaredAt(path)
  if (path.at(-1)?.kind !== 'member') return ''
  if (inherited === undefined && declaration.presence !== 'default') {
    if (declaration.defaultFrom !== undefined) return '; has a default'
    const end = path.findLastIndex(
      (step) => step.kind === 'member' && step.declaration.presence === 'optional',
    )
    const isConditional = declaration.presence === 'required' && end !== -1
    return isConditional
      ? `; required if ${dotted(path.slice(0, end + 1))} is set`
      : `; ${declaration.presence}`
  }
  const shown = showValue(declaration, inherited === undefined ? declaration.default : inherited)
  return shown === undefined ? '; has a default' : `; default: ${shown || '""'}`
}

function describeSetting(topic: Topic, set: SetModel, sources: readonly ConfigSource[]): string {
  const translator = standardTranslator()
  const { path, conditions, repeats } = topic
  const declaration = declaredAt(path)
  const { type, list, nullable, deprecated, steps } = declaration
  const inside = insideOf(declaration)
  const what = type.upload ? 'the path of ' : ''
  const lines = [
    ...(path.at(-1)?.kind === 'row' ? [] : describeHelp(declaration, translator)),
    `${list ? 'a list, each item ' : ''}${what}${translator.say(type.description)}${nullable ? ', or null' : ''}${describePresence(topic)}`,
    ...(conditions.length > 0 ? [`only if ${conditions.join(' and ')}`] : []),
    ...(repeats ? [`has the settings of ${dotted(repeats)}`] : []),
    ...describeRules(declaration, translator).map((cells) => cells.join(', or ')),
    ...steps
      .flatMap((step) => step.behaviour.choices ?? [])
      .flatMap(({ value, description }) => (description ? `${value}: ${say(description)}` : [])),
    ...(inside?.kind === 'member' && !repeats ? rulesOf(inside.set) : []),
  ]
  if (deprecated !== undefined)
    lines.push(deprecated === true ? 'deprecated' : `deprecated: ${say(deprecated)}`)
  const heading = usages(path, set, sources).join(', ') || dotted(path)
  return [`  ${heading}`, ...lines.map((line) => line.replace(/^/gm, '      '))].join('\n')
}

/** The text that `readConfig` prints for `--help`: each setting as these sources spell it. It reads no values. */
export function configHelp(set: ParamSet<unknown>, ...sources: ConfigSource[]): string {
  demandSources('configHelp', set, sources)
  const { compiled, parts } = set
  const sections = new Map<string, string[]>()
  for (const topic of topicsOfSet(compiled, { path: [], conditions: [] })) {
    const group = topic.path.findLast(({ declaration }) => declaration.group)?.declaration.group
    const title = group === undefined ? 'Settings' : say(group)
    sections.set(title, [...(sections.get(title) ?? []), describeSetting(topic, compiled, sources)])
  }
  const paragraphs = [
    ...parts.notes.map(say),
    ...Array.from(sections, ([title, settings]) => [`${title}:`, ...settings].join('\n')),
    ...rulesOf(compiled),
  ]
  return `${paragraphs.join('\n\n')}\n`
}
