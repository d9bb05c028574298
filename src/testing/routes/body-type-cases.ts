import { failure } from '../../i18n/failure.js'
import { type BodyTypeName, MEDIA_TYPES } from '../../wire/body-types.js'
import type { PlannedCase } from '../cases/plan.js'
import { isInBody } from '../cases/requests/destination.js'
import type { BodyRules } from './body-rules.js'
import type { RouteCase } from './delivery.js'

/** A case for each type of body that a route's `bodyTypes` leaves out. The path and headers are those of its first case. */
export function wrongTypeCases(
  [first]: readonly PlannedCase[],
  { types, isListed, hasSchema }: BodyRules,
): RouteCase[] {
  // With its own schema for the body, a route leaves some types to Fastify.
  if (first === undefined || !isListed || hasSchema || types.length === 0) return []
  const placed = first.placed.filter(({ channel }) => !isInBody(channel))
  return (Object.keys(MEDIA_TYPES) as BodyTypeName[])
    .filter((type) => !types.includes(type))
    .map((wrongType) => ({
      label: 'bodyTypes',
      sends: `${MEDIA_TYPES[wrongType]} (type)`,
      param: '',
      subject: 'bodyTypes: outside',
      placed,
      error: { param: '', failure: failure('type') },
      wrongType,
    }))
}
