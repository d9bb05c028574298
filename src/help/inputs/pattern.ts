import { isSafeOnV8 } from '../../regex/v8-safe.js'

/** A class as the `v` flag wants it: punctuation escaped, and a hyphen too unless it makes a range. */
function escapeClass(members: string): string {
  return members.replace(/\\.|\w-\w|([!#$%&*+,./:=?@~-])/g, (token, mark) => (mark ? `\\${mark}` : token))
}

/**
 * A JSON Schema pattern as HTML's, which must match the whole value and is read with the `v` flag.
 * A browser backtracks, so a pattern that could freeze the page gives nothing.
 */
export function toHtmlPattern(source: string): string | undefined {
  if (!isSafeOnV8(source)) return undefined
  let isAnchored = false
  const pattern = source.slice(1).replace(/\\.|\[((?:\\.|[^\]])+)\]|\$$/g, (token, members) => {
    if (members !== undefined) return `[${escapeClass(members)}]`
    isAnchored ||= token === '$'
    return token === '$' ? '' : token === '\\-' ? '-' : token
  })
  return isAnchored ? pattern : String.raw`${pattern}[\s\S]*`
}
