/** Text that has more than one reading, with two of them in canonical text. */
export interface Ambiguous {
  readonly ambiguous: readonly [string, string]
}

/** What a person's text means: canonical text, two readings, or nothing if the locale does not write it so. */
export type Reading = string | Ambiguous | undefined

/** Several readings of one text as one, such as those of two locales. It is ambiguous if any two differ. */
export function agreed(readings: readonly Reading[]): Reading {
  const [first, second] = new Set(readings.flatMap(textsOf))
  return first === undefined || second === undefined ? first : { ambiguous: [first, second] }
}

/** The readings that a result holds: none, one or two. */
export function textsOf(reading: Reading): readonly string[] {
  return typeof reading === 'object' ? reading.ambiguous : reading === undefined ? [] : [reading]
}
