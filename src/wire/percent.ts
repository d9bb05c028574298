import { utf8Bytes } from '../platform/node.js'
import { type Decoder, decodeUtf8 } from './charset.js'

const PERCENT = 37
const PLUS = 43
const SHORT = 512

function hexValue(code: number): number {
  if (code >= 48 && code <= 57) return code - 48
  const letter = code | 32
  return letter >= 97 && letter <= 102 ? letter - 87 : -1
}

/** Undoes `%XX` into bytes and decodes those. A `%` that starts no escape is itself. */
export function percentDecode(text: string, decode: Decoder = decodeUtf8): string | undefined {
  if (!text.isWellFormed()) return undefined
  const bytes = utf8Bytes(text)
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

/** The byte that an escape at this position stands for, or a negative number if there is none. */
function escapedByte(text: string, at: number, end: number): number {
  if (at + 2 >= end || text.charCodeAt(at) !== PERCENT) return -1
  return (hexValue(text.charCodeAt(at + 1)) << 4) | hexValue(text.charCodeAt(at + 2))
}

/**
 * Decodes short text without making bytes, about three times as fast as decodeURIComponent. It gives
 * nothing for all but well-formed characters of up to three bytes, which leaves the verdict to the decoder.
 */
function decodeShort(text: string, start: number, end: number): string | undefined {
  const units: number[] = []
  for (let at = start; at < end; at++) {
    let unit = text.charCodeAt(at)
    if (unit === PLUS) unit = 32
    else if (unit === PERCENT) {
      unit = escapedByte(text, at, end)
      at += 2
      if (unit < 0 || unit > 0xef || (unit > 0x7f && unit < 0xc2)) return undefined
      if (unit > 0x7f) {
        const following = unit < 0xe0 ? 1 : 2
        unit &= 0x3f >> following
        for (let count = 0; count < following; count++, at += 3) {
          const byte = escapedByte(text, at + 1, end)
          if (byte >> 6 !== 2) return undefined
          unit = (unit << 6) | (byte & 0x3f)
        }
        if (following === 2 && (unit < 0x800 || unit >> 11 === 0x1b)) return undefined
      }
    }
    units.push(unit)
  }
  return String.fromCharCode.apply(null, units)
}

/** Decodes the key or value that urlencoded text holds from `start` to `end`; nothing if its bytes are not text. */
export function decodeRange(
  text: string,
  start: number,
  end: number,
  decode: Decoder = decodeUtf8,
): string | undefined {
  const short = decode === decodeUtf8 && end - start <= SHORT ? decodeShort(text, start, end) : undefined
  return short ?? percentDecode(text.slice(start, end).replaceAll('+', ' '), decode)
}

/** Decodes one key or value of a query or urlencoded body; nothing if its bytes are not text. */
export function decodeComponent(raw: string, decode: Decoder = decodeUtf8): string | undefined {
  return raw.includes('%') || raw.includes('+') ? decodeRange(raw, 0, raw.length, decode) : raw
}

/** Writes the non-ASCII bytes of a Latin-1 string as `%XX`, so that one decoder reads both spellings. */
export function escapeRawBytes(text: string): string {
  if (!/[\x80-\xff]/.test(text)) return text
  return text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`)
}
