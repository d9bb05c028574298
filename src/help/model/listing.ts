import type { Step } from '../../checkers/core/contract.js'
import type { Text } from '../../i18n/message.js'
import type { BoundRule, Declaration, Member, SetModel, Source } from '../../param/declare/declaration.js'
import { branchOf, OTHERWISE, tagValue, toMember } from '../../param/declare/declaration.js'
import { setOf } from '../../param/declare/object-type.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import type { SetParts } from '../../param/declare/set-parts.js'
import { keysOf, sourcesOn } from '../../param/intake/key-index.js'
import { nestedKey } from '../../param/intake/key-path.js'
import type { Endpoint } from './endpoint.js'

// A listing is what help shows of a set, in no language yet: a tree without the parameters that are
// hidden or that the endpoint's method cannot deliver.

/** Where the fields of a set are listed, for the places in a tree that have the same. */
export interface Anchor {
  /** The object's name in bracket form. */
  readonly name: string
  /** Unique in its listing. */
  readonly id: number
  isRepeated: boolean
}

/** A parameter that help shows, with where the endpoint reads it from. */
export interface Listed {
  readonly member: Member
  readonly sources: Source[]
  /** The steps that `withCheck` adds to it. */
  readonly checks: readonly Step[]
  /** What an object or a tuple holds, or each row of a list. */
  readonly object?: Listing | undefined
  readonly anchor?: Anchor | undefined
  /** In place of `object`, where a tree has the fields of an object that is listed already. */
  readonly repeats?: Anchor | undefined
  /** What each item of a list of lists is. */
  readonly item?: Listed | undefined
  /** What each entry of a record is. */
  readonly entry?: Listed | undefined
  /** For a variant's tag, what each of its values adds. */
  readonly branches?: readonly Branch[] | undefined
}

/** What help shows of a route's set, an object or a branch. */
export interface Listing {
  readonly params: readonly Listed[]
  readonly rules: readonly BoundRule[]
  readonly strict: boolean
  readonly loose: boolean
  readonly notes: readonly Text[]
}

/** A branch of a variant, with the tag that chooses it as a client sends that. It is empty for `otherwise`. */
export interface Branch extends Listing {
  readonly value: string
}

type Locator = (declaration: Declaration) => Source[]

/** A nested parameter comes from where its parent does, unless it names fewer sources. */
function within(outer: readonly Source[]): Locator {
  return ({ sources, setSources }) =>
    outer.filter((source) => (sources ?? setSources)?.includes(source === 'body' ? 'form' : source) ?? true)
}

/** Where a set is being listed. */
interface Site {
  readonly locate: Locator
  readonly count: { anchors: number }
  /** Inside a parameter: the name of the object, and the sets that the top-level parameter has listed so far. */
  readonly parent?: string
  readonly anchors?: Map<SetModel, Anchor> | undefined
}

function listMember(member: Member, checks: readonly Step[], site: Site): Listed[] {
  const { declaration } = member
  const {
    key,
    list,
    type: { structure },
  } = declaration
  const sources = declaration.hidden ? [] : site.locate(declaration)
  if (sources.length === 0) return []
  const listed = { member, sources, checks }
  if (structure === undefined) return [listed]
  const { count, anchors = new Map<SetModel, Anchor>() } = site
  const name = site.parent === undefined ? key : nestedKey(site.parent, key)
  const parent = list === undefined || structure.kind === 'list' ? name : `${name}[0]`
  if ('value' in structure) {
    const step = structure.kind === 'list' ? '0' : '*'
    const inner = toMember(step, { ...structure.value, key: step }, 0)
    const [one] = listMember(inner, [], { locate: () => sources, count, parent, anchors })
    return [structure.kind === 'list' ? { ...listed, item: one } : { ...listed, entry: one }]
  }
  const { set } = structure
  const repeats = structure.isLazy ? anchors.get(set) : undefined
  if (repeats !== undefined) {
    repeats.isRepeated = true
    return [{ ...listed, repeats }]
  }
  const anchor = { name: parent, id: count.anchors++, isRepeated: false }
  if (!anchors.has(set)) anchors.set(set, anchor)
  const parts = structure.kind === 'tuple' ? undefined : setOf(set).parts
  return [
    {
      ...listed,
      anchor,
      object: listSet(set, parts, { locate: within(sources), count, parent, anchors }, 0),
    },
  ]
}

/** Changing a variant copies a declaration once for each branch, so the copies are compared field by field. */
function isSame(a: Listed, b: Listed): boolean {
  const other: Readonly<Record<string, unknown>> = { ...b.member.declaration }
  return (
    [a, b].every(({ checks, branches }) => checks.length === 0 && branches === undefined) &&
    Object.entries(a.member.declaration).every(([field, value]) => value === other[field])
  )
}

/** What all branches have in common is listed once, before the tag. */
function listVariant(tag: Member, parts: SetParts, site: Site): Listing {
  const { declaration } = tag
  const [listed] = listMember(tag, [], site)
  const all = Array.from(tag.branches ?? [], ([key, set]): Branch => {
    // Without the tag only one branch is shown, so none may refer to what another has listed.
    const own = listed ? site : { ...site, anchors: site.anchors && new Map(site.anchors) }
    const value = key === OTHERWISE ? key : declaration.type.format(tagValue(declaration, key))
    return { value, ...listSet(set, parts.branches?.get(key), own, tag.index + 1) }
  })
  const isShared = (listed: Listed): boolean =>
    all.length > 1 && all.every(({ params }) => params.some((other) => isSame(listed, other)))
  const shared = all[0]?.params.filter(isShared) ?? []
  const strict = all.every((branch) => branch.strict)
  const loose = all.every((branch) => branch.loose)
  const branches = all.map((branch) => ({
    ...branch,
    params: branch.params.filter((listed) => !isShared(listed)),
    strict: branch.strict && !strict,
    loose: branch.loose && !loose,
    notes: branch.notes.filter((note) => !parts.notes.includes(note)),
  }))
  if (listed !== undefined)
    return { params: [...shared, { ...listed, branches }], rules: [], strict, loose, notes: parts.notes }
  // A reader who is not told of the tag can only reach the branch of its default.
  const usual =
    all[[...(tag.branches?.values() ?? [])].indexOf(branchOf(tag, declaration.default) as SetModel)]
  return usual === undefined
    ? { params: shared, rules: [], strict, loose, notes: parts.notes }
    : { ...usual, notes: [...new Set([...parts.notes, ...usual.notes])] }
}

/** A branch starts with the tags that led to it; `from` is the position of its first own member. */
function listSet(set: SetModel, parts: SetParts | undefined, site: Site, from: number): Listing {
  if (set.tag !== undefined) return listVariant(set.tag, parts as SetParts, site)
  const params = set.members.slice(from).flatMap((member) => {
    const checks = set.checks.filter((check) => check.member === member).map(({ step }) => step)
    return listMember(member, checks, site)
  })
  return { params, rules: set.rules, strict: set.strict, loose: set.loose, notes: parts?.notes ?? [] }
}

/** Where an endpoint's method reads a top-level parameter from; nowhere if it needs a body and has none. */
export function sourcesAt(
  { shape, hasBody }: Pick<Endpoint, 'shape' | 'hasBody'>,
  declaration: Declaration,
): Source[] {
  return sourcesOn(shape, declaration).filter((source) => hasBody || (source !== 'form' && source !== 'body'))
}

/** Whether a source takes keys with brackets and can say `null`. A path, a header and a cookie have only plain text. */
export function takesBrackets(source: Source): boolean {
  return source === 'query' || source === 'form' || source === 'body'
}

/** What help shows of an endpoint's set. */
export function listingOf(endpoint: Endpoint): Listing {
  const { compiled, parts } = endpoint.set
  return listSet(
    compiled,
    parts,
    { locate: (declaration) => sourcesAt(endpoint, declaration), count: { anchors: 0 } },
    0,
  )
}

/** The parameters of a listing and of its branches, without those nested in them. */
export function besideEachOther({ params }: Listing): Listed[] {
  return params.flatMap((listed) => [listed, ...(listed.branches ?? []).flatMap(besideEachOther)])
}

function namedInside({ object, entry, item = entry }: Listed): Listed[] {
  return object === undefined ? (item === undefined ? [] : namedInside(item)) : declaredIn(object)
}

/** Every parameter of a listing, at any depth. */
export function declaredIn(listing: Listing): Listed[] {
  return besideEachOther(listing).flatMap((listed) => [listed, ...namedInside(listed)])
}

/** The key of the path segment that feeds a parameter, if one does. It may be an alias. */
export function segmentOf({ shape }: Endpoint, { member, sources }: Listed): string | undefined {
  if (!sources.includes('path')) return undefined
  return keysOf(member.declaration).find((key) => shape.pathKeys.includes(key))
}

/**
 * The one source that the usage line shows and the try-it form uses. It is the form where there is a choice,
 * unless the body belongs to a `schema.body` or the method seldom has one.
 */
export function placeOf({ method, hasBodySchema }: Endpoint, listed: Listed): Source {
  const inside = namedInside(listed)
  const forAll = listed.sources.filter((source) => inside.every(({ sources }) => sources.includes(source)))
  const sources = forAll.length > 0 ? forAll : listed.sources
  const seldomHasBody = method === 'DELETE' || method === 'OPTIONS'
  const prefersQuery = hasBodySchema || (seldomHasBody && !holdsSecret(listed.member.declaration))
  const liked: Source[] = prefersQuery ? ['path', 'query'] : ['path', 'form', 'query']
  return liked.find((source) => sources.includes(source)) ?? (sources[0] as Source)
}
