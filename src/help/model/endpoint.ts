import type { Text } from '../../i18n/message.js'
import type { Member, Source } from '../../param/declare/declaration.js'
import type { ParamSet } from '../../param/declare/set.js'
import { keysOf, type RouteShape, sourcesOn } from '../../param/run/key-index.js'
import type { BodyTypeName } from '../../wire/body-types.js'

/** A parameter's place in a URL pattern. The key of a wildcard is `*`. */
export interface Segment {
  readonly key: string
  readonly optional: boolean
}

/** A piece of a URL pattern: fixed text, already percent-encoded, or a segment. */
export type PathPart = string | Segment

/** One method of one route, as help needs to know it. */
export interface Endpoint {
  readonly method: string
  readonly url: string
  readonly path: readonly PathPart[]
  readonly shape: RouteShape
  /** Whether this method has a body; the route's other methods may differ. */
  readonly hasBody: boolean
  /** Whether the route has a `schema.body` beside its set. */
  readonly hasBodySchema: boolean
  /** What the form may come as. */
  readonly bodyTypes: readonly BodyTypeName[]
  readonly set: ParamSet<unknown>
  readonly summary: Text | undefined
  readonly description: Text | undefined
  readonly deprecated: boolean
}

/** A parameter that help shows for an endpoint, with where that method reads it from. */
export interface Listed {
  readonly member: Member
  readonly sources: Source[]
}

/** The parameters that are not hidden and that the endpoint's method can deliver. */
export function listedOn({ set, shape, hasBody }: Endpoint): Listed[] {
  return set.compiled.members
    .filter((member) => !member.declaration.hidden)
    .map((member) => ({
      member,
      sources: sourcesOn(shape, member.declaration).filter((source) => hasBody || source !== 'form'),
    }))
    .filter(({ sources }) => sources.length > 0)
}

/** The key of the path segment that feeds a parameter, if one does. It may be an alias. */
export function segmentOf({ shape }: Endpoint, { member, sources }: Listed): string | undefined {
  if (!sources.includes('path')) return undefined
  return keysOf(member.declaration).find((key) => shape.pathKeys.includes(key))
}
