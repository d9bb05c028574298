import lazy from '../../lazy/modules.cjs'
import { escapePattern } from '../../regex/to-javascript.js'

/** How much text is parsed at a time. */
const PIECE = 2 ** 15

/** Eight of the longest cells that Excel allows. A longer row is almost always a quote that never closes. */
const LONGEST_ROW = 2 ** 18

interface Parsed {
  readonly data: string[][]
  readonly errors: readonly { readonly row: number }[]
  readonly meta: { readonly cursor: number }
}

/** How a file sets its cells apart. */
export interface Dialect {
  readonly separator: string
  /** Whether spaces after a separator belong to it, as in `tea, "4,50"`. */
  readonly isSpaced: boolean
}

/** Text that starts with a row, without the spaces after its separators. The parser would miss a quote behind one. */
function withoutSpaces(text: string, separator: string): string {
  return text.replace(new RegExp(`(?:(${escapePattern(separator)}) *|(^|\n))((?:"[^"]*"?)*)`, 'g'), '$1$2$3')
}

/** The rows of CSV text whose lines end in `\n`, a piece at a time. At a row with a misplaced quote it gives nothing, and ends. */
export function* recordsOf(text: string, { separator, isSpaced }: Dialect): Generator<string[] | undefined> {
  const { Parser } = lazy.papaparse()
  let open = ''
  for (let at = 0; at < text.length; ) {
    const end = at + Math.max(PIECE, open.length)
    const isLast = end >= text.length
    const written = open + text.slice(at, end)
    const piece = isSpaced ? withoutSpaces(written, separator) : written
    const { data, errors, meta }: Parsed = new Parser({ delimiter: separator, newline: '\n' }).parse(
      piece,
      0,
      !isLast,
    )
    // The last quote before the cut may only seem misplaced.
    const broken = errors.find(({ row }) => isLast || row < data.length || errors.length > 1)?.row
    yield* data.slice(0, broken)
    open = piece.slice(meta.cursor)
    at = end
    if (broken !== undefined || (!isLast && open.length >= LONGEST_ROW)) return yield undefined
  }
}
