import { Buffer } from 'node:buffer'
import { badBody, type WireFault } from '../fault.js'

/** A part's header block as Latin-1 text, a piece of its content, or `null` for its end. */
export type Piece = string | Buffer | null

/** The fault of a body that does not follow the multipart syntax. */
export const MALFORMED: WireFault = badBody('type', 'multipart', 400)

/** RFC 2046 allows 70 characters, and some clients send more. */
const MAX_BOUNDARY = 200
const MAX_HEADER_SIZE = 8192

const BAD_BOUNDARY = badBody('type', 'multipart.boundary', 400, { max: MAX_BOUNDARY })
const NO_BOUNDARY = badBody('type', 'multipart.boundaryNotFound', 400)
const BARE_LINE_FEED = badBody('type', 'multipart.lineEnds', 400)
const LONG_HEADER = badBody('type', 'multipart.longHeader', 400, { max: MAX_HEADER_SIZE })

const [TAB, LF, CR, SPACE, DASH] = [9, 10, 13, 32, 45]
const LINE_END = Buffer.from('\r\n')
const BLANK_LINE = Buffer.from('\r\n\r\n')

/**
 * Cuts a multipart body at its boundaries, as RFC 2046 describes. Content is handed on as views of
 * the chunks, never copied. A body that breaks the syntax makes it throw a `WireFault`.
 */
export class Splitter {
  readonly #delimiter: Buffer
  #state: 'preamble' | 'delimiter' | 'padding' | 'headers' | 'content' | 'epilogue' = 'preamble'
  /** What the last chunk left undecided. The first boundary needs no line end before it, so one is supplied. */
  #rest: Buffer = LINE_END
  /** The line end that closes the headers is searched again, because an empty part may share it with its boundary. */
  #skip = 0

  constructor(boundary: string | undefined) {
    if (!boundary || boundary.length > MAX_BOUNDARY) throw BAD_BOUNDARY
    this.#delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1')
  }

  /** The pieces that this chunk completes. */
  split(chunk: Buffer): Piece[] {
    const pieces: Piece[] = []
    let data = this.#rest.length === 0 ? chunk : Buffer.concat([this.#rest, chunk])
    let before: string
    do {
      before = this.#state
      data = data.subarray(this.#read(data, pieces))
    } while (this.#state !== before)
    this.#rest = data
    return pieces
  }

  /** Throws unless the closing boundary has come. */
  end(): void {
    if (this.#state !== 'epilogue') throw this.#state === 'preamble' ? NO_BOUNDARY : MALFORMED
  }

  /** Reads up to the next change of state, and gives the number of bytes used. */
  #read(data: Buffer, pieces: Piece[]): number {
    switch (this.#state) {
      case 'preamble':
      case 'content':
        return this.#readContent(data, pieces)
      case 'delimiter':
        if (data.length >= 2) this.#state = data[0] === DASH && data[1] === DASH ? 'epilogue' : 'padding'
        return 0
      case 'padding':
        return this.#readPadding(data)
      case 'headers':
        return this.#readHeaders(data, pieces)
      case 'epilogue':
        return data.length
    }
  }

  #readContent(data: Buffer, pieces: Piece[]): number {
    const found = data.indexOf(this.#delimiter)
    const end = found === -1 ? this.#startOfPartialDelimiter(data) : found
    if (this.#state === 'content') {
      if (end > this.#skip) pieces.push(data.subarray(this.#skip, end))
      this.#skip = Math.max(0, this.#skip - end)
      if (found !== -1) pieces.push(null)
    }
    if (found === -1) return end
    this.#state = 'delimiter'
    return found + this.#delimiter.length
  }

  #startOfPartialDelimiter(data: Buffer): number {
    // A header cannot hold a carriage return, so the delimiter has only its first.
    const from = Math.max(0, data.length - this.#delimiter.length + 1)
    const at = data.subarray(from).lastIndexOf(CR)
    if (at === -1) return data.length
    const tail = data.subarray(from + at)
    return tail.equals(this.#delimiter.subarray(0, tail.length)) ? from + at : data.length
  }

  #readPadding(data: Buffer): number {
    let at = 0
    while (data[at] === SPACE || data[at] === TAB) at++
    if (at === data.length || (data[at] === CR && at + 1 === data.length)) return at
    if (data[at] !== CR || data[at + 1] !== LF) throw data[at] === LF ? BARE_LINE_FEED : MALFORMED
    this.#state = 'headers'
    return at
  }

  #readHeaders(data: Buffer, pieces: Piece[]): number {
    const longest = LINE_END.length + MAX_HEADER_SIZE + BLANK_LINE.length
    const end = data.subarray(0, longest).indexOf(BLANK_LINE)
    if (end === -1 && data.length >= longest) throw LONG_HEADER
    if (end === -1) return 0
    if (data.subarray(0, end).includes(this.#delimiter)) throw MALFORMED
    pieces.push(data.toString('latin1', LINE_END.length, end))
    this.#state = 'content'
    this.#skip = LINE_END.length
    return end + LINE_END.length
  }
}
