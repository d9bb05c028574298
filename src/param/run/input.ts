import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { type Entry, type FoundEntry, Upload } from '../../wire/entry.js'
import { overLimit, type WireFault } from '../../wire/fault.js'
import { decodePair, type PairSink, scanPairs, splitPairs } from '../../wire/urlencoded.js'
import type { Member, Source } from '../declare/declaration.js'
import { KeyIndex } from './key-index.js'
import { hasMoreSteps } from './key-path.js'
import { Members, membersOf, type ReadResult, type Sent } from './sent.js'
import type { SortedJson } from './sorted-json.js'

/** What was sent for one parameter. Text under its own key from the usual source is a bare string, which costs no object. */
export type SentValues = undefined | string | (string | Sent)[]

/** It stands apart so that `takeEntry`, which most keys go through, has no closure to allocate for. */
function replayOf(key: string, value: unknown, source: Source): (branch: Input) => void {
  return (branch) => branch.takeEntry(key, value, source)
}

const NO_KEYS = new KeyIndex([], undefined)

/** What was sent for one object, sorted by parameter. The request is the root, and each nested object has its own. */
export class Input implements PairSink {
  readonly keyIndex: KeyIndex
  readonly limits: Limits
  /** The request's own input, which keeps what is counted across the whole request. */
  readonly root: Input
  /** Whether it is inside a parameter. A branch of the request's own variant is not. */
  readonly isNested: boolean
  byMember: readonly SentValues[]
  /** The members of a JSON object, which count beside those of `byMember`. */
  json: SortedJson | undefined = undefined
  /** Keys that no parameter has, kept only for a strict set. */
  unknown: Map<string, Source> | undefined = undefined
  fault: WireFault | undefined = undefined
  /** What `read` has made of each parameter. It must not be called until all has been taken. */
  results: ReadResult[] | undefined = undefined
  /** For a variant, the input of its branch once that is known. */
  chosen: Input | undefined = undefined
  /** Whether a form or a JSON object was sent. Only the root's counts. */
  hasForm = false
  /** The source of bare strings, for a parameter that has several. */
  private usual: Source
  private readonly strict: boolean
  private keyCount = 0
  private cost = 0
  /** For a variant, all that was sent, kept until the tag has chosen the set that reads it. */
  private held: ((branch: Input) => void)[] | undefined

  /** A nested object's input has a `parent`, and the `source` that its first member came from. */
  constructor(keyIndex: KeyIndex, limits: Limits, strict: boolean, parent?: Input, source?: Source) {
    this.keyIndex = keyIndex
    this.limits = limits
    this.root = parent?.root ?? this
    this.isNested = source !== undefined
    this.byMember = keyIndex.nothing
    this.usual = source ?? 'query'
    this.strict = strict && keyIndex.tag === undefined
    this.held = keyIndex.tag && []
  }

  /** Takes query text from `from` on. It must come before the form. `respell` may rewrite text that is not ASCII. */
  takeQuery(text: string, from: number, respell?: (query: string) => string): void {
    const { keys } = this.limits
    const count = scanPairs(text, from, this.keyIndex.queryTable, this, keys)
    if (count !== -1) this.count(count)
    else this.count(splitPairs(respell?.(text.slice(from)) ?? text.slice(from), this, keys))
  }

  /** Takes the fields of the request's form, which may have been scanned with this index's `formTable`. */
  takeForm(entries: readonly Entry[]): void {
    this.noteForm()
    if (!this.count(entries.length)) return
    const isUsual = this.usual === 'form'
    for (let at = 0; at < entries.length; at++) {
      const entry = entries[at] as Entry | FoundEntry
      if (isUsual && entry.length === 3) this.known(entry[2], entry[1])
      else this.takeEntry(entry[0], entry[1], 'form')
    }
  }

  takeEntries(entries: readonly Entry[], source: Source): void {
    if (source === 'form') this.noteForm()
    if (source !== 'cookie') this.count(entries.length)
    if (this.fault !== undefined) return
    const { keyIndex } = this
    const exact = this.held === undefined && keyIndex.stems === undefined ? keyIndex.keys[source] : undefined
    for (const entry of entries) {
      const member = exact?.get(entry[0])
      if (member === undefined) this.takeEntry(entry[0], entry[1], source)
      else this.store(member, entry[0], '', entry[1], source)
    }
  }

  /** Takes a JSON object as the form, from its text or what `scanJson` gave. */
  takeJson(json: SortedJson | JsonSource): void {
    this.noteForm()
    if (json instanceof JsonSource) this.takeMembers(json.members(), 'form')
    else {
      this.count(json.keyCount)
      this.useJson(json)
    }
  }

  /** Takes the whole body: a `JsonSource`, the entries of a form, or an `Upload` of any other bytes. */
  takeBody(body: JsonSource | Upload | readonly Entry[]): void {
    this.held?.push((branch) => branch.takeBody(body))
    for (const { index, declaration } of this.keyIndex.wholeBody) {
      const { key, type } = declaration
      let value: unknown = Array.isArray(body) ? new Members(body) : body
      if (body instanceof Upload && !type.upload) value = type.kind === 'bytes' ? body.bytes : body.text()
      this.add(index, { value, source: 'body', key, rest: '' })
    }
  }

  /** Takes the members of an object one by one, up to the limit on keys. */
  takeMembers(members: Iterable<Entry>, source: Source): void {
    for (const [key, value] of members) {
      if (!this.count(1)) return
      this.takeEntry(key, value, source)
    }
  }

  /** Takes a value whose parameter is already known. */
  take(member: Member, key: string, value: unknown, source: Source): void {
    this.held?.push((branch) => {
      const own = branch.keyIndex.keys[source]?.get(source === 'header' ? key.toLowerCase() : key)
      if (own !== undefined) branch.take(own, key, value, source)
    })
    this.store(member, key, '', value, source)
  }

  /** Takes a value under a key that may have steps, such as `items[0][sku]`. */
  takeEntry(key: string, value: unknown, source: Source): void {
    const { keyIndex, isNested, limits } = this
    this.held?.push(replayOf(key, value, source))
    const found = keyIndex.locate(key, isNested ? 'query' : source, isNested)
    if (keyIndex.stems?.has(key) && this.takeLiterals(key, value, source, found?.member)) return
    if (found === undefined || (isNested && !this.reads(found.member, source))) {
      this.noteUnknown(key, source)
      return
    }
    const { member, end } = found
    const rest = key.slice(end)
    if (
      !isNested &&
      (member.declaration.type.structure ?? member.declaration.type.readAll) &&
      hasMoreSteps(rest, limits.jsonDepth - 1)
    )
      this.root.fault ??= overLimit('jsonDepth', limits.jsonDepth, 400)
    this.store(member, rest === '' ? key : key.slice(0, end), rest, value, source)
  }

  known(index: number, value: string): void {
    if (this.byMember === this.keyIndex.nothing) this.byMember = new Array(this.byMember.length)
    if (this.byMember[index] === undefined) (this.byMember as SentValues[])[index] = value
    else this.add(index, value)
  }

  other(key: string, value: string | undefined): void {
    const { keyIndex } = this
    const wantsAll = this.strict || this.held !== undefined
    if (!wantsAll && keyIndex.isForeign(key)) return
    const [name] = decodePair(key, undefined)
    if (wantsAll || keyIndex.locate(name, 'query', false))
      this.takeEntry(name, decodePair('', value)[1], 'query')
  }

  /** All that was sent for a parameter, in order. */
  sent(member: Member): Sent[] {
    const { index, declaration } = member
    const { key } = declaration
    const values = this.byMember[index] ?? []
    const source = this.usualSource(index)
    const all = (typeof values === 'string' ? [values] : values).map((value) =>
      typeof value === 'string' ? { value, source, key, rest: '' } : value,
    )
    if (this.json?.values[index] === undefined) return all
    // The form comes after the query, and before the path, headers and cookies.
    const place = all.findLastIndex((one) => one.source === 'query') + 1
    return all.toSpliced(place, 0, { value: this.json.exact(member), source: 'form', key, rest: '' })
  }

  /** The source of a parameter's bare strings. */
  usualSource(index: number): Source {
    const sources = this.keyIndex.sourcesOf(index)
    return sources.length === 1 && !this.isNested ? (sources[0] as Source) : this.usual
  }

  /** The source to name in an error about the request, or about a parameter that came from `source` if it was sent. */
  sourceFor(index?: number, source?: Source): Source {
    if (this.isNested) return source ?? this.usual
    const likely = source ?? (this.root.hasForm ? 'form' : 'query')
    if (index === undefined) return likely
    const sources = this.keyIndex.sourcesOf(index)
    return sources.includes(likely) ? likely : (sources[0] as Source)
  }

  /** Counts keys against the request's limit, and says whether they are still within it. */
  count(keys: number): boolean {
    const { root, limits } = this
    root.keyCount += keys
    if (root.keyCount > limits.keys) root.fault ??= overLimit('keys', limits.keys, 400)
    return root.fault === undefined
  }

  /** Counts the work of reading against the request's limit, and says whether it is still within it. */
  spend(cost: number): boolean {
    this.root.cost += cost
    return this.root.cost <= this.limits.readCost
  }

  /** Ends the counting, so that reading a checked request again cannot pass a limit. */
  stopCounting(): void {
    this.root.keyCount = -Infinity
    this.root.cost = -Infinity
  }

  /** An empty input that shares nothing with this request but its limits. */
  apart(): Input {
    const input = new Input(NO_KEYS, this.limits, false)
    input.stopCounting()
    return input
  }

  /** Hands all that was sent for a variant to the branch with this index. */
  choose(keyIndex: KeyIndex): Input {
    const strict = keyIndex.set?.strict === true
    const branch = new Input(keyIndex, this.limits, strict, this, this.isNested ? this.usual : undefined)
    branch.usual = this.usual
    for (const give of this.held ?? []) give(branch)
    this.chosen = branch
    return branch
  }

  /** The JSON was sorted for the branch that its own tag names, which the path or the query may overrule. */
  private useJson(json: SortedJson): void {
    const { keyIndex, held } = this
    if (json.keyIndex === keyIndex) this.json = json
    else if (held === undefined)
      for (const [key, value] of json.source?.members() ?? []) this.takeEntry(key, value, 'form')
    else {
      const {
        index,
        declaration: { key },
      } = keyIndex.tag as Member
      const sorted = json.keyIndex.keys.form?.get(key)
      const value = sorted && json.values[sorted.index] !== undefined ? json.exact(sorted) : undefined
      if (value !== undefined && keyIndex.formKeys[index] === key)
        this.add(index, { value, source: 'form', key, rest: '' })
      held.push((branch) => branch.useJson(json))
    }
  }

  private noteForm(): void {
    if (this.keyCount === 0) this.usual = 'form'
    this.hasForm = true
  }

  /** Whether a nested parameter that names its sources has this one among them. */
  private reads({ declaration }: Member, source: Source): boolean {
    const sources = declaration.sources ?? declaration.setSources
    return (
      sources === undefined ||
      this.root.keyIndex.route === undefined ||
      sources.includes(source === 'body' ? 'form' : source)
    )
  }

  /**
   * Finds the values of keys that are declared literally, such as `filter[tag]`, in the object that was sent
   * as `filter`. It says whether that left nothing to do. `owner` is a parameter that `filter` itself is for.
   */
  private takeLiterals(key: string, value: unknown, source: Source, owner: Member | undefined): boolean {
    const members = this.held === undefined ? membersOf(value) : undefined
    if (members === undefined) return false
    const others: Entry[] = []
    for (const [name, item] of members) {
      if (!this.count(1)) return true
      const inner = `${key}[${name}]`
      const isLiteral =
        this.keyIndex.stems?.has(inner) ||
        this.keyIndex.locate(inner, this.isNested ? 'query' : source, this.isNested)?.end === inner.length
      if (isLiteral || owner === undefined) this.takeEntry(inner, item, source)
      else others.push([name, item])
    }
    if (owner === undefined) return true
    if (owner.declaration.type.structure === undefined) return false
    if (others.length > 0) this.store(owner, key, '', new Members(others), source)
    return true
  }

  private store(member: Member, key: string, rest: string, value: unknown, source: Source): void {
    const { index, declaration } = member
    const isUsual =
      typeof value === 'string' &&
      rest === '' &&
      key === declaration.key &&
      source === this.usualSource(index)
    if (isUsual) this.known(index, value)
    else this.add(index, { value, source, key, rest })
    const twins = this.keyIndex.twins?.get(member)
    if (twins !== undefined) for (const twin of twins) this.store(twin, key, rest, value, source)
  }

  private add(index: number, item: string | Sent): void {
    if (this.byMember === this.keyIndex.nothing) this.byMember = new Array(this.byMember.length)
    const byMember = this.byMember as SentValues[]
    const before = byMember[index]
    if (before === undefined) byMember[index] = [item]
    else if (typeof before === 'string') byMember[index] = [before, item]
    else before.push(item)
  }

  private noteUnknown(key: string, source: Source): void {
    if (!this.strict) return
    const isForOthers = source === 'cookie' || key === '_charset_' || this.keyIndex.otherKeys.includes(key)
    if (isForOthers && !this.isNested) return
    this.unknown ??= new Map()
    if (this.unknown.size <= this.limits.errors) this.unknown.set(key, source)
  }
}
