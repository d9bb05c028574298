import type { Step } from '../../checkers/core/contract.js'
import type { JsonSchema } from '../../json/schema.js'
import { amend } from '../../param/declare/bind-checkers.js'
import type { Declaration, SetModel, Source } from '../../param/declare/declaration.js'
import {
  bullets,
  checksOf,
  describeParameter,
  describeSet,
  withParagraphs,
} from '../../param/describe/schema/annotations.js'
import { schemaOf } from '../../param/describe/schema/build.js'
import type { SchemaWriter } from '../../param/describe/schema/writer.js'
import { nestedKey } from '../../param/intake/key-path.js'
import { distinct } from './dialect.js'
import { describeCondition } from './writer.js'

// Parameters and the fields of a form are a flat list in OpenAPI, so the branches of a variant are laid over one another.

/** A variant's tag, with the value that chooses a branch. */
type Choice = readonly [tag: Declaration, value: string]

/** One declaration that reads a field. */
interface Reading {
  readonly declaration: Declaration
  readonly checks: readonly Step[]
  /** The branch that it is in, where that matters to a client. */
  readonly choice: Choice | undefined
}

/** Where the document puts a parameter. */
export interface Position {
  readonly name: string
  readonly source: Source
}

/** One name in one place of a request. */
export interface Field extends Position {
  readonly required: boolean
  /** The first of its declarations, which decides how it is written. */
  readonly declaration: Declaration
  readonly readings: readonly Reading[]
  /** The objects that it is the first field of, whose help, notes and rules have no other place. */
  readonly opens: readonly (readonly [Declaration, SetModel])[]
}

/** The plain sets that a set may turn out to be, each with the choices that lead to it. */
function choicesOf(set: SetModel, path: readonly Choice[] = []): [SetModel, readonly Choice[]][] {
  const { tag } = set
  if (tag?.branches === undefined) return [[set, path]]
  return [...tag.branches].flatMap(([value, branch]) =>
    choicesOf(branch, [...path, [tag.declaration, value]]),
  )
}

/** A set's visible fields. In a variant, one is required only if every branch requires it. */
export function fieldsOf(set: SetModel, locate: (declaration: Declaration) => Position | undefined): Field[] {
  const branches = choicesOf(set)
  const found = new Map<string, Position & { readonly readings: Reading[] }>()
  for (const [branch, path] of branches) {
    for (const member of branch.members) {
      const { declaration, index } = member
      const position = declaration.hidden ? undefined : locate(declaration)
      if (position === undefined) continue
      const id = `${position.source} ${position.name}`
      const field = found.get(id) ?? { ...position, readings: [] }
      // A branch's first members are its tags, and each of those depends only on the tags before it.
      const choice = path.slice(0, index).findLast(([tag]) => !tag.hidden)
      field.readings.push({ declaration, checks: checksOf(branch, member), choice })
      found.set(id, field)
    }
  }
  return Array.from(found.values(), ({ name, source, readings }): Field => {
    const { declaration } = readings[0] as Reading
    const isInAll = readings.length === branches.length
    const isAlike = isInAll && readings.every((reading) => reading.declaration === declaration)
    return {
      name,
      source,
      declaration,
      opens: [],
      required:
        source === 'path' || (isInAll && readings.every((one) => one.declaration.presence === 'required')),
      readings: isAlike ? readings.map((reading) => ({ ...reading, choice: undefined })) : readings,
    }
  })
}

/**
 * Gives the members of the objects that `splits` names as fields of their own, such as `profile[photo]`. `around` has
 * the sets that the fields were split from. A tree stays whole.
 */
export function splitFields(
  fields: readonly Field[],
  splits: (declaration: Declaration, isInner: boolean) => boolean,
  around: readonly SetModel[] = [],
): Field[] {
  return fields.flatMap((field) => {
    const { name, source, declaration, readings } = field
    const { structure } = declaration.type
    const isOneObject =
      !declaration.list && readings.every((one) => one.declaration.type === declaration.type)
    if ((structure?.kind !== 'object' && structure?.kind !== 'either') || !isOneObject) return [field]
    // Sets that all hold each other would give a field for every way through them.
    const isTree = structure.isLazy && (structure.kind === 'object' || around.includes(structure.set))
    if (isTree || !splits(declaration, around.length > 0)) return [field]
    const within = [...around, structure.set]
    const required = field.required && structure.kind === 'object' && !declaration.nullable
    const members = fieldsOf(structure.set, ({ key }) => ({ name: nestedKey(name, key), source })).map(
      (member, at) => ({
        ...member,
        required: required && member.required,
        opens: at === 0 ? [...field.opens, [declaration, structure.set] as const] : [],
      }),
    )
    if (structure.kind !== 'either') return splitFields(members, splits, within)
    const plain = amend(declaration, { type: structure.plain, steps: [], presence: 'optional', examples: [] })
    const asPlain = readings.map((reading) => ({ ...reading, declaration: plain }))
    return [
      { name, source, required, declaration: plain, readings: asPlain, opens: [] },
      ...splitFields(members, splits, within),
    ]
  })
}

/** A field's schema. `adapt` changes each of its declarations first. */
export function fieldSchema(
  { readings, opens }: Field,
  writer: SchemaWriter,
  adapt: (declaration: Declaration) => Declaration = (declaration) => declaration,
): JsonSchema {
  const { translator } = writer
  const schemas = distinct(
    readings.map(({ declaration, checks }) => schemaOf(adapt(declaration), writer, checks)),
  )
  const conditions = readings.flatMap(({ declaration: { presence }, choice }) =>
    choice ? describeCondition(choice[0].key, choice[1], presence === 'required', translator) : [],
  )
  return withParagraphs(
    schemas.length === 1 ? (schemas[0] as JsonSchema) : writer.anyOf(schemas),
    bullets(distinct(conditions)),
    ...opens.flatMap(([object, set]) => [
      describeParameter(object, object.steps, translator),
      describeSet(set, translator),
    ]),
  )
}
