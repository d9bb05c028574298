import type { TObject, TSchema } from '@sinclair/typebox'
import { chainKeywords } from '../../checkers/builtin/combinators.js'
import type { Step } from '../../checkers/core/contract.js'
import { appText, joinRules } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { type JsonSchema, mergeKeywords } from '../../json/schema.js'
import lazy from '../../lazy/modules.cjs'
import type { Declaration, Member } from '../declare/declaration.js'
import type { BoundRule } from '../declare/rules.js'
import type { CompiledSet } from '../run/compiled-set.js'
import { describeHelp, describeSetRules, describeTitle } from './text.js'

/** A value of the declared type as JSON Schema sees it. */
function toJsonValue({ type, list }: Declaration, value: unknown): unknown {
  if (value === null) return null
  const convert = (item: unknown): unknown => {
    if (item === null) return null
    if (item instanceof Map) return Object.fromEntries(item)
    if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) ? Number(item) : undefined
    if (type.kind === 'bool') return type.format(item) === 'true'
    return type.schema.type === 'string' && type.name !== 'json' ? type.format(item) : item
  }
  if (list === undefined) return convert(value)
  const items = (value as unknown[]).map(convert)
  return items.includes(undefined) ? undefined : items
}

function describe(declaration: Declaration, unstated: readonly Step[], translator: Translator): string {
  const { type, steps, deprecated } = declaration
  const title = describeTitle(declaration, translator)
  const isSpelledOut =
    type.schema.type === 'string' && type.name !== 'string' && type.schema.format === undefined
  const choices = steps
    .flatMap((step) => step.behaviour.choices ?? [])
    .filter((choice) => choice.description !== undefined)
  const points = [
    ...(isSpelledOut ? [translator.say(type.description)] : []),
    ...unstated.map((step) => translator.say(joinRules('or', step.alternatives()), title)),
    ...choices.map(({ value, description = '' }) => `${value}: ${translator.say(appText(description))}`),
  ]
  const advice = deprecated === undefined || deprecated === true ? [] : [translator.say(appText(deprecated))]
  return [...describeHelp(declaration, translator), ...advice, points.map((point) => `- ${point}`).join('\n')]
    .filter(Boolean)
    .join('\n\n')
}

/** One parameter as JSON Schema. It accepts every clean value that the parameter does; what it cannot state is described. */
export function schemaOf(declaration: Declaration, translator: Translator, describeAll = false): JsonSchema {
  const { type, list, steps, secret, presence, label, deprecated } = declaration
  const base =
    list === undefined
      ? type.schema
      : { type: 'array', items: type.schema, ...(list.max && { maxItems: list.max }) }
  // The checkers of a file read as text speak of its content, which the schema does not describe.
  const { keywords, unstated } =
    type.upload && type.kind !== 'file' ? { keywords: {}, unstated: [...steps] } : chainKeywords(steps)
  const description = describe(declaration, describeAll ? steps : unstated, translator)
  const isShown = !secret && !type.upload
  const fallback =
    isShown && presence === 'default' ? toJsonValue(declaration, declaration.default) : undefined
  const examples = isShown
    ? declaration.examples
        .map((value) => toJsonValue(declaration, value))
        .filter((value) => value !== undefined)
    : []
  return {
    ...mergeKeywords(base, keywords),
    ...(label !== undefined && { title: describeTitle(declaration, translator) }),
    ...(description !== '' && { description }),
    ...(fallback !== undefined && { default: fallback }),
    ...(examples.length > 0 && { examples }),
    ...(deprecated !== undefined && { deprecated: true }),
    ...(secret && { writeOnly: true }),
  }
}

/** Gives plain JSON Schema the `Kind` marks that TypeBox's own functions go by. */
function toTypeBox(schema: JsonSchema): TSchema {
  const { Type } = lazy.typebox()
  const { type, items, ...options } = schema
  if (type === 'array' && !Array.isArray(items))
    return Type.Array(toTypeBox((items ?? {}) as JsonSchema), options)
  const make = { string: Type.String, integer: Type.Integer, number: Type.Number, boolean: Type.Boolean }[
    type as string
  ]
  return make ? make(options) : Type.Unknown(schema)
}

/** The rules on presence as JSON Schema, where every parameter concerned has one key and is in it. */
function ruleKeywords(rules: readonly BoundRule[]): JsonSchema {
  const isPlain = ({ declaration }: Member): boolean =>
    !declaration.hidden && declaration.aliases.length === 0
  const each = rules
    .filter((rule) => rule.members.every(isPlain))
    .flatMap((rule) => rule.step.keywords() ?? [])
  return each.length === 0 ? {} : { allOf: each }
}

/** A set as a TypeBox object, by wire key. Hidden parameters are left out. */
export function setSchema(compiled: CompiledSet, translator: Translator): TObject {
  const { Type } = lazy.typebox()
  const declarations = compiled.members.map((member) => member.declaration)
  const properties = declarations
    .filter((declaration) => !declaration.hidden)
    .map((declaration): [string, TSchema] => {
      const schema = toTypeBox(schemaOf(declaration, translator))
      return [declaration.key, declaration.presence === 'required' ? schema : Type.Optional(schema)]
    })
  const description = describeSetRules(compiled.rules, translator)
    .map((rule) => `- ${rule}`)
    .join('\n')
  const isClosed =
    compiled.strict && declarations.every(({ hidden, aliases }) => !hidden && aliases.length === 0)
  return Type.Object(Object.fromEntries(properties), {
    ...ruleKeywords(compiled.rules),
    ...(description !== '' && { description }),
    ...(isClosed && { additionalProperties: false }),
  })
}
