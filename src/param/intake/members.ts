import { JsonSource } from '../../json/source.js'
import { type Entry, Upload } from '../../wire/entry.js'
import type { Member, Source } from '../declare/declaration.js'
import type { KeyIndex } from './key-index.js'
import { hasMoreSteps } from './key-path.js'
import { Members, membersOf, type Sent } from './sent.js'
import { type Budget, Fields, type Node } from './tree.js'

// Sorts what was sent for one object to its members, by their keys.

function store(fields: Fields, member: Member, sent: Sent): void {
  fields.at(member).add(sent)
  const twins = fields.keyIndex.twins?.get(member)
  if (twins !== undefined) for (const twin of twins) store(fields, twin, sent)
}

function noteUnknown(fields: Fields, sent: Sent): void {
  const { keyIndex, parent } = fields
  if (!keyIndex.mindsUnknown) return
  const { key, source } = sent
  const isForOthers = source === 'cookie' || key === '_charset_' || keyIndex.otherKeys.includes(key)
  if (isForOthers && parent === undefined) return
  fields.unknown ??= []
  fields.unknown.push(sent)
}

/** Whether a nested parameter that names its sources has this one among them. */
function reads({ declaration }: Member, source: Source): boolean {
  const sources = declaration.sources ?? declaration.setSources
  return sources === undefined || sources.includes(source === 'body' ? 'form' : source)
}

/**
 * Finds the values of keys that are declared literally, such as `filter[tag]`, in the object that was sent
 * as `filter`. It says whether that left nothing to do. `owner` is a parameter that `filter` itself is for.
 */
function takeLiterals(fields: Fields, sent: Sent, owner: Member | undefined, budget: Budget): boolean {
  const { keyIndex, parent } = fields
  const members = keyIndex.tag === undefined ? membersOf(sent.value) : undefined
  if (members === undefined) return false
  const others: Entry[] = []
  for (const [name, value] of members) {
    const key = `${sent.key}[${name}]`
    const isLiteral =
      keyIndex.stems?.has(key) || keyIndex.locate(key, sent.source, parent !== undefined)?.end === key.length
    // The members that go to a nested owner are counted there.
    const isOwners = !isLiteral && owner !== undefined
    if (!budget.count(isOwners && owner.declaration.type.structure ? 0 : 1)) return true
    if (isOwners) others.push([name, value])
    else takeKey(fields, { ...sent, key, value }, budget)
  }
  if (owner === undefined) return true
  if (owner.declaration.type.structure === undefined) return false
  if (others.length > 0) store(fields, owner, { ...sent, value: new Members(others) })
  return true
}

/** Gives a key that no parameter has to the object whose members are sent as keys of their own, if there is one. */
function takeClaimed(fields: Fields, sent: Sent, budget: Budget): boolean {
  const { keyIndex } = fields
  const { key, source, value } = sent
  if (keyIndex.claimants.length === 0 || value instanceof JsonSource || keyIndex.otherKeys.includes(key))
    return false
  const member = keyIndex.claimants.find(
    ({ declaration }) => keyIndex.keys[source]?.has(declaration.key) && declaration.notation?.claims?.(key),
  )
  if (member === undefined) return false
  const rest = key.replace(/^[^[]*/, (name) => `[${name}]`)
  if (hasMoreSteps(rest, budget.limits.jsonDepth - 1)) budget.pass('jsonDepth')
  store(fields, member, { ...sent, key: member.declaration.key, rest })
  return true
}

/** Takes a value under a key that may have steps, such as `items[0][sku]`. */
function takeKey(fields: Fields, sent: Sent, budget: Budget): void {
  const { keyIndex } = fields
  const { key, value, source } = sent
  const isNested = fields.parent !== undefined
  const found = keyIndex.locate(key, source, isNested)
  if (keyIndex.stems?.has(key) && takeLiterals(fields, sent, found?.member, budget)) return
  if (found === undefined || (isNested && budget.isOnRoute && !reads(found.member, source))) {
    if (!takeClaimed(fields, sent, budget)) noteUnknown(fields, sent)
    return
  }
  const { member, end } = found
  const rest = key.slice(end)
  const { structure, readAll } = member.declaration.type
  const isPlain = (structure ?? readAll ?? member.declaration.list) === undefined
  // To a loose set, the JSON member `note[a]` is undeclared, and no part of a plain `note`. In exact JSON,
  // it is no part of an object or a list either.
  const isOwnName = (isPlain && keyIndex.set.loose) || (member.declaration.exactJson && keyIndex.mindsUnknown)
  if (rest !== '' && isOwnName && value instanceof JsonSource) {
    noteUnknown(fields, sent)
    return
  }
  if (!isNested && (structure ?? readAll) && hasMoreSteps(rest, budget.limits.jsonDepth - 1))
    budget.pass('jsonDepth')
  const isOwnKey = budget.isParsedText && key === member.declaration.key
  const own = (isOwnKey && fields.onlySourceOf(member)) || source
  const isAsSent = rest === '' && own === source
  store(
    fields,
    member,
    isAsSent ? sent : { value, source: own, key: key.slice(0, end), rest, encoded: sent.encoded },
  )
}

/** Takes a value whose first step is split off already. Joining and cutting its key again at each level would be slow. */
function takeSplit(fields: Fields, sent: Sent, budget: Budget): void {
  const { keys, hasSteps } = fields.keyIndex
  const member = hasSteps ? undefined : keys.query?.get(sent.key)
  if (member !== undefined && reads(member, sent.source)) store(fields, member, sent)
  else takeKey(fields, { ...sent, key: sent.key + sent.rest, rest: '' }, budget)
}

/** Takes the whole body: a `JsonSource`, the `Members` of a form, or an `Upload` of any other bytes. */
function takeBody(fields: Fields, body: unknown): void {
  for (const member of fields.keyIndex.wholeBody) {
    const { key, type } = member.declaration
    const isOpened = body instanceof Upload && !type.upload
    const value = !isOpened ? body : type.kind === 'bytes' ? body.bytes : body.text()
    fields.at(member).add({ value, source: 'body', key, rest: '' })
  }
}

/** Sorts values under their whole keys to the members of an object. `parent` is its node, unless it is the request. */
export function sortMembers(
  keyIndex: KeyIndex,
  all: readonly Sent[],
  parent: Node | undefined,
  budget: Budget,
): Fields {
  const fields = new Fields(keyIndex, parent)
  for (const sent of all) {
    const { key, source } = sent
    if (sent.rest !== '') takeSplit(fields, sent, budget)
    else if (parent !== undefined || source === 'query' || source === 'form' || source === 'cookie')
      takeKey(fields, sent, budget)
    else if (source === 'body') takeBody(fields, sent.value)
    else {
      const member = keyIndex.keys[source]?.get(source === 'header' ? key.toLowerCase() : key)
      if (member !== undefined) store(fields, member, sent)
    }
  }
  return fields
}

/** The members of an object that was sent whole, as many as the limit on keys allows. */
export function takeMembers(members: Iterable<Entry>, source: Source, budget: Budget): Sent[] {
  const all: Sent[] = []
  for (const { 0: key, 1: value, encoded } of members) {
    if (!budget.count(1)) break
    all.push({ value, source, key, rest: '', encoded })
  }
  return all
}
