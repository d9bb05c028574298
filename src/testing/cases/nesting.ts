import { isPlainObject } from '../../json/plain.js'
import { amend, itemOf } from '../../param/declare/bind-checkers.js'
import { type Declaration, type Member, toMember } from '../../param/declare/declaration.js'
import { setOf } from '../../param/declare/object-type.js'
import { placeOf } from '../../param/report/place.js'
import { type Branch, splitBranches } from './branches.js'
import { type Channel, FORM_FIELDS, FORM_JSON, singleInput } from './requests/destination.js'
import { isAbsent, objectPayload, type Payload, rowsPayload, tuplePayload } from './requests/payload.js'
import { payloadOf, type Values } from './requests/write-value.js'
import type { Level } from './values/candidates.js'

// What is inside a nested parameter is derived as a set of its own. For a list or a record, that is a set
// of one parameter, which stands for the first row or entry.

/** The sets directly inside a nested parameter. */
export interface Nesting {
  readonly level: Level
  readonly branches: readonly Branch[]
  /** The parameter's payload when the inner set is sent these members. Other rows or entries come from `like`. */
  wrap(members: readonly (readonly [key: string, Payload])[], like?: unknown): Payload
}

/** The name of a record's first entry, unless its checkers demand another. */
export const ENTRY_NAME = 'a'

function childBranch(child: Declaration, key: string, examples: readonly unknown[]): Branch {
  const declaration = amend(child, {
    key,
    aliases: [],
    presence: 'required',
    sources: undefined,
    setSources: undefined,
  })
  return {
    set: {
      members: [toMember(key, declaration, 0)],
      rules: [],
      checks: [],
      strict: false,
      loose: false,
      tag: undefined,
      notes: [],
    },
    tags: new Map(),
    examples: examples.map((value, at) => [at + 1, { [key]: value }]),
  }
}

/** JSON is always possible inside, since a query or form can hold it as text. */
function innerChannels(outer: readonly Channel[]): Channel[] {
  const formats = [...outer.map(({ format }) => format), 'json']
  return [...new Set(formats.map((format) => (format === 'json' ? FORM_JSON : FORM_FIELDS)))]
}

/** What is inside a parameter, given its examples; nothing if it is not nested. */
export function nestingOf(
  member: Member,
  outer: Level,
  examples: readonly unknown[],
  entryName: string = ENTRY_NAME,
): Nesting | undefined {
  const { declaration } = member
  const { structure } = declaration.type
  if (structure === undefined) return undefined
  const { destination, parent, predictor, trees } = outer
  const inner = singleInput(innerChannels(destination.channelsOf(declaration)), destination.limits)
  const level = { destination: inner, parent: placeOf(parent, member, 'form'), predictor, trees }
  const childLevel: Level = { ...level, destination: { ...inner, carries: (_, sent) => !isAbsent(sent) } }

  if (declaration.list !== undefined) {
    const row = amend(itemOf(declaration), { examples: [] })
    return {
      level: childLevel,
      branches: [childBranch(row, '0', examples.filter(Array.isArray).flat())],
      wrap(members, like) {
        const others = Array.isArray(like) ? like.slice(1).flatMap((one) => payloadOf(row, one) ?? []) : []
        return rowsPayload([...members.map(([, payload]) => payload), ...others])
      },
    }
  }
  const objects = examples.filter(isPlainObject) as Values[]
  if (structure.kind === 'tuple') {
    const tuples = examples
      .filter(Array.isArray)
      .map((values, at) => [at + 1, Object.fromEntries(values.entries())] as const)
    return {
      level,
      branches: [{ set: structure.set, tags: new Map(), examples: tuples }],
      wrap: tuplePayload,
    }
  }
  if ('set' in structure) {
    const { set, isLazy } = structure
    return {
      level: isLazy ? { ...level, trees: [...trees, set] } : level,
      branches: splitBranches(setOf(set), objects),
      wrap: objectPayload,
    }
  }
  return {
    level: childLevel,
    branches: [childBranch(structure.value, entryName, objects.flatMap(Object.values))],
    wrap(members, like) {
      const others = Object.entries(like ?? {}).flatMap(([name, value]) => {
        const payload = name === entryName ? undefined : payloadOf(structure.value, value)
        return payload === undefined ? [] : [[name, payload] as const]
      })
      return objectPayload([...members, ...others])
    },
  }
}
