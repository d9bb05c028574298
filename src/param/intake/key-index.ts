import { DeclarationError } from '../../errors/declaration-error.js'
import {
  branchOf,
  type Declaration,
  declarationsIn,
  type Member,
  notationOf,
  type SetModel,
  SOURCES,
  type Source,
} from '../declare/declaration.js'
import { isWholeBody } from '../declare/sources.js'
import { startsStep, stepsOfKey } from './key-path.js'

/** What a route can deliver. */
export interface RouteShape {
  /** Its method and URL, for errors. */
  readonly label: string
  readonly pathKeys: readonly string[]
  readonly hasBody: boolean
  /** Keys that the route's other schemas declare, which a strict set leaves alone. */
  readonly otherKeys: readonly string[]
}

/** The parameter that a key is for, and where its own part of that key ends. */
export interface KeyMatch {
  readonly member: Member
  readonly end: number
}

const PATH: readonly Source[] = ['path']
const QUERY: readonly Source[] = ['query']
const FORM: readonly Source[] = ['form']
const QUERY_AND_FORM: readonly Source[] = ['query', 'form']

/** A parameter's key and aliases. */
export function keysOf({ key, aliases }: Declaration): string[] {
  return [key, ...aliases]
}

/** Where a route reads a parameter from. Throws if it could never arrive. */
export function sourcesOn(route: RouteShape, declaration: Declaration): readonly Source[] {
  const { key, sources, setSources, type } = declaration
  const mayBeLocal = type.settingsOnly === true || type.structure !== undefined
  const local = mayBeLocal ? declarationsIn(declaration).find((one) => one.type.settingsOnly) : undefined
  if (local !== undefined) {
    const cause = `the type ${local.type.name} is for settings, since it reads the server's own files; ${route.label} can take a pathname`
    throw new DeclarationError('FST_PARAM_BAD_TYPE', local.key, cause)
  }
  const { pathKeys } = route
  const inPath = pathKeys.length > 0 && keysOf(declaration).some((one) => pathKeys.includes(one))
  if (sources === undefined && !type.upload) {
    if (inPath) return PATH
    if (setSources === undefined) return route.hasBody ? QUERY_AND_FORM : QUERY
  }
  const wanted = sources ?? (type.upload ? FORM : (setSources as readonly Source[]))
  const possible = wanted.filter((source) =>
    source === 'path' ? inPath : (source !== 'form' && source !== 'body') || route.hasBody,
  )
  if (possible.length > 0) return possible
  const cause = wanted.includes('path')
    ? `it comes from the path, but ${route.label} has no :${key} segment`
    : `it comes from the ${wanted[0]}, but ${route.label} has no body`
  throw new DeclarationError('FST_PARAM_BAD_ROUTE', key, cause)
}

/**
 * Whether the steps from `end` on are addressed to a parameter. At the top level, a dot after the key of a
 * plain value starts no step: `submit.x`, which an image button sends, is a key of its own.
 */
function takesSteps({ type, list }: Declaration, key: string, end: number, isNested: boolean): boolean {
  if (isNested || type.structure !== undefined || type.readAll !== undefined) return true
  // A bracket that never closes is what `age[>=]=18` leaves, and must not pass for another key.
  if (key[end] === '[') return key.endsWith(']') || key.includes('].', end) || !key.includes(']', end)
  return type.pairs !== undefined || (list !== undefined && /^\.\d+(?:[[.]|$)/.test(key.slice(end)))
}

function separatorsOf(declaration: Declaration): string[] {
  const { structure } = declaration.type
  const own = declaration.list?.separator
  const inTuple = structure?.kind === 'tuple' ? structure.separator : undefined
  return [own ?? [], inTuple ?? [], notationOf(declaration)?.separators ?? []].flat()
}

/** Which key of which source feeds each parameter: on one route, in `parse`, or inside a nested object. */
export class KeyIndex {
  readonly members: readonly Member[]
  readonly set: SetModel
  readonly route: RouteShape | undefined
  /** Each member's sources. */
  readonly sources: readonly (readonly Source[])[]
  /** For each source that is read at all, its keys and aliases. Header names are in lower case. */
  readonly keys: Readonly<Record<Source, ReadonlyMap<string, Member> | undefined>>
  readonly otherKeys: readonly string[]
  /** The tag, if the set is a variant. */
  readonly tag: Member | undefined
  /** The parameters that are the whole body. Only the branches of a variant can make that more than one. */
  readonly wholeBody: readonly Member[]
  /** Without a route, the other parameters that have a parameter's key. They get its values too. */
  readonly twins: Map<Member, Member[]> | undefined = undefined
  /** In bracket form, what stands before the last step of keys such as `filter[tag]` and `a.b`. */
  readonly stems: Set<string> | undefined = undefined
  /** Whether keys that no parameter has are more than passed over. */
  readonly mindsUnknown: boolean
  /** The objects whose members are sent as keys of their own. */
  readonly claimants: readonly Member[]
  /** Whether any declared key has a bracket or a dot. */
  readonly hasSteps: boolean = false
  /** The other spellings of keys such as `filter[tag]` and `a.b`. */
  private readonly spellings: Map<string, string> | undefined = undefined
  private readonly longest: number = 0
  private knownSeparators: readonly string[] | undefined = undefined
  private branchIndexes: Map<SetModel, KeyIndex> | undefined = undefined

  /** Without a route there is one input, and every parameter is read from it. */
  constructor(set: SetModel, route?: RouteShape) {
    const { members } = set
    this.members = members
    this.set = set
    this.route = route
    this.otherKeys = route?.otherKeys ?? []
    this.tag = set.tag
    this.wholeBody = members.filter((member) => isWholeBody(member.declaration))
    this.claimants = members.filter(({ declaration }) => declaration.notation?.claims)
    this.mindsUnknown = (set.strict || set.loose) && set.tag === undefined
    this.sources = members.map(({ declaration }) =>
      route
        ? sourcesOn(route, declaration)
        : (declaration.sources ??
          (declaration.type.upload ? FORM : (declaration.setSources ?? QUERY_AND_FORM))),
    )
    const reads = (source: Source, { index }: Member): boolean =>
      route === undefined || this.sourcesOf(index).includes(source)
    const keysIn = (source: Source): Map<string, Member> | undefined => {
      const keys = new Map<string, Member>()
      for (const member of members.filter((one) => reads(source, one)).reverse())
        for (const key of keysOf(member.declaration).reverse())
          keys.set(source === 'header' ? key.toLowerCase() : key, member)
      return keys.size === 0 ? undefined : new Map([...keys].reverse())
    }
    this.keys = Object.fromEntries(SOURCES.map((source) => [source, keysIn(source)])) as KeyIndex['keys']

    for (const member of members) {
      for (const key of keysOf(member.declaration)) {
        const first = route === undefined && this.tag === undefined ? this.keys.query?.get(key) : member
        if (first !== member && first !== undefined) {
          this.twins ??= new Map()
          this.twins.set(first, [...(this.twins.get(first) ?? []), member])
        }
        this.hasSteps ||= /[[.]/.test(key)
        const steps = stepsOfKey(key) ?? []
        this.longest = Math.max(this.longest, key.length + steps.length)
        if (steps.length === 0) continue
        this.stems ??= new Set()
        this.spellings ??= new Map()
        let bracketed = steps[0] as string
        for (const step of steps.slice(1)) {
          this.stems.add(bracketed)
          bracketed += `[${step}]`
        }
        this.spellings.set(bracketed, key).set(steps.join('.'), key)
      }
    }
  }

  /** All that the set splits text at, at any depth. */
  get separators(): readonly string[] {
    this.knownSeparators ??= [
      ...new Set(
        this.members.flatMap(({ declaration }) => declarationsIn(declaration)).flatMap(separatorsOf),
      ),
    ]
    return this.knownSeparators
  }

  sourcesOf(index: number): readonly Source[] {
    return this.sources[index] as readonly Source[]
  }

  /** The parameter that a key is for. The longest declared key wins, so one that is declared literally does. */
  locate(key: string, source: Source, isNested: boolean): KeyMatch | undefined {
    const keys = this.keys[isNested ? 'query' : source]
    if (keys === undefined) return undefined
    const exact = key.length > this.longest ? undefined : keys.get(key)
    if (exact !== undefined) return { member: exact, end: key.length }
    // Unless a declared key has steps of its own, only the first step can be the end of one.
    let last = Math.min(key.length, this.longest)
    if (!this.hasSteps) {
      let first = 1
      while (first < last && !startsStep(key, first)) first++
      last = first
    }
    for (let end = last; end > (this.hasSteps ? 0 : last - 1); end--) {
      const isWhole = end === key.length
      if (isWhole ? this.spellings === undefined : !startsStep(key, end)) continue
      const stem = key.slice(0, end)
      const member = keys.get(stem) ?? (this.spellings && keys.get(this.spellings.get(stem) ?? ''))
      if (member === undefined || (this.otherKeys.includes(key) && key.includes('.'))) continue
      if (isWhole || takesSteps(member.declaration, key, end, isNested)) return { member, end }
    }
    return undefined
  }

  /** The index of the branch that a tag chooses, if it chooses one. */
  branch(tag: unknown): KeyIndex | undefined {
    const set = this.tag && branchOf(this.tag, tag)
    if (set === undefined) return undefined
    if (this.route === undefined) return keyIndexOf(set)
    this.branchIndexes ??= new Map()
    const known = this.branchIndexes.get(set) ?? new KeyIndex(set, this.route)
    this.branchIndexes.set(set, known)
    return known
  }
}

const indexes = new WeakMap<SetModel, KeyIndex>()

/** A set's index apart from any route: for `parse`, and for a nested object. */
export function keyIndexOf(set: SetModel): KeyIndex {
  let index = indexes.get(set)
  if (index === undefined) {
    index = new KeyIndex(set)
    indexes.set(set, index)
  }
  return index
}
