import { requestHooksOf } from '../internals.js'
import type { FastifyParamOptions } from '../options.js'
import type { Listing, Registration } from '../registration.js'

/** Routes behind a guard must not show in help that lacks this guard, and any request hook may be one. */
function showsInParent({ scope }: Registration, given: FastifyParamOptions, parent: Registration): boolean {
  if (given.inParentHelp !== undefined) return given.inParentHelp
  if (typeof given.help === 'object' && given.help.onRequest !== undefined) return false
  const shared = requestHooksOf(parent.scope)
  return requestHooksOf(scope).every((hook) => shared.includes(hook))
}

const known = new WeakMap<Registration, readonly Listing[]>()

/** The help routes that show a registration's routes, the nearest first. Ask only once the app's hooks are final. */
export function listingsOf(registration: Registration): readonly Listing[] {
  let listings = known.get(registration)
  if (listings === undefined) {
    const { listing, parent, given } = registration
    const above = parent !== undefined && showsInParent(registration, given, parent) ? listingsOf(parent) : []
    listings = listing === undefined ? above : [listing, ...above]
    known.set(registration, listings)
  }
  return listings
}

/** Whether a registration, or one above it, serves help on this URL pattern. */
export function servesHelpAt(registration: Registration | undefined, url: string): boolean {
  return (
    registration !== undefined &&
    (registration.listing?.url === url || servesHelpAt(registration.parent, url))
  )
}
