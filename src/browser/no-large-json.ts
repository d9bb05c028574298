// What stands in for `param/check/large-json` in the build for browsers, which serves no routes.

/** Nothing is read ahead. */
export const readLargeJson = (): boolean => false
