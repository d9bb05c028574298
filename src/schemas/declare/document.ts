import { DeclarationError } from '../../errors/declaration-error.js'
import { amend } from '../../param/declare/bind-checkers.js'
import type { Declaration, Notation } from '../../param/declare/declaration.js'
import { lazy } from '../../param/declare/lazy.js'
import type { ParamSet } from '../../param/declare/set.js'
import type { Context } from '../context.js'
import { asJsonSource } from '../judged/judged-type.js'
import { type Flat, noteOf } from '../read/flatten.js'
import { reachable, type SchemaNode, schemaError } from '../read/node.js'

// A tree, a tuple or a list of lists is read as one JSON document, and gives what Ajv would: undeclared members
// stay, JSON is never converted, and only the body's size and depth bound it.

/** More lists and records than this in each other are one that holds itself, which only a set can. */
const MOST_LEVELS = 16

function giveUp(): never {
  throw schemaError('#', 'only Ajv can judge this')
}

/** Whether a set would fill in a default that Ajv passes over, or fill it in differently. */
function differsInDefaults(all: readonly SchemaNode[]): boolean {
  const hasDefault = (node: SchemaNode): boolean => noteOf(node, 'default') !== undefined
  const positions = all.flatMap(({ keywords: { items } }) => (Array.isArray(items) ? items : []))
  const inAlternatives = reachable(all.flatMap((node) => node.children(['anyOf', 'oneOf'])))
  const isBesideOthers = ({ notes, keywords }: SchemaNode): boolean =>
    notes.default === undefined && (Object.keys(keywords).length > 1 || (keywords.allOf as [])?.length > 1)
  return (
    [...positions, ...inAlternatives, ...all.filter(isBesideOthers)].some(hasDefault) ||
    all.some(({ notes }) => typeof notes.default === 'object' && JSON.stringify(notes.default).includes('{'))
  )
}

/** A value as a document of our own types and checkers; nothing if only Ajv can judge it. */
export function declareDocument(
  node: SchemaNode,
  context: Context,
  separator: string | undefined,
  declareIn: (context: Context) => Declaration | undefined,
): Declaration | undefined {
  if (context.document !== undefined) return undefined
  const all = [...reachable([node])]
  const hasFile = context.hasFiles && all.some(({ keywords }) => keywords.format === 'binary')
  if (hasFile || differsInDefaults(all)) return undefined
  const notation: Notation = {
    isDocument: true,
    separators: separator === undefined ? undefined : [separator],
    respell: (sent, limits) => asJsonSource(sent, node, limits, { separator }),
  }
  try {
    const own = declareIn({
      ...context,
      loose: true,
      exactJson: true,
      onIgnored: giveUp,
      document: new Map(),
    })
    return own?.type.structure && amend(own, { notation })
  } catch (error) {
    if (error instanceof DeclarationError) return undefined
    throw error
  }
}

/** The context for what a list or a record holds. */
export function oneLevelDown(context: Context): Context {
  const levels = (context.levels ?? 0) + 1
  return context.document !== undefined && levels > MOST_LEVELS ? giveUp() : { ...context, levels }
}

const ids = new WeakMap<SchemaNode, number>()
let lastId = 0

function idOf(node: SchemaNode): number {
  if (!ids.has(node)) ids.set(node, ++lastId)
  return ids.get(node) as number
}

/** The set for an object, made once in a document. Inside itself it is a lazy one. */
export function sharedSet(
  flat: Flat,
  context: Context,
  make: (context: Context) => ParamSet<unknown> | undefined,
): ParamSet<unknown> | undefined {
  const { document } = context
  if (document === undefined) return make(context)
  const key = String([...new Set(flat.constraints.map(({ node }) => idOf(node)))])
  if (document.has(key)) return document.get(key) ?? lazy(() => document.get(key))
  document.set(key, undefined)
  const set = make({ ...context, levels: 0 })
  // A lazy set may be waiting for this one by now.
  if (set === undefined && flat.nodes.some(({ isRecursive }) => isRecursive)) giveUp()
  if (set === undefined) document.delete(key)
  else document.set(key, set)
  return set
}
