import { Failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import type { Notation, SetModel } from '../declare/declaration.js'
import { itemsOf, type Sent } from './sent.js'
import { Budget, type Node } from './tree.js'

/** Rewrites what was sent for a node in a notation of its own. It gives the budget to grow it with, unless that settles it. */
export function respell(node: Node, notation: Notation, budget: Budget): Budget | undefined {
  const { sent, declaration } = node
  const [first] = sent as [Sent]
  const all = notation.respell?.(sent, budget.limits, declaration) ?? sent
  if (all instanceof Failure) return void node.settle(all, first)
  if (all !== sent) node.sent = all.map((one) => ({ source: first.source, key: first.key, ...one }))
  if (!notation.isDocument) return budget
  node.budget = Budget.endless({ ...budget.limits, listItems: Infinity })
  node.budget.isDocument = true
  return node.budget
}

/** In a document, the failure of an array that is too short or too long for its tuple. */
export function wrongLength(array: unknown, { members }: SetModel): Failure | undefined {
  const { length } = [...itemsOf(array)]
  const least = members.filter(({ declaration }) => declaration.presence === 'required').length
  if (length < least) return new Failure('listLength', say('schema.minItems', { count: least }))
  const count = members.length
  return length > count ? new Failure('listLength', say('limit.listItems', { count })) : undefined
}
