import { Failure, MISSING } from '../../i18n/failure.js'
import { plainOf } from '../declare/bind-checkers.js'
import { MIXED, tooMany } from '../intake/faults.js'
import { hasPositions } from '../intake/items.js'
import { isMixed } from '../intake/sent.js'
import { type Budget, Fields, type Node, UNREAD } from '../intake/tree.js'
import { readList, readSingle } from './flat.js'
import { readMap } from './map.js'

/** The rows of a list or the entries of a record, without those that were left blank. */
export class Elements {
  readonly isList: boolean
  readonly nodes: readonly Node[]

  constructor(isList: boolean, nodes: readonly Node[]) {
    this.isList = isList
    this.nodes = nodes
  }
}

/** Whether a blank value says something all the same: that a list is empty, or that a PATCH clears a field. */
function clears(node: Node, budget: Budget): boolean {
  const value = read(node, budget)
  if (value instanceof Elements)
    return value.isList ? value.nodes.length === 0 : value.nodes.some((entry) => clears(entry, budget))
  if (value instanceof Fields) return true
  return value === null ? node.declaration.omitsKey : Array.isArray(value) && value.length === 0
}

/** An object whose fields are all blank is an untouched part of a form, and a row of them is a spare one. */
function readObject(node: Node, fields: Fields, budget: Budget): unknown {
  if (!fields.isBlank) return fields
  const mayClear =
    node.position === -1 &&
    fields.keyIndex.members.every(({ declaration }) => declaration.presence !== 'required')
  return mayClear && fields.nodes.some((member) => member && clears(member, budget)) ? fields : MISSING
}

function readElements(node: Node, all: readonly Node[], budget: Budget): unknown {
  const { declaration } = node
  const { list } = declaration
  const kept = all.filter((element) => read(element, budget) !== MISSING)
  if (list === undefined)
    return kept.length === 0 && node.from?.rest !== '' ? MISSING : new Elements(false, kept)
  const { max = budget.limits.listItems } = list
  if (kept.length > max) return tooMany(max, list)
  if (kept.length === 0 && all.length > 0) return MISSING
  const isShifted = ({ position, step }: Node, at: number): boolean =>
    position !== at || Number(step) - Number(kept[at - 1]?.step) > 1
  const gap = hasPositions(declaration) ? kept.findIndex(isShifted) : -1
  return gap === -1 ? new Elements(true, kept) : MISSING.ofItem(gap)
}

function readNode(node: Node, budget: Budget): unknown {
  const { declaration, inside, items, sent } = node
  const { type, presence } = declaration
  if (inside instanceof Fields) return readObject(node, inside, budget)
  if (inside !== undefined) return readElements(node, inside, budget)
  if (items !== undefined) return readList(node, items, budget)
  if (sent.length === 0 || budget.fault !== undefined) return MISSING
  if (type.readAll !== undefined) return node.settle(type.readAll(sent, budget.limitsFor(type)), sent[0])
  if (type.structure !== undefined) return readSingle(node, plainOf(declaration), budget)
  if (type.pairs === undefined)
    return node.parent !== undefined && isMixed(sent)
      ? node.settle(MIXED, sent[0])
      : readSingle(node, declaration, budget)
  const map = readMap(node, type.pairs, sent, budget.limits)
  const hasDefault = presence === 'default' && declaration.default !== null
  return type.overDefault && hasDefault && !(map instanceof Failure)
    ? type.overDefault(map, declaration.default)
    : map
}

/**
 * What was sent for a node as a value of its type, a failure, or `MISSING`. An object is its {@link Fields}, and rows
 * or a record are {@link Elements}. The result is kept, so that no type reads a value twice.
 */
export function read(node: Node, budget: Budget): unknown {
  if (node.value === UNREAD) node.value = readNode(node, budget)
  return node.value
}
