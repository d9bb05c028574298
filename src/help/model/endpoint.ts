import type { Text } from '../../i18n/message.js'
import type { ParamSet } from '../../param/declare/set.js'
import type { RouteShape } from '../../param/intake/key-index.js'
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
  /** The version that it is constrained to. Other constraints are not shown, since they may be secret. */
  readonly version: string | undefined
  readonly path: readonly PathPart[]
  readonly shape: RouteShape
  /** Whether this method has a body; the route's other methods may differ. */
  readonly hasBody: boolean
  /** Whether the route has a `schema.body` beside its set. */
  readonly hasBodySchema: boolean
  /** What the form may come as. */
  readonly bodyTypes: readonly BodyTypeName[]
  /** Whether a parameter that is the whole body takes any media type, since the app has listed none for it. */
  readonly takesAnyType: boolean
  readonly set: ParamSet<unknown>
  readonly summary: Text | undefined
  readonly description: Text | undefined
  readonly deprecated: boolean
  readonly precognition: boolean
}
