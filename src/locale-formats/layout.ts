// A layout is the order of the fields in something that `Intl` prints. People keep that order, but not the
// punctuation or the little words, so a layout's pattern takes any of those that the locale has in that place.

import { escapePattern } from '../regex/to-javascript.js'
import { sharedPattern } from './cache.js'
import { fold } from './fold.js'

/** One printed date or time, as `formatToParts` gives it. */
export type Parts = readonly Intl.DateTimeFormatPart[]

/** The longest text that is tried as a date or a time. */
export const MAX_LENGTH = 100

const PUNCTUATION = /[ .,/:-]+/

/** The words in a text that `Intl` prints, folded. */
export function wordsIn(text: string): string[] {
  return fold(text).split(PUNCTUATION).filter(Boolean)
}

/** A pattern for any of these, which tries the longest first. */
function anyOf(sources: Iterable<string>): string {
  return `(?:${[...new Set(sources)].sort((a, b) => b.length - a.length).join('|') || '(?!)'})`
}

/** A pattern for what may stand between two fields: these marks, and a few of these words. */
export function gapOf(marks: string, words: readonly string[]): string {
  return `[${marks}]{0,3}(?:${anyOf(words.map(escapePattern))}[${marks}]{0,3}){0,4}`
}

/** The names of one field's values, such as months. A name may stand for several, as "PM" does for twelve hours. */
export class Names {
  readonly #values = new Map<string, Set<number>>()
  readonly #sources = new Set<string>()

  /** Notes the name that a printed date or time has for a value. A plain number is no name. */
  learn(parts: Parts, type: Intl.DateTimeFormatPartTypes, value: number): void {
    const words = wordsIn(parts.find((part) => part.type === type)?.value ?? '')
    const key = words.join('')
    if (/^\d*$/.test(key)) return
    this.#values.set(key, (this.#values.get(key) ?? new Set()).add(value))
    this.#sources.add(words.map(escapePattern).join('[ .,/:-]{0,2}'))
  }

  /** A pattern for any of the names. One that ends in a digit must not take part of a longer number. */
  get source(): string {
    return String.raw`${anyOf(this.#sources)}(?!(?<=\d)\d)`
  }

  valuesOf(name: string): number[] {
    return [...(this.#values.get(wordsIn(name).join('')) ?? [])]
  }
}

/**
 * The patterns for the layouts of some printed samples. `fieldOf` gives a field's pattern, or nothing for a part
 * that says no more than a word does. `further` has more words that may follow a field.
 */
export function layoutsOf(
  samples: readonly Parts[],
  marks: string,
  fieldOf: (part: Intl.DateTimeFormatPart) => string | undefined,
  further: Readonly<Record<string, readonly string[]>> = {},
): RegExp[] {
  const words = new Map(Object.entries(further))
  for (const parts of samples) {
    let field = 'start'
    for (const part of parts) {
      if (fieldOf(part) !== undefined) field = part.type
      else words.set(field, [...(words.get(field) ?? []), ...wordsIn(part.value)])
    }
  }
  const gapAfter = (field: string): string => gapOf(field === 'start' ? ' .' : marks, words.get(field) ?? [])
  const sources = samples.map((parts) =>
    parts.map((part) => fieldOf(part)?.concat(gapAfter(part.type)) ?? '').join(''),
  )
  return Array.from(new Set(sources), (source) => sharedPattern(`^(?![.])${gapAfter('start')}${source}$`))
}
