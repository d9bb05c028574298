import { identity } from '../../checkers/core/identity.js'
import { Failure, failure, MISSING } from '../../i18n/failure.js'
import type { Declaration } from '../declare/declaration.js'
import { NESTED, REPEATED, tooMany } from '../intake/faults.js'
import { hasPositions } from '../intake/items.js'
import { firstStep } from '../intake/key-path.js'
import { isArray, isNamed, type Sent } from '../intake/sent.js'
import type { Budget, Node } from '../intake/tree.js'
import { isObject, readMap } from './map.js'
import { readSent } from './value.js'

// Reads a single value, or a list of plain values. Each function leaves in the node's `from` what it went by.

const COMMA_IN_ITEM = failure('ambiguous.list')

function isSame({ type }: Declaration, a: unknown, b: unknown): boolean {
  if (identity(a) === identity(b)) return true
  return !type.upload && a !== null && b !== null && type.format(a) === type.format(b)
}

/** In a record, an array is a repeated key, unless the type can hold one. */
function withRepeats({ type }: Declaration, all: readonly Sent[]): readonly Sent[] {
  if (type.kind === 'unknown' || type.kind === 'list' || !all.some(({ value }) => Array.isArray(value)))
    return all
  return all.flatMap((sent) =>
    Array.isArray(sent.value) ? sent.value.map((value) => ({ ...sent, value })) : [sent],
  )
}

/** Reads a parameter that has one value. */
export function readSingle(node: Node, declaration: Declaration, budget: Budget): unknown {
  const { onRepeat, nullable } = declaration
  // Beside a plain value, a name in brackets is passed over, but not what `age[>=]=18` leaves of its key.
  const cut = node.sent.find(({ rest }) => rest !== '' && firstStep(rest) === undefined)
  if (cut !== undefined) return node.settle(NESTED, cut)
  const each = withRepeats(declaration, node.sent)
  let found: unknown = MISSING
  let first: Sent | undefined
  for (const sent of onRepeat === 'last' ? each.toReversed() : each) {
    if (isNamed(sent) || (first !== undefined && sent.value === first.value)) continue
    const value = readSent(declaration, sent, budget, nullable)
    if (value === MISSING) continue
    if (onRepeat !== undefined || value instanceof Failure) return node.settle(value, sent)
    if (first === undefined) [found, first] = [value, sent]
    else if (!isSame(declaration, found, value)) return node.settle(REPEATED, sent)
  }
  const named = first === undefined ? node.sent.find(isNamed) : undefined
  return named === undefined ? node.settle(found, first) : node.settle(NESTED, named)
}

/** Reads a list of plain values. It leaves out the items that count as missing. */
export function readList(node: Node, items: readonly Sent[], budget: Budget): unknown {
  const { declaration } = node
  const { nullableItems, list, type } = declaration
  const { separator, max = budget.limits.listItems } = list ?? {}
  const values: unknown[] = []
  let first: Sent | undefined
  let hasGap = false
  for (const sent of items) {
    const { value } = sent
    const item =
      type.pairs !== undefined && isObject(value)
        ? readMap(node, type.pairs, [{ ...sent, rest: '' }], budget.limits)
        : readSent(declaration, sent, budget, nullableItems)
    const isCutOff = value instanceof Failure && value.code === 'limit'
    if (item === MISSING) hasGap = true
    else if (values.length === max || isCutOff) return node.settle(tooMany(max, list), sent)
    else if (hasGap && hasPositions(declaration)) return node.settle(MISSING.ofItem(values.length), sent)
    else if (item instanceof Failure) {
      const mayBeItems =
        item.code === 'ambiguous' && separator === undefined && type.unit === 1 && /\d,\d/.test(String(value))
      return node.settle((mayBeItems ? COMMA_IN_ITEM : item).ofItem(values.length), sent)
    } else {
      first ??= sent
      values.push(item)
    }
  }
  // An empty array is a list that was given.
  first ??= node.sent.find(({ value }) => isArray(value))
  return node.settle(first === undefined ? MISSING : values, first)
}
