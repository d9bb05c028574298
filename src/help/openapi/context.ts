import type { Translator } from '../../i18n/translator.js'
import type { SetModel } from '../../param/declare/declaration.js'
import type { Definitions } from '../../param/describe/schema/definitions.js'
import type { Endpoint } from '../model/endpoint.js'
import type { Dialect } from './dialect.js'

/** What an operation is described from. */
export interface Described
  extends Pick<Endpoint, 'shape' | 'hasBody' | 'version' | 'precognition' | 'bodyTypes' | 'takesAnyType'> {
  readonly set: SetModel
  /** The method and the path, as the document spells them. */
  readonly method: string
  readonly path: string
  readonly dialect: Dialect
  readonly definitions: Definitions
  readonly translator: Translator
  /** Whether refusals are our problem+json, and not the app's own. */
  readonly sendsProblems: boolean
  /** Whether an object in a query is given member by member even where JSON text could carry it. */
  readonly flatQuery: boolean
  /** The keys of the route's `schema.response`, such as `4xx`. */
  readonly ownStatuses: readonly string[]
}
