import type { Steps } from '../../limits/steps.js'

const CHARS_PER_STEP = 2 ** 16

/** V8 makes a longer new array a hash table. */
const LONGEST_FAST_ARRAY = 2 ** 25

/** A text in pieces, with every kind of line end as `\n`. */
function* piecesOf(text: string): Generator<string> {
  for (let at = 0; at < text.length; ) {
    const end = at + CHARS_PER_STEP + Number(text.startsWith('\r\n', at + CHARS_PER_STEP - 1))
    yield text.slice(at, end).split(/\r\n?/).join('\n')
    at = end
  }
}

/** A file's text, with every kind of line end as `\n`. */
export function* readText(text: string): Steps<string> {
  if (!text.includes('\r')) return text
  const pieces: string[] = []
  for (const piece of piecesOf(text)) {
    pieces.push(piece)
    yield
  }
  return pieces.join('')
}

function* countLineEnds(text: string): Steps<number> {
  let count = 0
  for (const piece of piecesOf(text)) {
    for (let at = piece.indexOf('\n'); at !== -1; at = piece.indexOf('\n', at + 1)) count++
    yield
  }
  return count
}

/** A file's lines. A line end after the last one starts no further line. */
export function* readLines(text: string): Steps<string[]> {
  // An array that grows is copied whole, which cannot be paused and takes long for millions of lines.
  const lines = new Array<string>(Math.min((yield* countLineEnds(text)) + 1, LONGEST_FAST_ARRAY))
  let count = 0
  let open = ''
  for (const piece of piecesOf(text)) {
    const [first, ...others] = piece.split('\n')
    open += first
    for (const line of others) {
      lines[count++] = open
      open = line
    }
    yield
  }
  if (open !== '') lines[count++] = open
  lines.length = count
  return lines
}
