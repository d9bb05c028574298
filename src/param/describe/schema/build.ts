import { chainKeywords } from '../../../checkers/builtin/composing/combinators.js'
import type { Step } from '../../../checkers/core/contract.js'
import { mergeKeywords } from '../../../json/keywords.js'
import type { JsonSchema } from '../../../json/schema.js'
import { itemOf } from '../../declare/bind-checkers.js'
import {
  branchOf,
  type Declaration,
  type Member,
  OTHERWISE,
  type SetModel,
  type Structure,
  tagValue,
} from '../../declare/declaration.js'
import {
  annotationsOf,
  checksOf,
  describeParameter,
  describeSet,
  toJsonValue,
  withParagraphs,
} from './annotations.js'
import { toName } from './definitions.js'
import { unlinked } from './linked.js'
import { type Branch, define, type SchemaWriter } from './writer.js'

/** A schema, with the steps whose demands it does not state in full. */
interface Stated {
  readonly schema: JsonSchema
  readonly unstated: readonly Step[]
}

/** How a set is written as an object. */
export interface ObjectOptions {
  /** Words to name the branches of a variant by. */
  readonly name: readonly string[]
  /** For a route's own set, the parameters that are in its body. Its notes and rules are the operation's to give. */
  readonly only?: (declaration: Declaration) => boolean
  /** Whether the object may have other properties even if the set is strict. */
  readonly isOpen?: boolean
}

/**
 * The checkers of a list or record see its members after their defaults and replacements, under the handler's
 * names, and without `null` being checked. Only these keywords are sure to hold for what was sent, too.
 */
const OUTER_KEYWORDS = /^(?:(?:min|max)(?:Items|Properties)|propertyNames)$/

function plainValue(
  { type, list, steps }: Declaration,
  writer: SchemaWriter,
  name: readonly string[],
): Stated {
  // Only the first checker is sure to see the value as it was sent.
  const first = list === undefined && Object.keys(type.schema).length === 0 ? steps[0] : undefined
  const linked = type.linkedSchema?.() ?? first?.behaviour.linkedSchema?.()
  const own = linked === undefined ? type.schema : unlinked(linked, writer, name)
  const base =
    list === undefined ? own : { type: 'array', items: own, ...(list.max && { maxItems: list.max }) }
  // The checkers of a file read as text speak of its content, which the schema does not describe.
  const { keywords, unstated } =
    type.upload && type.kind !== 'file' ? { keywords: {}, unstated: steps } : chainKeywords(steps)
  const { schema, weakened } = writer.translate(mergeKeywords(base, keywords), true)
  return { schema, unstated: weakened ? steps : unstated }
}

function container(base: JsonSchema, steps: readonly Step[], writer: SchemaWriter): Stated {
  const { unstated } = chainKeywords(steps)
  const stated = steps.filter((step) => {
    const keywords = unstated.includes(step) ? undefined : step.keywords()
    const isOuter = keywords && Object.keys(keywords).every((name) => OUTER_KEYWORDS.test(name))
    return isOuter && !writer.translate(keywords).weakened
  })
  return {
    schema: mergeKeywords(base, writer.translate(chainKeywords(stated).keywords).schema),
    unstated: steps.filter((step) => !stated.includes(step)),
  }
}

function listValue(declaration: Declaration, writer: SchemaWriter, name: readonly string[]): Stated {
  const { list, steps, itemSteps } = declaration
  const inner = itemOf(declaration)
  const item = anyValue(inner, writer, name)
  // The checkers of an inner list are its own, and not among the steps of the list around it.
  const rules = inner.list && describeParameter(inner, item.unstated, writer.translator)
  const base = {
    type: 'array',
    items: withParagraphs(item.schema, rules),
    ...(list?.max && { maxItems: list.max }),
  }
  const { schema, unstated } = container(base, steps, writer)
  // A list's first steps are those of its items, which the schema of the items may have stated.
  const isInItems = (step: Step): boolean => {
    const own = itemSteps[steps.indexOf(step)]
    return own !== undefined && !item.unstated.includes(own)
  }
  return { schema, unstated: unstated.filter((step) => !isInItems(step)) }
}

function tupleSchema({ members }: SetModel, writer: SchemaWriter, name: readonly string[]): JsonSchema {
  return {
    type: 'array',
    ...writer.positions(members.map(({ declaration }) => schemaOf(declaration, writer, [], name))),
    minItems: members.findLastIndex(({ declaration }) => declaration.presence === 'required') + 1,
    maxItems: members.length,
  }
}

/** A set as a nested object, or a reference to it if it has a name or may hold itself. */
export function setValue(
  set: SetModel,
  writer: SchemaWriter,
  words: readonly string[],
  isLazy = false,
): JsonSchema {
  const own = writer.usesNames || isLazy ? set.name : undefined
  if (own === undefined && !isLazy) return objectSchema(set, writer, { name: words })
  const name = own ?? toName(words)
  return define(writer, set, name, () => objectSchema(set, writer, { name: [name] }))
}

function nestedValue(
  structure: Structure,
  steps: readonly Step[],
  writer: SchemaWriter,
  name: readonly string[],
): Stated {
  if ('value' in structure) {
    const additionalProperties = schemaOf(structure.value, writer, [], name)
    return container({ type: 'object', additionalProperties }, steps, writer)
  }
  if (structure.kind === 'tuple') return container(tupleSchema(structure.set, writer, name), steps, writer)
  const object = setValue(structure.set, writer, name, structure.isLazy)
  if (structure.kind !== 'either') return { schema: object, unstated: steps }
  const plain = writer.translate(structure.plain.schema, true).schema
  return { schema: writer.anyOf([plain, object]), unstated: steps }
}

function anyValue(declaration: Declaration, writer: SchemaWriter, name: readonly string[]): Stated {
  const { type, list, steps, nullable, nullableItems } = declaration
  let stated: Stated
  if (list !== undefined && (type.structure || nullableItems)) stated = listValue(declaration, writer, name)
  else if (type.structure) stated = nestedValue(type.structure, steps, writer, name)
  else stated = plainValue(declaration, writer, name)
  return nullable ? { ...stated, schema: writer.orNull(stated.schema) } : stated
}

/**
 * One parameter as a schema. It accepts every clean value that the parameter does; what it cannot state is
 * described, as are its `checks` from `withCheck`.
 */
export function schemaOf(
  declaration: Declaration,
  writer: SchemaWriter,
  checks: readonly Step[] = [],
  name: readonly string[] = [declaration.key],
): JsonSchema {
  const { translator } = writer
  const { schema, unstated } = anyValue(declaration, writer, name)
  const description = describeParameter(declaration, [...unstated, ...checks], translator)
  const annotated = { ...schema, ...writer.translate(annotationsOf(declaration, translator)).schema }
  if (description === '') return annotated
  return withParagraphs({ ...annotated, description }, declaration.type.structure && schema.description)
}

/** The rules on presence as keywords, where every parameter concerned has one key and is in the object. */
function ruleKeywords(set: SetModel, shown: readonly Member[], writer: SchemaWriter): JsonSchema {
  const isPlain = (member: Member): boolean =>
    shown.includes(member) &&
    member.declaration.aliases.length === 0 &&
    set.members.every((other) => other === member || other.declaration.key !== member.declaration.key)
  const each = set.rules
    .filter((rule) => rule.members.every(isPlain))
    .map((rule) => writer.translate(rule.step.keywords() ?? {}).schema)
    .filter((schema) => Object.keys(schema).length > 0)
  return each.length === 0 ? {} : { allOf: each }
}

/** A variant's tag as it is in one branch. */
interface Chosen {
  /** The keywords that only the values which choose the branch fit. */
  readonly keywords: JsonSchema
  /** Only the branch that the tag's default chooses may be sent without it. */
  readonly isDefault: boolean
}

function chosen(tag: Member, text: string): Chosen {
  const { declaration, branches = new Map() } = tag
  // An integer that JSON cannot hold exactly is sent as text.
  const sentAs = (one: string): unknown => toJsonValue(declaration, tagValue(declaration, one)) ?? one
  const keywords =
    text === OTHERWISE
      ? { not: { enum: [...branches.keys()].filter((one) => one !== OTHERWISE).map(sentAs) } }
      : { const: sentAs(text), enum: [sentAs(text)] }
  return { keywords, isDefault: branchOf(tag, declaration.default) === branches.get(text) }
}

function tagProperty(
  declaration: Declaration,
  { keywords, isDefault }: Chosen,
  writer: SchemaWriter,
): JsonSchema {
  const schema = schemaOf(
    { ...declaration, presence: isDefault ? 'default' : 'required', examples: [] },
    writer,
  )
  return { ...schema, ...writer.translate(keywords).schema }
}

/** `tags` are those that have chosen the set, by the names of their parameters. */
function propertiesOf(
  set: SetModel,
  members: readonly Member[],
  tags: ReadonlyMap<string, Chosen>,
  writer: SchemaWriter,
): JsonSchema {
  const properties = new Map<string, JsonSchema>()
  const required = new Set<string>()
  for (const member of members) {
    const { declaration } = member
    const { key, presence } = declaration
    const tag = tags.get(member.name)
    const schema =
      tag === undefined
        ? schemaOf(declaration, writer, checksOf(set, member))
        : tagProperty(declaration, tag, writer)
    // Apart from a route, two parameters on one key both read its value.
    const twin = properties.get(key)
    properties.set(key, twin === undefined ? schema : { allOf: [twin, schema] })
    if (tag === undefined ? presence === 'required' : !tag.isDefault) required.add(key)
  }
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    ...(required.size > 0 && { required: [...required] }),
  }
}

/** A set as an object by wire key, or a variant as a choice of them. Hidden parameters are left out. */
export function objectSchema(
  set: SetModel,
  writer: SchemaWriter,
  options: ObjectOptions,
  tags: ReadonlyMap<string, Chosen> = new Map(),
): JsonSchema {
  const { name, only, isOpen } = options
  const isWanted = (declaration: Declaration): boolean => !declaration.hidden && only?.(declaration) !== false
  const shown = set.members.filter(({ declaration: one }) => isWanted(one) && !writer.omits?.(one))
  const description = only === undefined ? describeSet(set, writer.translator) : ''
  const { tag } = set
  if (tag === undefined) {
    const isClosed =
      set.strict &&
      !isOpen &&
      set.members.every(({ declaration: { hidden, aliases } }) => !hidden && aliases.length === 0)
    const object = {
      ...propertiesOf(set, shown, tags, writer),
      ...(only === undefined && ruleKeywords(set, shown, writer)),
      ...(isClosed && { additionalProperties: false }),
      ...(set.loose && { additionalProperties: true }),
    }
    return withParagraphs(object, description)
  }
  const canBeSent = (branch: SetModel): boolean =>
    branch.tag?.branches === undefined
      ? !branch.members.some(({ declaration: one }) => one.presence === 'required' && writer.omits?.(one))
      : [...branch.tag.branches.values()].some(canBeSent)
  const branches = new Map<string, Branch>()
  for (const [value, branch] of tag.branches ?? []) {
    if (!canBeSent(branch) && canBeSent(set)) continue
    const own =
      branch.name ?? toName([...name, value === OTHERWISE ? 'other' : value.replace(/^-/, 'minus ')])
    const inner = new Map(tags).set(tag.name, chosen(tag, value))
    branches.set(value, {
      name: own,
      schema: objectSchema(branch, writer, { ...options, name: [own] }, inner),
    })
  }
  const ownTags = shown.filter(({ index }) => index <= tag.index)
  const variant = writer.variant({
    tag: shown.includes(tag) ? tag.declaration : undefined,
    shared: propertiesOf(set, ownTags, tags, writer),
    branches,
  })
  return withParagraphs(variant, description)
}
