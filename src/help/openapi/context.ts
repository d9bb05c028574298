import type { Translator } from '../../i18n/translator.js'
import type { SetModel } from '../../param/declare/declaration.js'
import type { Definitions } from '../../param/describe/schema/definitions.js'
import type { RouteShape } from '../../param/intake/key-index.js'
import type { BodyTypeName } from '../../wire/body-types.js'
import type { Dialect } from './dialect.js'

/** What an operation is described from. */
export interface Described {
  readonly set: SetModel
  readonly shape: RouteShape
  readonly method: string
  /** Whether this method has a body; the route's other methods may differ. */
  readonly hasBody: boolean
  readonly path: string
  /** The version that the route is constrained to, if any. */
  readonly version: string | undefined
  readonly dialect: Dialect
  readonly definitions: Definitions
  readonly translator: Translator
  /** Whether refusals are our problem+json, and not the app's own. */
  readonly sendsProblems: boolean
  /** Whether the route answers Precognition requests. */
  readonly precognition: boolean
  /** Whether an object in a query is given member by member even where JSON text could carry it. */
  readonly flatQuery: boolean
  /** The keys of the route's `schema.response`, such as `4xx`. */
  readonly ownStatuses: readonly string[]
  /** What the form may come as. */
  readonly bodyTypes: readonly BodyTypeName[]
  /** Whether the app has listed those. If not, a parameter that is the whole body takes any media type. */
  readonly listsBodyTypes: boolean
}
