import type { Limits } from '../../limits/limits.js'
import type { Entry } from '../../wire/entry.js'
import { overLimit, type WireFault } from '../../wire/fault.js'
import { decodePair, type PairSink, scanPairs } from '../../wire/urlencoded.js'
import type { Member, Source } from '../declare/declaration.js'
import type { KeyIndex } from './key-index.js'

/** One value with how it came. `subscript` is what stood in brackets after the key. */
export interface Sent {
  readonly value: unknown
  readonly source: Source
  readonly key: string
  readonly subscript: string | undefined
}

/** A parameter's value before its checkers, or a failure; `sent` is what gave it. */
export interface Reading {
  readonly value: unknown
  readonly sent: Sent | undefined
}

/** What was sent for one parameter. Text under its own key from the usual source is a bare string. */
export type Slot = undefined | string | (string | Sent)[]

/** Sorts what a request holds into one slot per parameter. */
export class Input implements PairSink {
  readonly keyIndex: KeyIndex
  readonly limits: Limits
  readonly slots: Slot[]
  /** Keys that no parameter has, kept only for a strict set. */
  unknown: Map<string, Source> | undefined = undefined
  fault: WireFault | undefined = undefined
  /** What `read` has made of each slot. It must not be called until all has been taken. */
  readings: Reading[] | undefined = undefined
  private readonly strict: boolean
  private keyCount = 0
  private hasForm = false
  /** The source of bare strings, for a parameter that has several. */
  private usual: Source = 'query'

  constructor(keyIndex: KeyIndex, limits: Limits, strict: boolean) {
    this.keyIndex = keyIndex
    this.limits = limits
    this.strict = strict
    this.slots = new Array(keyIndex.members.length)
  }

  /** Takes query text from `from` on. It must come before the form. */
  takeQuery(text: string, from: number): void {
    this.count(scanPairs(text, from, this.keyIndex.table, this, this.limits.keys))
  }

  takeEntries(entries: readonly Entry[], source: Source): void {
    if (source === 'form') {
      if (this.keyCount === 0) this.usual = 'form'
      this.hasForm = true
    }
    if (source !== 'cookie') this.count(entries.length)
    if (this.fault !== undefined) return
    for (const [key, value] of entries) this.takeEntry(key, value, source)
  }

  /** Takes a value whose parameter is already known. */
  take(member: Member, key: string, value: unknown, source: Source): void {
    const isUsual =
      typeof value === 'string' && key === member.declaration.key && source === this.usualSource(member.index)
    if (isUsual) this.known(member.index, value)
    else this.add(member.index, { value, source, key, subscript: undefined })
  }

  known(index: number, value: string): void {
    if (this.slots[index] === undefined) this.slots[index] = value
    else this.add(index, value)
  }

  other(key: string, value: string | undefined): void {
    // Most undeclared keys need no decoding to be sure of that, and their values are never decoded.
    if (!this.strict && !this.keyIndex.keys.query?.has(key) && !/[%+[]/.test(key)) return
    const [name] = decodePair(key, undefined)
    const isWanted = this.strict || this.keyIndex.keys.query?.has(name) || this.bracketed(name, 'query')
    if (isWanted) this.takeEntry(name, decodePair(key, value)[1], 'query')
  }

  /** All that was sent for a parameter, in order. */
  sent({ index, declaration: { key } }: Member): Sent[] {
    const slot = this.slots[index] ?? []
    const source = this.usualSource(index)
    return (typeof slot === 'string' ? [slot] : slot).map((value) =>
      typeof value === 'string' ? { value, source, key, subscript: undefined } : value,
    )
  }

  /** The source to name in an error about the request, or about a parameter that came from `source` if it was sent. */
  sourceFor(index?: number, source?: Source): Source {
    const likely = source ?? (this.hasForm ? 'form' : 'query')
    if (index === undefined) return likely
    const sources = this.keyIndex.sourcesOf(index)
    return sources.includes(likely) ? likely : (sources[0] as Source)
  }

  private usualSource(index: number): Source {
    const sources = this.keyIndex.sourcesOf(index)
    return sources.length === 1 ? (sources[0] as Source) : this.usual
  }

  private count(keys: number): void {
    this.keyCount += keys
    if (this.keyCount > this.limits.keys) this.fault = overLimit('keys', this.limits.keys, 400)
  }

  private add(index: number, item: string | Sent): void {
    const slot = this.slots[index]
    if (slot === undefined) this.slots[index] = [item]
    else if (typeof slot === 'string') this.slots[index] = [slot, item]
    else slot.push(item)
  }

  /** The parameter for a key such as `tag[]` or `filter[size]`, and where its brackets open. */
  private bracketed(key: string, source: Source): [Member, number] | undefined {
    const keys = this.keyIndex.keys[source]
    if (!key.endsWith(']')) return undefined
    // The declared key may itself hold brackets, as `filter[tag]` does in `filter[tag][]`.
    for (const open of [key.lastIndexOf('['), key.indexOf('[')]) {
      const member = open > 0 ? keys?.get(key.slice(0, open)) : undefined
      if (member !== undefined) return [member, open]
    }
    return undefined
  }

  private takeEntry(key: string, value: unknown, source: Source): void {
    const exact = this.keyIndex.keys[source]?.get(key)
    if (exact !== undefined) {
      this.take(exact, key, value, source)
      return
    }
    const [member, open = 0] = this.bracketed(key, source) ?? []
    if (member === undefined) this.noteUnknown(key, source)
    else
      this.add(member.index, { value, source, key: key.slice(0, open), subscript: key.slice(open + 1, -1) })
  }

  private noteUnknown(key: string, source: Source): void {
    if (!this.strict || source === 'cookie' || key === '_charset_' || this.keyIndex.otherKeys.includes(key))
      return
    this.unknown ??= new Map()
    if (this.unknown.size <= this.limits.errors) this.unknown.set(key, source)
  }
}
