import { requestHooksOf } from '../internals.js'
import type { Listing, Registration } from '../registration.js'
import { foreignRouteHooksOf } from '../routes/final-options.js'

/** Any request hook may be a guard, and any `onRoute` hook may give one to each route. */
function guardsOf({ scope }: Registration): readonly unknown[] {
  return [...requestHooksOf(scope), ...foreignRouteHooksOf(scope)]
}

/** Routes behind a guard must not show in help that lacks this guard. */
function showsInParent(registration: Registration, parent: Registration): boolean {
  const { given } = registration
  if (given.inParentHelp !== undefined) return given.inParentHelp
  if (typeof given.help === 'object' && given.help.onRequest !== undefined) return false
  const shared = guardsOf(parent)
  return guardsOf(registration).every((hook) => shared.includes(hook))
}

const known = new WeakMap<Registration, readonly Listing[]>()

/** The help routes that show a registration's routes, the nearest first. Ask only once the app's hooks are final. */
export function listingsOf(registration: Registration): readonly Listing[] {
  let listings = known.get(registration)
  if (listings === undefined) {
    const { listing, parent } = registration
    const above = parent !== undefined && showsInParent(registration, parent) ? listingsOf(parent) : []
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
