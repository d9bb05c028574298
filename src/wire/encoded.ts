import { type Decoder, decodeUtf8 } from './charset.js'
import { percentDecode } from './percent.js'

// In `Doe%2CJo,Lee` only the raw comma separates, which the decoded text no longer shows. Such a value keeps its
// encoded text beside it. Any other is split as it reads, since many clients escape every separator.

/** A decoded text, with its encoded one if a separator in it is escaped. */
export interface Piece {
  readonly value: string
  readonly encoded?: EncodedText | undefined
}

/** One sent value, with the steps that followed its parameter's key. */
export interface Written {
  readonly value: unknown
  readonly rest: string
  readonly encoded?: EncodedText | undefined
}

/** A space is always escaped somehow, and a hex digit or `%` may be part of an escape. */
const NEVER_RAW = /^\s*$|^[\da-f]|%/i

/** A value, or a piece of it, as it was sent. */
export class EncodedText {
  readonly #text: string
  /** The separators that the whole value has raw. */
  readonly #raw: readonly string[]
  readonly #decode: Decoder

  private constructor(text: string, raw: readonly string[], decode: Decoder) {
    this.#text = text
    this.#raw = raw
    this.#decode = decode
  }

  /** The encoded text of a value that has one of the separators both raw and escaped. */
  static of(
    sent: string,
    value: string,
    separators: readonly string[],
    decode = decodeUtf8,
  ): EncodedText | undefined {
    if (!sent.includes('%')) return undefined
    const text = sent.replaceAll('%20', ' ')
    const raw = separators.filter((one) => text.includes(one) && !NEVER_RAW.test(one))
    const isMixed = raw.some((one) => text.split(one).length < value.split(one).length)
    return isMixed ? new EncodedText(text, raw, decode) : undefined
  }

  /** The same for a query or a urlencoded body, where `+` is a space. */
  static inQuery(
    sent: string,
    value: string,
    separators: readonly string[],
    decode?: Decoder,
  ): EncodedText | undefined {
    return EncodedText.of(sent.replaceAll('+', ' '), value, separators, decode)
  }

  /** Up to `most` pieces; nothing if the value has this separator only escaped. */
  split(separator: string, most?: number): Piece[] | undefined {
    if (!this.#raw.includes(separator)) return undefined
    const pieces = this.#text.split(separator, most).map((text) => ({
      value: percentDecode(text, this.#decode),
      encoded: new EncodedText(text, this.#raw, this.#decode),
    }))
    // In a charset such as Shift JIS, a separator's byte can be half of a character.
    return pieces.every(({ value }) => value !== undefined) ? (pieces as Piece[]) : undefined
  }

  /** What follows the first separator, if that is raw. */
  after(separator: string): EncodedText | undefined {
    const at = this.#text.indexOf(separator)
    return at === -1
      ? undefined
      : new EncodedText(this.#text.slice(at + separator.length), this.#raw, this.#decode)
  }
}

/** Up to `most` pieces of a text. Where it has raw separators, escaped ones are text. */
export function splitText({ value, encoded }: Piece, separator: string, most: number): Piece[] {
  const limit = Math.min(most, 2 ** 31)
  return encoded?.split(separator, limit) ?? value.split(separator, limit).map((one) => ({ value: one }))
}
