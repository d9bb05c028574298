import type { Scope } from '../../checkers/core/scope.js'
import { type Failure, failure } from '../../i18n/failure.js'
import type { Locale } from '../../i18n/languages.js'
import { newListing } from '../../json/listing.js'
import type { Limits } from '../../limits/limits.js'
import type { TypeLimits } from '../../types/contract.js'
import { overLimit, type WireFault } from '../../wire/fault.js'
import type { Declaration, Member, Source } from '../declare/declaration.js'
import type { KeyIndex } from './key-index.js'
import type { Sent } from './sent.js'

/** Where in a request a value stands. Its name is only worked out for an error. */
export interface Place {
  readonly parent: Place | undefined
  readonly declaration: Declaration
  /** The parameter, unless this is a row or an entry. */
  readonly member: Member | undefined
  /** The parameter's key, a row's index as it was sent, or an entry's name. */
  readonly step: string | number
  /** For a row, its place among those sent, from 0; else -1. */
  readonly position: number
  readonly source: Source
  /** For a row of a CSV file, its line as a spreadsheet numbers it. */
  readonly line?: number | undefined
}

/** A member's step in its object: its key, or in a tuple its index. */
export function stepOf(parent: Place | undefined, { index, declaration }: Member): string | number {
  return parent?.declaration.type.structure?.kind === 'tuple' ? index : declaration.key
}

/** The value of a node that has not been read yet. */
export const UNREAD: unique symbol = Symbol('unread')

const NOTHING_SENT: Sent[] = []

/** One place of a request, with all that was sent for it. */
export class Node implements Place {
  readonly parent: Node | undefined
  readonly declaration: Declaration
  readonly member: Member | undefined
  readonly step: string | number
  readonly position: number
  /** In the order in which they came. */
  sent: Sent[] = NOTHING_SENT
  /** An object's members, or the nodes of rows or of a record's entries, blank ones included. */
  inside: Fields | readonly Node[] | undefined = undefined
  /** The items of a list of plain values, blank ones included. */
  items: readonly Sent[] | undefined = undefined
  /** What `read` gives. It is set beforehand where the shape of what was sent settles it. */
  value: unknown = UNREAD
  /** The sent value that gave `value`. */
  from: Sent | undefined = undefined
  /** Whether a quick way has read the value and taken it through all its checkers. */
  isAccepted = false
  line: number | undefined = undefined
  /** The object that it is a member of. */
  owner: Fields | undefined = undefined

  constructor(
    parent: Node | undefined,
    declaration: Declaration,
    member: Member | undefined,
    step: string | number,
    position = -1,
  ) {
    this.parent = parent
    this.declaration = declaration
    this.member = member
    this.step = step
    this.position = position
  }

  /** The source that it came from, or else should have. */
  get source(): Source {
    const isBlankInQuery =
      this.sent.length === 1 && this.sent[0]?.source === 'query' && this.sent[0].rest === ''
    const own = this.from?.source ?? (isBlankInQuery ? 'query' : undefined)
    return this.owner?.sourceFor(this.member, own) ?? own ?? this.parent?.source ?? 'form'
  }

  /** How many objects and lists stand around it, the request's own included. */
  get depth(): number {
    return (this.parent?.depth ?? 0) + 1
  }

  add(sent: Sent): void {
    if (this.sent === NOTHING_SENT) this.sent = [sent]
    else this.sent.push(sent)
  }

  /** Gives it its value, which may be a failure or `MISSING`. */
  settle(value: unknown, from?: Sent): unknown {
    this.from = from
    this.value = value
    return value
  }
}

/** The members of one object. The request's own parameters are the root. */
export class Fields {
  /** For a variant it is the chosen branch's, or the variant's own if the tag chose none. */
  readonly keyIndex: KeyIndex
  /** The object's node; the root has none. */
  readonly parent: Node | undefined
  /** By member index. One that was not sent has no node until {@link at} makes it. */
  readonly nodes: (Node | undefined)[]
  /** By member index, for a member that has no node, the value that a quick way has accepted. */
  accepted: readonly unknown[] | undefined = undefined
  /** What was sent under keys that no parameter has, kept only for a set that minds them. */
  unknown: Sent[] | undefined = undefined
  /** For a branch, what was sent for the members of all branches. Those nodes have nothing inside. */
  variant: Fields | undefined = undefined
  /** Whether it was sent as the fields of a form, all of them blank. */
  isBlank = false
  /** Whether a form or a JSON object was sent. Only the root's counts. */
  hasForm = false

  constructor(keyIndex: KeyIndex, parent: Node | undefined) {
    this.keyIndex = keyIndex
    this.parent = parent
    this.nodes = new Array(keyIndex.members.length)
  }

  at(member: Member): Node {
    let node = this.nodes[member.index]
    if (node === undefined) {
      node = new Node(this.parent, member.declaration, member, stepOf(this.parent, member))
      node.owner = this
      this.nodes[member.index] = node
    }
    return node
  }

  /** The source to name in an error about the object, or about a member that came from `source` if it was sent. */
  sourceFor(member?: Member, source?: Source): Source {
    if (this.parent !== undefined) return source ?? this.parent.source
    const likely = source ?? (this.hasForm ? 'form' : 'query')
    if (member === undefined) return likely
    const sources = this.keyIndex.sourcesOf(member.index)
    return sources.includes(likely) ? likely : (sources[0] as Source)
  }

  /** The source of a top-level parameter that has only one. */
  onlySourceOf({ index }: Member): Source | undefined {
    const sources = this.keyIndex.sourcesOf(index)
    return this.parent === undefined && sources.length === 1 ? sources[0] : undefined
  }
}

/** What one request has used of its limits. */
export class Budget {
  readonly limits: Limits
  /** Whether the request came to a route, where a nested parameter that names its sources is held to them. */
  isOnRoute = false
  /** Whether it is query text for a plain set's `parse`, where a value under a parameter's own key is read as its one source would be. */
  isParsedText = false
  keys = 0
  /** The first limit on the whole request that it has passed. */
  fault: WireFault | undefined = undefined
  /** Finds the caller's locale. The app's own values have none, and are never localized. */
  localeOf: (() => Locale) | undefined
  private cost = 0
  private withListing: (Limits & TypeLimits) | undefined = undefined

  constructor(limits: Limits, localeOf?: () => Locale) {
    this.localeOf = localeOf
    this.limits = limits
  }

  /** The budget of the request that a scope checks. */
  static of(scope: Scope): Budget {
    return new Budget(scope.limits, () => scope.locale())
  }

  /** A budget that never runs out, for the app's own values and for a request that has been checked already. */
  static endless(limits: Limits, localeOf?: () => Locale): Budget {
    const budget = new Budget(limits, localeOf)
    budget.keys = budget.cost = -Infinity
    return budget
  }

  /** The limits that a type reads by. Those that a schema may judge share a bound on the faults that they list. */
  limitsFor({ name, readAll }: Declaration['type']): Limits & TypeLimits {
    if (name !== 'json' && readAll === undefined) return this.limits
    this.withListing ??= { ...this.limits, listing: newListing() }
    return this.withListing
  }

  /** Counts keys, and says whether the request is still within its limits. */
  count(keys: number): boolean {
    this.keys += keys
    if (this.keys > this.limits.keys) this.pass('keys')
    return this.fault === undefined
  }

  /** Notes that the request has passed a limit. */
  pass(limit: 'keys' | 'jsonDepth', max: number = this.limits[limit]): void {
    this.fault ??= overLimit(limit, max, 400)
  }

  /** Starts the count of work anew, for the next of many rows between which other requests get their turn. */
  renew(): void {
    this.cost = Math.min(this.cost, 0)
  }

  /** Counts the work of a slow type or checker. It gives the value's failure if that is too much. */
  spend(cost: number): Failure | undefined {
    const { readCost: max } = this.limits
    this.cost += cost
    return this.cost <= max ? undefined : failure('limit.readCost', { max })
  }
}

/** A request as it was taken in. */
export interface Tree {
  readonly root: Fields
  readonly budget: Budget
  /** What gives all that was sent, where a quick way has left out of this tree what it had accepted. */
  readonly whole?: { sent(): Tree }
}
