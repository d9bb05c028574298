/** From this length on, an engine keeps text that was cut from a longer one as a view of that. */
export const SHARED_SLICE = 13

/** A copy of a piece of text, so that a value which the app keeps does not keep the whole request in memory. */
export function detached(text: string): string {
  return text.length < SHARED_SLICE ? text : ` ${text}`.slice(1)
}
