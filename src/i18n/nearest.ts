import lazy from '../lazy/modules.cjs'

const sorted = (text: string): string => [...text].sort().join('')

/** The candidate that `text` is most likely a slip for, if any is close enough to suggest. */
export function nearest(text: string, candidates: Iterable<string>): string | undefined {
  if (text.length > 100) return undefined
  const typed = text.toLowerCase()
  let best: string | undefined
  let least = typed.length < 4 ? Math.min(typed.length, 2) : typed.length < 12 ? 3 : 4
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= least) continue
    const lower = candidate.toLowerCase()
    const edits = lazy.levenshtein().distance(typed, lower)
    // Two swapped letters are the likeliest slip of all.
    const distance = edits === 2 && sorted(typed) === sorted(lower) ? 0.5 : edits
    if (distance < least && distance < candidate.length) {
      best = candidate
      least = distance
    }
  }
  return best
}

/** The tail of a start-up error that points at the nearest name, or else lists them all. */
export function hint(text: string, candidates: readonly string[]): string {
  const near = nearest(text, candidates)
  return near === undefined ? `use one of ${candidates.join(', ')}` : `did you mean "${near}"?`
}
