import { detached } from '../platform/detached.js'
import { type Decoder, decodeUtf8 } from './charset.js'
import { EncodedText } from './encoded.js'
import { BARE, decodedEntry, type Entry } from './entry.js'
import { decodeComponent, decodeRange } from './percent.js'

const AMPERSAND = 38
const PERCENT = 37
const PLUS = 43

const KEPT_KEYS = 4096
const LONGEST_KEPT_KEY = 100

/** A key as it was sent, with its `=` if it had one, and decoded. */
interface Key {
  readonly sent: string
  readonly name: string
  readonly isBare: boolean
  /** The key that last came after it. */
  next: Key | undefined
}

// A form has the same keys in the same order each time. Knowing the next one spares cutting, decoding and hashing it.
const keptKeys = new Map<string, Key>()
const BEFORE_FIRST: Key = { sent: '', name: '', isBare: true, next: undefined }

/** A key that is not text stays as sent: it can match no declared key. */
function decodeKey(sent: string, decode: Decoder): Key {
  const isBare = !sent.endsWith('=')
  const name = detached(isBare ? sent : sent.slice(0, -1))
  return { sent: detached(sent), name: decodeComponent(name, decode) ?? name, isBare, next: undefined }
}

/** The key of the pair that starts at `start`. `last` is that of the pair before. */
function keyAt(text: string, start: number, last: Key, decode: Decoder): Key {
  const { next } = last
  if (next !== undefined && decode === decodeUtf8 && text.startsWith(next.sent, start)) return next
  let end = start
  while (end < text.length && text[end] !== '&' && text[end++] !== '=');
  const sent = text.slice(start, end)
  if (decode !== decodeUtf8 || sent.length > LONGEST_KEPT_KEY || !sent.endsWith('='))
    return decodeKey(sent, decode)
  if (keptKeys.size === KEPT_KEYS) {
    keptKeys.clear()
    BEFORE_FIRST.next = undefined
  }
  last.next = keptKeys.get(sent) ?? decodeKey(sent, decode)
  keptKeys.set(last.next.sent, last.next)
  return last.next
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
  let key = BEFORE_FIRST
  for (let at = 0; at < length && entries.length <= max; at++) {
    if (text.charCodeAt(at) === AMPERSAND) continue
    key = keyAt(text, at, key, decode)
    at += key.sent.length
    const start = at
    let isEscaped = false
    for (; at < length; at++) {
      const code = text.charCodeAt(at)
      if (code === AMPERSAND) break
      if (code === PERCENT || code === PLUS) isEscaped = true
    }
    if (isEscaped) entries.push(escapedEntry(key.name, text, start, at, decode, separators))
    else entries.push([key.name, key.isBare ? BARE : detached(text.slice(start, at))])
  }
  return entries
}

function escapedEntry(
  key: string,
  text: string,
  start: number,
  end: number,
  decode: Decoder,
  separators: readonly string[],
): Entry {
  const value = decodeRange(text, start, end, decode)
  const encoded =
    separators.length > 0 && value
      ? EncodedText.inQuery(text.slice(start, end), value, separators, decode)
      : undefined
  return decodedEntry(key, value, encoded)
}
