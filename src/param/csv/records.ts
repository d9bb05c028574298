import lazy from '../../lazy/modules.cjs'

/** How much text is parsed at a time. */
const PIECE = 2 ** 15

/** Eight of the longest cells that Excel allows. A longer row is almost always a quote that never closes. */
const LONGEST_ROW = 2 ** 18

interface Parsed {
  readonly data: string[][]
  readonly errors: readonly { readonly row: number }[]
  readonly meta: { readonly cursor: number }
}

/** The rows of CSV text whose lines end in `\n`, a piece at a time. At a row with a misplaced quote it gives nothing, and ends. */
export function* recordsOf(text: string, delimiter: string): Generator<string[] | undefined> {
  const { Parser } = lazy.papaparse()
  for (let at = 0, size = PIECE; at < text.length; ) {
    const isLast = at + size >= text.length
    const { data, errors, meta }: Parsed = new Parser({ delimiter, newline: '\n' }).parse(
      text.slice(at, at + size),
      0,
      !isLast,
    )
    // A fault in the row that the piece has cut short may be none.
    const broken = errors.find(({ row }) => isLast || row < data.length)?.row
    yield* data.slice(0, broken)
    if (broken !== undefined || (data.length === 0 && size >= LONGEST_ROW)) return yield undefined
    if (isLast) return
    at += meta.cursor
    size = data.length === 0 ? size * 2 : PIECE
  }
}
