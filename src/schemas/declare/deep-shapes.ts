import { unlessRefused } from '../../errors/catching.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { lazy } from '../../param/declare/lazy.js'
import type { ParamSet } from '../../param/declare/set.js'
import type { Context } from '../context.js'
import type { Flat } from '../read/flatten.js'
import { type SchemaNode, schemaError } from '../read/node.js'

// Trees, tuples and lists of lists. Ajv keeps their undeclared members and converts no JSON, so our own types take
// them over only where the app has asked for both. The limits and the codes of errors are then those of any set.

/** More lists and records than this in each other are one that holds itself, which only a set can. */
const MOST_LEVELS = 16

function giveUp(): never {
  throw schemaError('#', 'only Ajv can judge this')
}

/** A value that holds such shapes as our own types and checkers; nothing if only Ajv can judge it. */
export function declareDeep(
  context: Context,
  declareIn: (context: Context) => Declaration | undefined,
): Declaration | undefined {
  if (context.sets !== undefined || !context.loose || !context.exactJson) return undefined
  // A set cannot try a default that holds the set itself, and Ajv can.
  return unlessRefused(() => declareIn({ ...context, onIgnored: giveUp, sets: new Map() }))
}

/** The context for what a list or a record holds. */
export function oneLevelDown(context: Context): Context {
  const levels = (context.levels ?? 0) + 1
  return context.sets !== undefined && levels > MOST_LEVELS ? giveUp() : { ...context, levels }
}

const ids = new WeakMap<SchemaNode, number>()
let lastId = 0

function idOf(node: SchemaNode): number {
  if (!ids.has(node)) ids.set(node, ++lastId)
  return ids.get(node) as number
}

/** The set for an object, made once in such a value. Inside itself it is a lazy one. */
export function sharedSet(
  flat: Flat,
  context: Context,
  make: (context: Context) => ParamSet<unknown> | undefined,
): ParamSet<unknown> | undefined {
  const { sets } = context
  if (sets === undefined) return make(context)
  const key = String([...new Set(flat.constraints.map(({ node }) => idOf(node)))])
  if (sets.has(key)) return sets.get(key) ?? lazy(() => sets.get(key))
  sets.set(key, undefined)
  const set = make({ ...context, levels: 0 })
  // A lazy set may be waiting for this one by now.
  if (set === undefined && flat.nodes.some(({ isRecursive }) => isRecursive)) giveUp()
  if (set === undefined) sets.delete(key)
  else sets.set(key, set)
  return set
}
