import { Failure, MISSING } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import { mismatch } from '../../types/contract.js'
import { amend, itemOf } from '../declare/bind-checkers.js'
import type { Declaration, Member, SetModel, Structure } from '../declare/declaration.js'
import { type Group, groupEntries, groupRows, isVoid, MIXED, onlyValue, unwrapJson } from './group.js'
import { Input } from './input.js'
import { keyIndexOf } from './key-index.js'
import { relativeKey } from './key-path.js'
import {
  emptyList,
  isMixed,
  NOTHING,
  REPEATED,
  readList,
  readMap,
  readNull,
  readSingle,
  tooMany,
} from './read-flat.js'
import { isBlank, membersOf, type ReadResult, type Sent } from './sent.js'
import { SortedJson } from './sorted-json.js'

// The declaration drives the reading, one level at a time. An object is read as an `Input` of its own,
// whose members are read in turn by the same functions, so a flat set is just the shallow case.

const LIST_STEP = /^(?:\[\d*\]|\.\d+(?:[[.]|$))/

/** A row of a list or an entry of a record, read as far as its own level. */
export interface Child extends ReadResult {
  /** The index as it was sent, or the name. */
  readonly step: string | number
  /** Its place among all that were sent, from 0, blank ones included. */
  readonly position: number
}

/** The rows of a list of objects, or the entries of a record. */
export class Children {
  /** What each of them is. */
  readonly declaration: Declaration
  readonly isList: boolean
  readonly items: readonly Child[]

  constructor(declaration: Declaration, isList: boolean, items: readonly Child[]) {
    this.declaration = declaration
    this.isList = isList
    this.items = items
  }
}

/** The input of a JSON object whose members are already sorted. */
export function inputOfJson(json: SortedJson, parent: Input): Input {
  const input = new Input(json.keyIndex, parent.limits, false, parent, 'form')
  input.json = json
  input.count(json.keyCount || 1)
  return input
}

function readObject(
  declaration: Declaration,
  set: SetModel,
  all: readonly Sent[],
  parent: Input,
): ReadResult {
  const [sent] = all as [Sent]
  if (sent.value instanceof SortedJson) return { value: inputOfJson(sent.value, parent), sent }
  const input = new Input(keyIndexOf(set), parent.limits, set.strict, parent, sent.source)
  if (sent.rest !== '') {
    if (declaration.presence !== 'required' && all.every(({ value }) => isBlank(value))) return NOTHING
    for (const one of all) {
      const key = relativeKey(one.rest)
      // `a[]` and `a[0]` say that a list was sent. As unknown keys they would be passed over in silence.
      if (LIST_STEP.test(one.rest) && input.keyIndex.locate(key, 'query', true) === undefined)
        return { value: mismatch(declaration.type.description), sent: one }
      input.takeEntry(key, one.value, one.source)
    }
    return { value: input, sent }
  }
  const object = unwrapJson(sent.value, parent)
  const members = membersOf(object)
  if (members === undefined)
    return { value: object instanceof Failure ? object : mismatch(declaration.type.description), sent }
  input.takeMembers(members, sent.source)
  return { value: input, sent }
}

function readChildren(
  declaration: Declaration,
  groups: readonly Group[],
  parent: Input,
  max = Infinity,
): Child[] {
  const children: Child[] = []
  for (const [position, { step, sent: all }] of groups.entries()) {
    const { value, sent } = readSent(declaration, all, parent)
    if (value !== MISSING) children.push({ step, position, value, sent })
    if (children.length > max || parent.root.fault !== undefined) break
  }
  return children
}

function readRows(declaration: Declaration, all: readonly Sent[], parent: Input): ReadResult {
  const [first] = all as [Sent]
  const groups = groupRows(declaration, all, parent)
  if (groups instanceof Failure) return { value: groups, sent: first }
  const item = itemOf(declaration)
  const max = declaration.list?.max ?? parent.limits.listItems
  const rows = readChildren(item, groups, parent, max)
  if (rows.length > max) return { value: tooMany(max, declaration.list), sent: first }
  const value = new Children(item, true, rows)
  const whole = all.find((sent) => sent.rest === '' && !isVoid(sent))
  if (rows.length > 0 || (whole !== undefined && groups.length === 0)) return { value, sent: whole ?? first }
  return groups.length === 0 && first.rest === '[]' ? emptyList(declaration, first, value) : NOTHING
}

function readRecord(
  declaration: Declaration,
  value: Declaration,
  all: readonly Sent[],
  parent: Input,
): ReadResult {
  const [sent] = all as [Sent]
  const groups = groupEntries(declaration, value, all, parent)
  if (groups instanceof Failure) return { value: groups, sent }
  const isObject = value.type.structure !== undefined && value.list === undefined
  const entry = amend(value, { refusesNull: true, presence: isObject ? 'optional' : value.presence })
  const mixed = groups.find(
    (group) => !value.type.structure && !value.list && !value.type.pairs && isMixed(group.sent),
  )
  if (mixed !== undefined) return { value: MIXED, sent }
  const entries = readChildren(entry, groups, parent)
  const isLeftBlank = entries.length === 0 && sent.rest !== ''
  return isLeftBlank ? NOTHING : { value: new Children(value, false, entries), sent }
}

function readStructure(
  declaration: Declaration,
  structure: Structure,
  sent: readonly Sent[],
  parent: Input,
): ReadResult {
  const isEmptyString = ({ value }: Sent): boolean => value instanceof JsonSource && value.text === '""'
  let all = sent.filter((one) => !isVoid(one))
  const [first] = all
  if (structure.kind === 'either') {
    const isPlain = ({ value, rest }: Sent): boolean =>
      rest === '' && !(value instanceof SortedJson) && membersOf(value) === undefined
    const asPlain = (): ReadResult => readSingle(amend(declaration, { type: structure.plain }), sent, parent)
    if (all.every(isPlain)) return asPlain()
    if (all.some(isPlain)) return { value: MIXED, sent: first }
  }
  if (
    first === undefined ||
    (all.length === 1 && first.rest === '' && isEmptyString(first) && !declaration.refusesNull)
  )
    return NOTHING
  const wholes = all.filter(({ rest }) => rest === '')
  if (wholes.length > 0) {
    const only = wholes.length < all.length ? MIXED : onlyValue(declaration, wholes)
    if (only instanceof Failure) return { value: only, sent: first }
    all = [only]
  }
  return structure.kind === 'record'
    ? readRecord(declaration, structure.value, all, parent)
    : readObject(declaration, structure.set, all, parent)
}

/** Of cookies that share a name, a browser sends the one for the nearest path first, and its user cannot remove the others. */
function firstCookies(all: readonly Sent[]): readonly Sent[] {
  const seen = new Set<string>()
  return all.filter(({ source, key, rest }) => source !== 'cookie' || seen.size < seen.add(key + rest).size)
}

/** The app's own type may quote the text that it refuses, and a schema's error names a part of it. */
function keepingSecret({ secret, type }: Declaration, result: ReadResult): ReadResult {
  const { value, sent } = result
  if (
    !secret ||
    type.kind !== 'unknown' ||
    !(value instanceof Failure) ||
    !/^(?:type|repeated)$/.test(value.code)
  )
    return result
  const plain = value.code === 'type' ? mismatch(type.description) : REPEATED
  return { value: value.index === undefined ? plain : plain.at(value.index), sent }
}

function readAny(declaration: Declaration, sent: readonly Sent[], input: Input): ReadResult {
  const { list, onRepeat, type } = declaration
  const { structure, pairs } = type
  const hasCookies = sent.length > 1 && sent.at(-1)?.source === 'cookie'
  const all = hasCookies && list === undefined && onRepeat === undefined ? firstCookies(sent) : sent
  if (type.readAll !== undefined && list === undefined)
    return { value: type.readAll(all, input), sent: all[0] }
  if (list === undefined && structure === undefined && pairs === undefined)
    return input.isNested && isMixed(all)
      ? { value: MIXED, sent: all[0] }
      : readSingle(declaration, all, input)
  const asNull = readNull(declaration, all)
  if (asNull !== undefined) return asNull
  if (list !== undefined) return (structure ? readRows : readList)(declaration, all, input)
  if (structure !== undefined) return readStructure(declaration, structure, all, input)
  const result = readMap(declaration, pairs as NonNullable<typeof pairs>, all, input.limits)
  const isOverDefault =
    declaration.presence === 'default' && declaration.default !== null && !(result.value instanceof Failure)
  if (type.overDefault === undefined || !isOverDefault) return result
  return { value: type.overDefault(result.value, declaration.default), sent: result.sent }
}

/**
 * Turns all that was sent for a declaration into a value of its type, a failure, or `MISSING`.
 * A nested value is read one level deep, as an `Input` or as {@link Children}.
 */
export function readSent(declaration: Declaration, sent: readonly Sent[], input: Input): ReadResult {
  return keepingSecret(declaration, readAny(declaration, sent, input))
}

/**
 * Reads a parameter of an input. The result is kept: errors, rules and provenance ask for it
 * too, and it may have cost the parsing of a whole file.
 */
export function read(member: Member, input: Input): ReadResult {
  const { index, declaration } = member
  if (input.byMember[index] === undefined && input.json?.values[index] === undefined) return NOTHING
  input.results ??= []
  input.results[index] ??= readSent(declaration, input.sent(member), input)
  return input.results[index]
}

/** The input of the branch that a variant's tag chooses. Any other input, or one with a wrong tag, is given back. */
export function chosenBranch(input: Input): Input {
  const { tag } = input.keyIndex
  if (tag === undefined) return input
  if (input.chosen !== undefined) return chosenBranch(input.chosen)
  const { value } = read(tag, input)
  const keyIndex = input.keyIndex.branch(value === MISSING ? tag.declaration.default : value)
  return keyIndex === undefined ? input : chosenBranch(input.choose(keyIndex))
}
