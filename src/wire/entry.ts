import { BAD_ENCODING, type Failure } from '../i18n/failure.js'
import { charsetIn, decodeSavedText } from './charset.js'

/** The value of a key sent without `=`, as in `?verbose`. */
export const BARE: unique symbol = Symbol('bare')

/**
 * One key as sent, with its value: text, {@link BARE}, a `JsonSource`, an {@link Upload}, a
 * `Failure` for bytes that are not text, or a typed value from a record.
 */
export type Entry = readonly [key: string, value: unknown]

/** A Blob as `FormData` would send it. */
export function toFile(blob: Blob): File {
  return blob instanceof File ? blob : new File([blob], 'blob', { type: blob.type })
}

/** An uploaded file, with its content where that has been read. */
export class Upload {
  readonly file: File
  readonly bytes: Uint8Array | undefined
  readonly #charset: string | undefined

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
    return this.bytes && (decodeSavedText(this.bytes, this.#charset) ?? BAD_ENCODING)
  }
}
