import type { Member, Source } from '../../param/declare/declaration.js'
import type { Field } from './field.js'

/** What can be sent where. A route has limits that a set alone has not. */
export interface Destination {
  /** The sources that a parameter can be sent in, the preferred one first. */
  sourcesOf(member: Member): readonly Source[]
  /** Whether these fields, or their absence, would arrive as they are. */
  carries(member: Member, fields: readonly Field[], source: Source): boolean
  /** What is sent for a parameter in every request, such as a credential, so that no case can vary it. */
  held(member: Member): readonly Field[] | undefined
}

/** The one input of `set.parse`, which takes anything. */
export const SINGLE_INPUT: Destination = {
  sourcesOf: () => ['form'],
  carries: () => true,
  held: () => undefined,
}
