import { Failure, failure, MISSING } from '../../i18n/failure.js'
import { DEEPEST, JsonSource } from '../../json/source.js'
import { mismatch } from '../../types/contract.js'
import { BARE } from '../../wire/entry.js'
import { entryOf, itemOf } from '../declare/bind-checkers.js'
import { type Declaration, notationOf, type SetModel, type Structure } from '../declare/declaration.js'
import { isOutsideForm } from '../declare/sources.js'
import { inexact, notOfKind } from '../read/exact-json.js'
import { read } from '../read/read.js'
import { type Group, groupEntries, groupRows, unwrapJson } from './elements.js'
import { MIXED, NOT_LIST, NOT_NULL, NOT_ROWS, REPEATED } from './faults.js'
import { takeItems, takesEmptyList } from './items.js'
import { type KeyIndex, keyIndexOf, keysOf } from './key-index.js'
import { firstStep, relativeKey } from './key-path.js'
import { sortMembers, takeMembers } from './members.js'
import { holdsItems, sortPositions } from './positions.js'
import { isArray, isBlank, isMixed, isNull, isVoid, membersOf, type Sent } from './sent.js'
import { type Budget, Fields, Node } from './tree.js'

// The tree grows by the declaration, since only that tells a record's name from a step, and a value that is
// looked into from one that is taken whole. All is counted here, before any of the app's code runs.

/** `a[]` and `a[0]` say that a list was sent, and `a[>` is what is left of `a[>=]=1`. */
const NO_MEMBERS_STEP = /^(?:\[\d*\]|\.\d+(?:[[.]|$)|\[[^\]]*$)/

/** Each key is handed down level by level. Below the usual levels, that spends these microseconds for a key and a level. */
const FREE_LEVELS = 4
const COST_OF_STEP = 0.6

/** It is not `MISSING` itself, for which the tag's default would be taken. */
const TAG_NEEDED = failure('required')

/** Of cookies that share a name, a browser sends the one for the nearest path first, and its user cannot remove the others. */
function firstCookies(all: readonly Sent[]): Sent[] {
  const seen = new Set<string>()
  return all.filter(({ source, key, rest }) => source !== 'cookie' || seen.size < seen.add(key + rest).size)
}

/** Whether a value is one item of a list of text, even if it is only white space. */
function isTextItem({ type, list }: Declaration, { value, source }: Sent): boolean {
  if (type.name !== 'string' || type.isApps || typeof value !== 'string') return false
  const separator = list?.separator
  return value !== '' && (separator === undefined || (source !== 'header' && !value.includes(separator)))
}

/** Settles a list, map or object that was sent as `null`, or as an empty value where it is nullable. */
function takeNull(node: Node): boolean {
  const { nullable, refusesNull } = node.declaration
  if (!nullable && !refusesNull) return false
  const saysNull = ({ value, rest }: Sent): boolean =>
    rest === '' && value !== undefined && (isNull(value) || (nullable && (value === BARE || isBlank(value))))
  const sent = node.sent.find(saysNull)
  if (sent === undefined || node.sent.every((one) => isTextItem(node.declaration, one))) return false
  if (!nullable) node.settle(NOT_NULL, sent)
  else if (node.sent.every(saysNull)) node.settle(null, sent)
  // Beside other values, `null` is a contradiction, and a blank is passed over.
  else if (isNull(sent.value)) node.settle(REPEATED, sent)
  else return false
  return true
}

/** Settles a list, map or object for which JSON has brought something that only stands for one. */
function takeInexact(node: Node): boolean {
  const { list, type } = node.declaration
  for (const sent of node.sent.filter(({ rest }) => rest === '')) {
    const refusal = list === undefined ? inexact(type, sent.value) : notOfKind(sent.value, ['array'])
    if (refusal !== undefined) return Boolean(node.settle(refusal, sent))
  }
  return false
}

/** Whether a PATCH without a tag has a field that the default branch lacks, and so would lose. */
function isForOtherBranch({ nodes, keyIndex }: Fields, branch: KeyIndex): boolean {
  if (!keyIndex.members.every((member) => member === keyIndex.tag || member.declaration.omitsKey))
    return false
  const isLost = ({ value, source, key }: Sent): boolean =>
    !isOutsideForm(source) &&
    value !== BARE &&
    !isBlank(value) &&
    !branch.members.some(({ declaration }) => keysOf(declaration).includes(key))
  return nodes.some((node) => node?.sent.some(isLost))
}

/** Sorts what was sent for an object, and if `isDeep` grows each member. A variant reads its tag, and takes its branch. */
export function growFields(
  keyIndex: KeyIndex,
  all: readonly Sent[],
  parent: Node | undefined,
  budget: Budget,
  isDeep = true,
): Fields {
  const fields = sortMembers(keyIndex, all, parent, budget)
  const { tag } = keyIndex
  if (tag === undefined) {
    for (const node of fields.nodes) if (node !== undefined && isDeep) grow(node, budget)
    return fields
  }
  const node = grow(fields.at(tag), budget)
  const value = read(node, budget)
  const branch = keyIndex.branch(value === MISSING ? tag.declaration.default : value)
  if (branch === undefined) return fields
  if (value === MISSING && isForOtherBranch(fields, branch)) {
    node.settle(TAG_NEEDED)
    return fields
  }
  const chosen = growFields(branch, all, parent, budget, isDeep)
  chosen.variant = fields
  return chosen
}

/** What was sent for an object, as its members get it: the first step is the key. */
function stepDown({ value, source, rest, encoded }: Sent): Sent {
  const step = firstStep(rest)
  return { value, source, key: step?.name ?? rest, rest: step?.rest ?? '', encoded }
}

function growObject(node: Node, set: SetModel, all: readonly Sent[], budget: Budget): void {
  const { type, presence } = node.declaration
  const [first] = all as [Sent]
  const keyIndex = keyIndexOf(set)
  node.from = first
  if (first.rest === '') {
    const object = unwrapJson(first.value, budget)
    const members = membersOf(object)
    if (members === undefined)
      node.settle(object instanceof Failure ? object : mismatch(type.description), first)
    else node.inside = growFields(keyIndex, takeMembers(members, first.source, budget), node, budget)
    return
  }
  const isLeftBlank = presence !== 'required' && all.every(({ value }) => isBlank(value))
  // As unknown keys, these would be passed over in silence.
  const stray = all.find(
    ({ rest }) => NO_MEMBERS_STEP.test(rest) && !keyIndex.locate(relativeKey(rest), 'query', true),
  )
  if (stray !== undefined && !isLeftBlank) return void node.settle(mismatch(type.description), stray)
  node.inside = growFields(keyIndex, all.map(stepDown), node, budget)
  node.inside.isBlank = isLeftBlank
}

function growElement(
  parent: Node,
  declaration: Declaration,
  group: Group,
  position: number,
  budget: Budget,
): Node {
  const node = new Node(parent, declaration, undefined, group.step, position)
  const [first] = group.sent as [Sent]
  const { list } = declaration
  node.sent = group.sent
  const lacksLevel =
    list && group.came === 'inArray' && !isNull(first.value) && !holdsItems(first.value, list.separator)
  if (!lacksLevel) return grow(node, budget)
  node.settle(NOT_LIST, first)
  return node
}

/** Whether an object that stood for a single row only holds the rows, which would be lost as unknown keys. */
function holdsRows({ inside, sent }: Node): boolean {
  if (!(inside instanceof Fields) || inside.keyIndex.mindsUnknown || inside.nodes.some(Boolean)) return false
  if (inside.keyIndex.members.some(({ declaration }) => declaration.presence === 'required')) return false
  return Array.from(membersOf(sent[0]?.value) ?? []).some(
    ([key, value]) => /^\d|[[.]/.test(key) || isArray(value) || membersOf(value) !== undefined,
  )
}

function growRows(node: Node, budget: Budget): void {
  const { declaration, sent: all } = node
  const [first] = all as [Sent]
  const groups = groupRows(declaration, all, budget)
  if (groups instanceof Failure) return void node.settle(groups, first)
  const whole = all.find((sent) => sent.rest === '' && !isVoid(sent))
  if (groups.length === 0 && whole === undefined && (first.rest !== '[]' || !takesEmptyList(declaration)))
    return void node.settle(MISSING)
  const rows: Node[] = []
  node.from = whole ?? first
  node.inside = rows
  for (const group of groups) {
    const before = budget.keys
    const row = growElement(node, itemOf(declaration), group, rows.length, budget)
    if (group.came === 'alone' && holdsRows(row)) return void node.settle(NOT_ROWS, first)
    rows.push(row)
    // A row with nothing in it to count is one key, unless it is a plain item of a top-level list.
    const isFree =
      group.came === undefined ||
      group.came === 'alone' ||
      (node.parent === undefined && !(row.inside ?? row.items))
    if (!budget.count(isFree || budget.keys > before ? 0 : 1)) return
  }
}

function growRecord(node: Node, value: Declaration, all: readonly Sent[], budget: Budget): void {
  const [first] = all as [Sent]
  const groups = groupEntries(node.declaration, value, all, budget)
  if (groups instanceof Failure) return void node.settle(groups, first)
  const isPlain = !value.type.structure && !value.list && !value.type.pairs
  if (isPlain && groups.some(({ sent }) => isMixed(sent))) return void node.settle(MIXED, first)
  node.from = first
  node.inside = groups.map((group) => growElement(node, entryOf(value), group, -1, budget))
}

/** The one value that an object or record was sent as. Repeats must be alike, unless `onRepeat` picks one. */
function onlyValue({ onRepeat }: Declaration, all: readonly Sent[]): Sent | Failure {
  const sent = (onRepeat === 'last' ? all.at(-1) : all[0]) as Sent
  const spelling = ({ value }: Sent): unknown => (value instanceof JsonSource ? value.text : value)
  return onRepeat !== undefined || all.every((other) => spelling(other) === spelling(sent)) ? sent : REPEATED
}

function growTuple(node: Node, set: SetModel, separator: string | undefined, budget: Budget): void {
  const { sent, declaration } = node
  const positions = sortPositions(sent, set.members.length, separator, budget)
  if (positions instanceof Failure) return void node.settle(positions, sent[0])
  node.from = sent[0]
  node.inside = growFields(keyIndexOf(set), positions, node, budget)
  node.inside.isBlank = declaration.presence !== 'required' && sent.every(({ value }) => isBlank(value))
}

function growStructure(node: Node, structure: Structure, budget: Budget): void {
  const { declaration } = node
  let all = node.sent.filter((one) => !isVoid(one))
  const [first] = all
  if (structure.kind === 'either') {
    const isPlain = ({ value, rest }: Sent): boolean => rest === '' && membersOf(value) === undefined
    if (all.every(isPlain)) return
    if (all.some(isPlain)) return void node.settle(MIXED, first)
  }
  const isEmptyString =
    all.length === 1 && first?.rest === '' && first.value instanceof JsonSource && first.value.text === '""'
  if (first === undefined || (isEmptyString && !declaration.refusesNull)) return void node.settle(MISSING)
  if (structure.kind === 'tuple') return void growTuple(node, structure.set, structure.separator, budget)
  // Only a set that holds itself has no depth of its own to end at.
  const deepest = Math.min(budget.limits.jsonDepth, DEEPEST)
  if (structure.isLazy && node.depth >= deepest) return void budget.pass('jsonDepth', deepest)
  if (all.some(({ rest }) => rest === '')) {
    const only = all.some(({ rest }) => rest !== '') ? MIXED : onlyValue(declaration, all)
    if (only instanceof Failure) return void node.settle(only, first)
    all = [only]
  }
  if ('value' in structure) growRecord(node, structure.value, all, budget)
  else growObject(node, structure.set, all, budget)
}

/** Rewrites what was sent in a notation of the parameter's own, and says whether that has settled it. */
function respell(node: Node, { limits }: Budget): boolean {
  const { sent, declaration, position } = node
  // A row has its list's declaration, and has been respelt with the list.
  const all = position === -1 ? notationOf(declaration)?.respell?.(sent, limits, declaration) : undefined
  if (all === undefined) return false
  const [first] = sent as [Sent]
  if (all instanceof Failure) node.settle(all, first)
  else node.sent = all.map((one) => ({ source: first.source, key: first.key, ...one }))
  return all instanceof Failure
}

/** Gives a node the members, rows, entries or items that were sent for it, and theirs in turn. */
export function grow(node: Node, budget: Budget): Node {
  const { sent, declaration } = node
  const { list, onRepeat, type } = declaration
  const { structure } = type
  if (sent.length === 0 || budget.fault !== undefined) return node
  if (sent.length > 1 && sent.at(-1)?.source === 'cookie' && list === undefined && onRepeat === undefined)
    node.sent = firstCookies(sent)
  if (respell(node, budget)) return node
  const isOneValue = list === undefined && structure === undefined && type.pairs === undefined
  if (isOneValue || takeNull(node) || (declaration.exactJson && takeInexact(node))) return node
  const isDeep = sent.length > 1 && node.depth > FREE_LEVELS
  const tooCostly = isDeep && budget.spend(sent.length * COST_OF_STEP)
  if (tooCostly) node.settle(tooCostly, sent[0])
  else if (list !== undefined) (structure === undefined ? takeItems : growRows)(node, budget)
  else if (structure !== undefined) growStructure(node, structure, budget)
  return node
}
