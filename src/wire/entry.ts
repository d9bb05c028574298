import { BAD_ENCODING, type Failure } from '../i18n/failure.js'
import { runSteps, type Steps } from '../limits/steps.js'
import { charsetIn, decoderFor, decodeSavedTextInSteps, splitMark, unknownCharset } from './charset.js'
import type { EncodedText } from './encoded.js'

/** The value of a key sent without `=`, as in `?verbose`. */
export const BARE: unique symbol = Symbol('bare')

/**
 * One key as sent, with its value: text, {@link BARE}, a `JsonSource`, an {@link Upload}, a
 * `Failure` for bytes that are not text, or a typed value from a record. Text in which a separator is escaped comes with its encoded text.
 */
export type Entry = readonly [key: string, value: unknown] & { readonly encoded?: EncodedText }

/** The entry for a value that has been decoded. It has no text if its bytes were none. */
export function decodedEntry(key: string, text: string | undefined, encoded: EncodedText | undefined): Entry {
  return encoded ? Object.assign([key, text] as const, { encoded }) : [key, text ?? BAD_ENCODING]
}

/** A Blob as `FormData` would send it. */
export function toFile(blob: Blob): File {
  return blob instanceof File ? blob : new File([blob], 'blob', { type: blob.type })
}

/** An uploaded file, with its content where that has been read. */
export class Upload {
  /** A file that waited on disk is replaced by its copy in memory just before the check. */
  file: File
  bytes: Uint8Array | undefined
  /** The file as a parameter with `store: 'disk'` gets it. */
  stored: File | undefined = undefined
  readonly #charset: string | undefined
  #text: string | Failure | undefined = undefined

  constructor(file: File, bytes?: Uint8Array, charset?: string) {
    this.file = file
    this.bytes = bytes
    this.#charset = charset ?? charsetIn(file.type)
  }

  /** A browser sends a file input that was left untouched as a file with no name and no content. */
  get untouched(): boolean {
    return this.file.size === 0 && this.file.name === ''
  }

  /** The content as text; nothing if it has not been read. */
  text(): string | Failure | undefined {
    return runSteps(this.decode())
  }

  /** Works out what {@link text} gives, which is then kept. */
  *decode(): Steps<string | Failure | undefined> {
    const { bytes } = this
    if (bytes === undefined || this.#text !== undefined) return this.#text
    const charset = splitMark(bytes)[0] ?? this.#charset
    this.#text =
      charset !== undefined && decoderFor(charset) === undefined
        ? unknownCharset(charset)
        : ((yield* decodeSavedTextInSteps(bytes, charset)) ?? BAD_ENCODING)
    return this.#text
  }
}
