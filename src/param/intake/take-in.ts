import { JsonSource } from '../../json/source.js'
import type { Entry } from '../../wire/entry.js'
import { readPairs } from '../../wire/urlencoded.js'
import type { Declaration } from '../declare/declaration.js'
import { jsonText } from '../describe/json-text.js'
import { grow, growFields } from './grow.js'
import type { KeyIndex } from './key-index.js'
import { takeMembers } from './members.js'
import { type Sent, sentFrom } from './sent.js'
import { type Budget, Node, type Tree } from './tree.js'

/** What came with one request. `Json` is what a JSON object in the body may be held as. */
export interface Received<Json = JsonSource> {
  /** Text that holds the query, still encoded, from `queryAt` on. */
  readonly url: string
  readonly queryAt: number
  /** Rewrites a query that is not ASCII before it is decoded. */
  readonly respell: ((query: string) => string) | undefined
  /** The fields of the body, if a form or a JSON object was sent. */
  readonly form: readonly Entry[] | Json | undefined
  /** The whole body, the path's segments, the headers and the cookies. None of them counts as a key. */
  readonly others: readonly Sent[]
}

/** Takes in values under their whole keys, which the budget has counted if they count. */
export function takeInSent(keyIndex: KeyIndex, all: readonly Sent[], budget: Budget, hasForm = false): Tree {
  budget.isOnRoute = keyIndex.route !== undefined
  const root = growFields(keyIndex, all, undefined, budget)
  root.hasForm = hasForm
  if (root.variant !== undefined) root.variant.hasForm = hasForm
  return { root, budget }
}

/** Takes in entries that are decoded already, as a program or an example gives them. */
export function takeInEntries(
  keyIndex: KeyIndex,
  entries: readonly Entry[],
  source: 'query' | 'form',
  budget: Budget,
): Tree {
  budget.count(entries.length)
  return takeInSent(keyIndex, sentFrom(entries, source), budget, source === 'form')
}

/** Turns a request into its tree, and counts it against the limits. */
export function takeIn(keyIndex: KeyIndex, received: Received, budget: Budget): Tree {
  const { url, queryAt, respell, form, others } = received
  const query = url.slice(queryAt)
  budget.isParsedText = (keyIndex.route ?? keyIndex.tag ?? keyIndex.twins) === undefined
  const pairs = readPairs(respell?.(query) ?? query, budget.limits.keys, undefined, keyIndex.separators)
  let all = takeMembers(pairs, 'query', budget)
  if (form !== undefined)
    all = all.concat(takeMembers(form instanceof JsonSource ? form.members() : form, 'form', budget))
  return takeInSent(keyIndex, others.length === 0 ? all : all.concat(others), budget, form !== undefined)
}

/** The node of one parameter, apart from any request, with these values sent under its key. */
export function takeInAlone(declaration: Declaration, values: readonly unknown[], budget: Budget): Node {
  const { key } = declaration
  const node = new Node(undefined, declaration, undefined, key)
  node.sent = values.map((value) => ({ value, source: 'query', key, rest: '' }))
  return grow(node, budget)
}

/** A node in the place of another, for a nested value that the app declared, such as its default. */
export function takeInDeclared(place: Node, value: unknown, budget: Budget): Node {
  const { parent, declaration, member, step, position, source } = place
  const node = new Node(parent, declaration, member, step, position)
  node.add({ value: new JsonSource(jsonText(declaration, value)), source, key: declaration.key, rest: '' })
  return grow(node, budget)
}
