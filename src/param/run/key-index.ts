import { DeclarationError } from '../../errors/declaration-error.js'
import { KeyTable } from '../../wire/key-table.js'
import { type Declaration, type Member, SOURCES, type Source } from '../declare/declaration.js'

/** What a route can deliver. */
export interface RouteShape {
  /** Its method and URL, for errors. */
  readonly label: string
  readonly pathKeys: readonly string[]
  readonly hasBody: boolean
  /** Keys that the route's other schemas declare, which a strict set leaves alone. */
  readonly otherKeys: readonly string[]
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
  const { key, aliases, sources, type } = declaration
  const inPath = route.pathKeys.includes(key) || aliases.some((alias) => route.pathKeys.includes(alias))
  if (sources === undefined && !type.upload) return inPath ? PATH : route.hasBody ? QUERY_AND_FORM : QUERY
  const wanted = sources ?? FORM
  const possible = wanted.filter((source) =>
    source === 'path' ? inPath : source !== 'form' || route.hasBody,
  )
  if (possible.length > 0) return possible
  const cause = wanted.includes('path')
    ? `it comes from the path, but ${route.label} has no :${key} segment`
    : `it comes from the form, but ${route.label} has no body`
  throw new DeclarationError('FST_PARAM_BAD_ROUTE', key, cause)
}

/** Which key of which source feeds each parameter, on one route or in `parse`. */
export class KeyIndex {
  readonly members: readonly Member[]
  /** Each member's sources. */
  readonly sources: readonly (readonly Source[])[]
  /** The query's keys by member index; aliases are not in it. */
  readonly table: KeyTable
  /** For each source that is read at all, its keys and aliases. Header names are in lower case. */
  readonly keys: Readonly<Record<Source, ReadonlyMap<string, Member> | undefined>>
  readonly otherKeys: readonly string[]

  /** Without a route there is one input, and every parameter is read from it. */
  constructor(members: readonly Member[], route: RouteShape | undefined) {
    this.members = members
    this.otherKeys = route?.otherKeys ?? []
    this.sources = members.map(({ declaration }) =>
      route
        ? sourcesOn(route, declaration)
        : (declaration.sources ?? (declaration.type.upload ? FORM : QUERY_AND_FORM)),
    )
    const reads = (source: Source, { index }: Member): boolean =>
      route === undefined || this.sourcesOf(index).includes(source)
    const keysIn = (source: Source): Map<string, Member> | undefined => {
      const entries = members
        .filter((member) => reads(source, member))
        .flatMap((member) =>
          keysOf(member.declaration).map(
            (key) => [source === 'header' ? key.toLowerCase() : key, member] as const,
          ),
        )
      return entries.length === 0 ? undefined : new Map(entries)
    }
    this.keys = Object.fromEntries(SOURCES.map((source) => [source, keysIn(source)])) as KeyIndex['keys']
    // The table never finds a key that would need decoding, so "%" holds a place.
    this.table = new KeyTable(
      members.map((member) => (reads('query', member) ? member.declaration.key : '%')),
    )
  }

  sourcesOf(index: number): readonly Source[] {
    return this.sources[index] as readonly Source[]
  }
}
