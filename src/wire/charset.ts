import { type Failure, failure } from '../i18n/failure.js'
import { runSteps, type Steps } from '../limits/steps.js'
import { isUtf8, utf8Text } from '../platform/node.js'

/** Turns bytes into text, or gives nothing if they are not valid in its charset. */
export type Decoder = (bytes: Uint8Array) => string | undefined

/** Strict UTF-8. A byte-order mark is kept. */
export const decodeUtf8: Decoder = (bytes) => (isUtf8(bytes) ? utf8Text(bytes) : undefined)

/** Whether a declared charset, or the lack of one, means UTF-8. */
export function meansUtf8(label: string | undefined): boolean {
  return label === undefined || /^utf-?8$/i.test(label)
}

/** The decoder for a charset label of the Encoding Standard, if the runtime knows it. */
export function decoderFor(label: string | undefined): Decoder | undefined {
  if (meansUtf8(label)) return decodeUtf8
  const create = (): InstanceType<typeof TextDecoder> =>
    new TextDecoder(label, { fatal: true, ignoreBOM: true })
  let decoder: ReturnType<typeof create>
  try {
    decoder = create()
  } catch {
    return undefined
  }
  return (bytes) => {
    try {
      // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1 and loses "€".
      return decoder.decode(bytes, { stream: true }) + decoder.decode()
    } catch {
      decoder = create()
      return undefined
    }
  }
}

/** The charset that a part's or file's media type names. */
export function charsetIn(mediaType: string): string | undefined {
  return /;\s*charset="?([\w.:-]+)/i.exec(mediaType)?.[1]
}

/** A client's name for a charset or an encoding, cut to a length that is safe to repeat in an error. */
export function clipLabel(label: string): string {
  return label.length > 40 ? `${label.slice(0, 40)}…` : label
}

/** The failure of a part or file whose charset has no decoder. */
export function unknownCharset(label: string): Failure {
  return failure('encoding.charset', { charset: clipLabel(label) })
}

/** The charset that a byte-order mark declares, and the bytes after the mark. */
export function splitMark(bytes: Uint8Array): [charset: string | undefined, rest: Uint8Array] {
  const first = bytes[0] ?? 0
  if (first < 0xef) return [undefined, bytes]
  const [, second, third] = bytes
  if (first === 0xef && second === 0xbb && third === 0xbf) return ['utf-8', bytes.subarray(3)]
  if (first === 0xff && second === 0xfe) return ['utf-16le', bytes.subarray(2)]
  if (first === 0xfe && second === 0xff) return ['utf-16be', bytes.subarray(2)]
  return [undefined, bytes]
}

const DECODED_PER_STEP = 2 ** 19

/** The failure of a NUL that follows these pieces of text. */
function* nulAfter(pieces: readonly string[]): Steps<Failure> {
  let line = 1
  let previous = ''
  for (const piece of pieces) {
    for (const char of piece) {
      if (char === '\r' || (char === '\n' && previous !== '\r')) line++
      previous = char
    }
    yield
  }
  return failure('encoding.fileNul', { line: String(line) })
}

/**
 * Reads a text file by its byte-order mark, else by the charset declared for it, else as UTF-8.
 * Text with NUL is refused with its line: it may be binary, or UTF-16 or UTF-32 that would be misread.
 */
export function* decodeSavedTextInSteps(
  bytes: Uint8Array,
  declared?: string,
): Steps<string | Failure | undefined> {
  const [marked, rest] = splitMark(bytes)
  const pieces: string[] = []
  try {
    const decoder = new TextDecoder(marked ?? declared, { fatal: true, ignoreBOM: true })
    for (let at = 0; at < rest.length; at += DECODED_PER_STEP) {
      const piece = decoder.decode(rest.subarray(at, at + DECODED_PER_STEP), { stream: true })
      const nul = piece.indexOf('\0')
      if (nul !== -1) return yield* nulAfter([...pieces, piece.slice(0, nul)])
      pieces.push(piece)
      yield
    }
    pieces.push(decoder.decode())
  } catch {
    return undefined
  }
  return pieces.join('')
}

/** As {@link decodeSavedTextInSteps}, without a pause or a cause. */
export function decodeSavedText(bytes: Uint8Array, declared?: string): string | undefined {
  const text = runSteps(decodeSavedTextInSteps(bytes, declared))
  return typeof text === 'string' ? text : undefined
}

/** Node gives header bytes as Latin-1 characters; this reads them as the UTF-8 that clients send. */
export function decodeHeaderText(text: string): string | undefined {
  if (!/[\x80-\xff]/.test(text) || /[\u0100-\uffff]/.test(text)) return text
  return decodeUtf8(new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)))
}
