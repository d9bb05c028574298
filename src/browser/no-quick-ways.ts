// What stands in for `param/quick` in the build for browsers, which never generates code: only the walk runs.

/** No set has quick ways. */
export const hasQuickWays = (): boolean => false

/** No body is scanned. */
export const scanJson = (): undefined => undefined

/** Nothing is one. */
export class ScannedJson {}

/** There is none. */
export const QuickWay = { of: (): undefined => undefined }
