import { MISSING } from '../../i18n/failure.js'
import { BARE } from '../../wire/entry.js'
import { splitHeaderList } from '../../wire/header-list.js'
import type { Declaration } from '../declare/declaration.js'
import { NESTED, tooMany } from './faults.js'
import { canonicalIndex, compareIndexes } from './key-path.js'
import { isArray, isBlank, isNamed, isNull, isString, itemsOf, type Sent, textOf } from './sent.js'
import type { Budget, Node } from './tree.js'

// Cuts what was sent for a list of plain values into its items.

/** Whether a checker judges a list's items by their positions, so that leaving one out would shift the others. */
export function hasPositions({ steps }: Declaration): boolean {
  return steps.some(({ behaviour }) => behaviour.byPosition)
}

/** Puts `v[1]` after `v[0]`, and both before values without an index. */
function inIndexOrder(declaration: Declaration, all: readonly Sent[]): readonly Sent[] {
  const hasIndex = ({ rest }: Sent): boolean => rest !== '' && rest !== '[]'
  if (!all.some(hasIndex)) return all
  const indexed = all
    .filter(hasIndex)
    .map((sent) => ({ sent, index: canonicalIndex(sent.rest.replace(/\D/g, '')) }))
    .sort((a, b) => compareIndexes(a.index, b.index))
  const keepsGaps = hasPositions(declaration)
  const ordered = indexed.flatMap(({ sent, index }, at) =>
    keepsGaps && Number(index) - Number(indexed[at - 1]?.index) > 1
      ? [{ ...sent, value: MISSING }, sent]
      : sent,
  )
  return [...ordered, ...all.filter((sent) => !hasIndex(sent))]
}

/** The items in one sent value, one at a time, so that a limit can stop them. */
export function* itemsIn(sent: Sent, separator: string | undefined): Generator<Sent> {
  const { value, source, key, rest, encoded } = sent
  const text = separator !== undefined && isString(value) ? textOf(value) : undefined
  if (isArray(value)) for (const item of itemsOf(value)) yield { value: item, source, key, rest }
  else if (separator === undefined || typeof text !== 'string') yield sent
  else {
    const pieces = encoded?.split(separator)
    if (pieces !== undefined) for (const piece of pieces) yield { ...sent, ...piece }
    else
      for (const item of (source === 'header' ? splitHeaderList : split)(text, separator))
        yield { value: item, source, key, rest }
  }
}

function* split(text: string, separator: string): Generator<string> {
  let start = 0
  for (let end = text.indexOf(separator); end !== -1; end = text.indexOf(separator, start)) {
    yield text.slice(start, end)
    start = end + separator.length
  }
  yield text.slice(start)
}

/**
 * Whether a key without items stands for an empty list. A query has no way to write that, so clients use `tags[]`
 * alone or `tags[]=`. Forms send these unasked, so they do not satisfy a required list.
 */
export function takesEmptyList({ presence }: Declaration): boolean {
  return presence !== 'required'
}

/** Gives the node of a list of plain values its items. */
export function takeItems(node: Node, budget: Budget): void {
  const { declaration, sent: all } = node
  const { list, nullableItems } = declaration
  const { separator, max = budget.limits.listItems } = list ?? {}
  const named = all.find(isNamed)
  if (named !== undefined) return void node.settle(NESTED, named)
  const [only] = all as [Sent]
  const isEmpty = all.length === 1 && (only.value === '' || only.value === BARE)
  if (isEmpty && (only.rest === '[]' || (only.rest === '' && separator !== undefined)))
    return void (takesEmptyList(declaration) ? node.settle([], only) : node.settle(MISSING))
  const items: Sent[] = []
  node.items = items
  let filled = 0
  for (const sent of inIndexOrder(declaration, all)) {
    const { rest } = sent
    if (rest === '' && isNull(sent.value)) continue
    const isSkipped = rest === '[]' && sent.value === BARE && !nullableItems
    // A form spells each nested item as a key, so nested items count as keys however they came.
    let isCounted = isArray(sent.value)
    for (const item of isSkipped ? [{ ...sent, value: MISSING }] : itemsIn(sent, separator)) {
      if (isCounted && node.parent !== undefined && !budget.count(1)) return
      isCounted = true
      items.push(item)
      if (!isEmptyItem(item.value)) filled++
      // Blank items are left out, but not without end.
      if (filled > max || items.length > 2 * max + budget.limits.keys)
        return void items.push({ ...sent, value: tooMany(max, list) })
    }
  }
}

function isEmptyItem(value: unknown): boolean {
  return (
    value === MISSING || value === BARE || isNull(value) || isBlank(isString(value) ? textOf(value) : value)
  )
}
