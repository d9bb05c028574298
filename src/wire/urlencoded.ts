import { BAD_ENCODING } from '../i18n/failure.js'
import { detached } from '../platform/detached.js'
import { type Decoder, decodeUtf8 } from './charset.js'
import { EncodedText } from './encoded.js'
import { BARE, type Entry } from './entry.js'
import { decodeRange } from './percent.js'

const AMPERSAND = 38
const EQUALS = 61
const PERCENT = 37
const PLUS = 43

const KEPT_KEYS = 4096
const LONGEST_KEPT_KEY = 100

/** Keys such as `items%5B0%5D%5Bsku%5D` come again in every request, and a kept one is also quicker to look up. */
const decodedKeys = new Map<string, string>()

/** A key that is not text stays as sent: it can match no declared key. */
function decodeKey(key: string, decode: Decoder): string {
  const isKept = decode === decodeUtf8 && key.length <= LONGEST_KEPT_KEY
  let decoded = isKept ? decodedKeys.get(key) : undefined
  if (decoded === undefined) {
    decoded = decodeRange(key, 0, key.length, decode) ?? key
    if (decodedKeys.size === KEPT_KEYS) decodedKeys.clear()
    if (isKept) decodedKeys.set(key, decoded)
  }
  return decoded
}

/** The pairs of urlencoded text, decoded. It stops at the first one past `max`. `separators` are those that its values may be split at. */
export function readPairs(
  text: string,
  max: number,
  decode: Decoder = decodeUtf8,
  separators: readonly string[] = [],
): Entry[] {
  const entries: Entry[] = []
  const { length } = text
  let key: string | undefined
  let start = 0
  let isEscaped = false
  for (let at = 0; at <= length && entries.length <= max; at++) {
    const code = at < length ? text.charCodeAt(at) : AMPERSAND
    if (code > EQUALS) continue
    if (code === PERCENT || code === PLUS) isEscaped = true
    else if (code === AMPERSAND || (code === EQUALS && key === undefined)) {
      if (key !== undefined) {
        const value = isEscaped ? decodeRange(text, start, at, decode) : detached(text.slice(start, at))
        const encoded =
          isEscaped &&
          separators.length > 0 &&
          value &&
          EncodedText.inQuery(text.slice(start, at), value, separators, decode)
        entries.push(
          encoded ? Object.assign([key, value] as const, { encoded }) : [key, value ?? BAD_ENCODING],
        )
        key = undefined
      } else if (code === EQUALS || at > start) {
        const sent = detached(text.slice(start, at))
        const name = isEscaped ? decodeKey(sent, decode) : sent
        if (code === EQUALS) key = name
        else entries.push([name, BARE])
      }
      start = at + 1
      isEscaped = false
    }
  }
  return entries
}
