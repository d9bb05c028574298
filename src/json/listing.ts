/**
 * How many more values one request may have searched for every fault against a schema. Faults that no reply shows,
 * as under `ignoreInvalid` or `not`, would otherwise be listed without end.
 */
export interface Listing {
  left: number
}

/** The listing of a new request. */
export function newListing(): Listing {
  return { left: 10_000 }
}
