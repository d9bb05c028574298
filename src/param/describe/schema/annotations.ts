import type { Step } from '../../../checkers/core/contract.js'
import { appText, joinRules } from '../../../i18n/message.js'
import type { Translator } from '../../../i18n/translator.js'
import type { JsonSchema } from '../../../json/schema.js'
import { itemOf } from '../../declare/bind-checkers.js'
import { canonicalValue, type Declaration, type Member, type SetModel } from '../../declare/declaration.js'
import { holdsSecret } from '../../declare/secrets.js'
import { branchFor } from '../json-text.js'
import { describeFallbacks, describeHelp, describeSetRules, describeTitle } from '../text.js'
import { typeInHelp } from '../wording.js'

type Values = Readonly<Record<string, unknown>>

/** Texts as Markdown paragraphs. Empty ones are left out. */
export function paragraphs(...texts: readonly unknown[]): string {
  return texts.filter(Boolean).join('\n\n')
}

/** Texts as a Markdown list. */
export function bullets(points: readonly string[]): string {
  return points.map((point) => `- ${point}`).join('\n')
}

/** A schema with more paragraphs at the end of its description. */
export function withParagraphs(schema: JsonSchema, ...texts: readonly unknown[]): JsonSchema {
  const description = paragraphs(schema.description, ...texts)
  return description === '' ? schema : { ...schema, description }
}

function toJsonObject(entries: readonly (readonly [string, Declaration, unknown])[]): unknown {
  const converted = entries.map(([key, declaration, value]) => [key, toJsonValue(declaration, value)])
  return converted.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(converted)
}

/** A value of the declared type as JSON by wire key, without hidden fields; nothing if JSON cannot hold it. */
export function toJsonValue(declaration: Declaration, declared: unknown): unknown {
  const { type, list } = declaration
  const { structure } = type
  const value = canonicalValue(declaration, declared)
  if (value === null) return null
  if (type.upload) return undefined
  if (list !== undefined) {
    const items = (value as unknown[]).map((item) => toJsonValue(itemOf(declaration), item))
    return items.includes(undefined) ? undefined : items
  }
  if (structure?.kind === 'tuple') {
    const positions = structure.set.members.slice(0, (value as unknown[]).length)
    const items = positions.map((one, at) => toJsonValue(one.declaration, (value as unknown[])[at]))
    return items.includes(undefined) ? undefined : items
  }
  if (structure !== undefined && 'value' in structure)
    return toJsonObject(Object.entries(value as Values).map(([name, item]) => [name, structure.value, item]))
  if (structure?.kind === 'either' && structure.plain.is(value))
    return toJsonValue({ ...declaration, type: structure.plain }, value)
  if (structure !== undefined) {
    const values = value as Values
    const shown = (branchFor(structure.set, values)?.members ?? []).filter(
      ({ name, declaration: { hidden } }) =>
        !hidden && Object.hasOwn(values, name) && values[name] !== undefined,
    )
    return toJsonObject(shown.map((one) => [one.declaration.key, one.declaration, values[one.name]]))
  }
  if (value instanceof Map) return Object.fromEntries(value)
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : undefined
  if (type.kind === 'bool') return type.format(value) === 'true'
  return type.schema.type === 'string' && type.name !== 'json' ? type.format(value) : value
}

/** A parameter's title, default, examples and marks. A value that may hold a secret is never shown. */
export function annotationsOf(declaration: Declaration, translator: Translator): JsonSchema {
  const { type, secret, presence, label, deprecated } = declaration
  const shown = (values: readonly unknown[]): unknown[] =>
    holdsSecret(declaration) || type.upload
      ? []
      : values.map((value) => toJsonValue(declaration, value)).filter((value) => value !== undefined)
  const [fallback] = shown(presence === 'default' ? [declaration.default] : [])
  const examples = shown(declaration.examples)
  return {
    ...(label !== undefined && { title: describeTitle(declaration, translator) }),
    ...(fallback !== undefined && { default: fallback }),
    ...(examples.length > 0 && { examples }),
    ...(deprecated !== undefined && { deprecated: true }),
    ...(secret && { writeOnly: true }),
  }
}

/** A parameter's help, with a list of what its keywords do not state. */
export function describeParameter(
  declaration: Declaration,
  unstated: readonly Step[],
  translator: Translator,
): string {
  const { type, steps, deprecated } = declaration
  const title = describeTitle(declaration, translator)
  const isSpelledOut =
    type.structure?.kind === 'either' ||
    (type.schema.type === 'string' && type.name !== 'string' && type.schema.format === undefined)
  const choices = steps
    .flatMap((step) => step.behaviour.choices ?? [])
    .filter((choice) => choice.description !== undefined)
  const points = [
    ...(isSpelledOut ? [translator.say(typeInHelp(declaration))] : []),
    ...unstated.map((step) => translator.say(joinRules('or', step.alternatives()), title)),
    ...describeFallbacks(declaration, translator),
    ...choices.map(({ value, description = '' }) => `${value}: ${translator.say(appText(description))}`),
  ]
  const advice = deprecated === undefined || deprecated === true ? [] : [translator.say(appText(deprecated))]
  return paragraphs(...describeHelp(declaration, translator), ...advice, bullets(points))
}

/** A set's notes, and then its rules as a list. */
export function describeSet(set: SetModel, translator: Translator): string {
  return paragraphs(
    ...set.notes.map((note) => translator.say(appText(note))),
    bullets(describeSetRules(set.rules, translator)),
  )
}

/** A parameter's checks from `withCheck`, but for those that would give a hidden parameter away. */
export function checksOf(set: SetModel, member: Member): Step[] {
  return set.checks
    .filter((check) => check.member.name === member.name && !check.uses.some((one) => one.declaration.hidden))
    .map((check) => check.step)
}
