import { eastAsianWidth } from 'get-east-asian-width'

/** What a terminal would act on, and the marks that reorder the rest of a line. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e]/gu

const ASCII = /^[ -~]*$/

const EMOJI = /\p{Emoji_Presentation}|\ufe0f/u

/** A line may not start with these. */
const CLOSING = /^[、。，．：；！？）」』】〕〉》”’ー]/

let segmenter: Intl.Segmenter | undefined

function graphemesOf(text: string): string[] {
  if (ASCII.test(text)) return [...text]
  segmenter ??= new Intl.Segmenter('en')
  return Array.from(segmenter.segment(text), ({ segment }) => segment)
}

function cellsOf(grapheme: string): number {
  const visible = grapheme.replace(/^[\p{M}\p{Cf}]+/u, '').codePointAt(0)
  if (visible === undefined) return 0
  return EMOJI.test(grapheme) ? 2 : eastAsianWidth(visible)
}

/** Writes control characters as escapes such as `\u001b`, which mean the same inside JSON text. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** How many columns printable text takes in a terminal. */
export function widthOf(text: string): number {
  if (ASCII.test(text)) return text.length
  return graphemesOf(text).reduce((sum, grapheme) => sum + cellsOf(grapheme), 0)
}

/** Adds spaces up to this many columns. */
export function pad(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)))
}

/** The runs that stay on one line: a word with the spaces after it, or one Chinese or Japanese character. */
function runsOf(line: string): string[] {
  const runs: string[] = []
  let mayBreak = true
  for (const grapheme of graphemesOf(line)) {
    const standsAlone = cellsOf(grapheme) === 2 && !/\p{Script=Hangul}/u.test(grapheme)
    const clings = grapheme === ' ' || CLOSING.test(grapheme)
    if (runs.length === 0 || (!clings && (mayBreak || standsAlone))) runs.push(grapheme)
    else runs[runs.length - 1] += grapheme
    mayBreak = standsAlone || grapheme === ' '
  }
  return runs
}

/** Breaks prose into printable lines of at most `width` columns. A longer word is kept whole. */
export function wrap(text: string, width: number): string[] {
  return text.split(/\r?\n/).flatMap((paragraph) => {
    const lines = ['']
    let used = 0
    for (const run of runsOf(printable(paragraph.replaceAll('\t', ' ')))) {
      if (used > 0 && used + widthOf(run.trimEnd()) > width) {
        lines.push('')
        used = 0
      }
      lines[lines.length - 1] += run
      used += widthOf(run)
    }
    return lines.map((line) => line.trimEnd())
  })
}
