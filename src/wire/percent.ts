import { Buffer } from 'node:buffer'
import { type Decoder, decodeUtf8 } from './charset.js'

const PERCENT = 37

function hexValue(code: number): number {
  if (code >= 48 && code <= 57) return code - 48
  const letter = code | 32
  return letter >= 97 && letter <= 102 ? letter - 87 : -1
}

/** Undoes `%XX` into bytes and decodes those. A `%` that starts no escape is itself. */
export function percentDecode(text: string, decode: Decoder = decodeUtf8): string | undefined {
  const bytes = Buffer.from(text)
  let length = 0
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at] as number
    if (byte === PERCENT) {
      const high = hexValue(bytes[at + 1] ?? 0)
      const low = hexValue(bytes[at + 2] ?? 0)
      if (high >= 0 && low >= 0) {
        byte = high * 16 + low
        at += 2
      }
    }
    bytes[length++] = byte
  }
  return decode(bytes.subarray(0, length))
}

/** Decodes one key or value of a query or urlencoded body; nothing if its bytes are not text. */
export function decodeComponent(raw: string, decode: Decoder = decodeUtf8): string | undefined {
  const text = raw.includes('+') ? raw.replaceAll('+', ' ') : raw
  return text.includes('%') ? percentDecode(text, decode) : text
}

/** Writes the non-ASCII bytes of a Latin-1 string as `%XX`, so that one decoder reads both spellings. */
export function escapeRawBytes(text: string): string {
  return text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`)
}
