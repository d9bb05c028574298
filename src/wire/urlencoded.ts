import { BAD_ENCODING } from '../i18n/failure.js'
import { type Decoder, decodeUtf8 } from './charset.js'
import { BARE, type Entry } from './entry.js'
import { type KeyTable, START } from './key-table.js'
import { decodeComponent, decodeRange } from './percent.js'

const AMPERSAND = 38
const EQUALS = 61

/** Receives what {@link scanPairs} finds. */
export interface PairSink {
  /** A key of the table, with its decoded value. */
  known(index: number, value: string): void
  /** Any other pair, still encoded; `value` is absent when no `=` was sent. */
  other(key: string, value: string | undefined): void
}

const KEPT_KEYS = 4096
const LONGEST_KEPT_KEY = 100

/** Keys such as `items%5B0%5D%5Bsku%5D` come again in every request, and a kept one is also quicker to look up. */
const decodedKeys = new Map<string, string>()

/** A copy of a piece of text. The piece itself would keep the whole body that it was cut from in memory. */
function detached(text: string): string {
  return Object.keys({ [text]: true })[0] as string
}

function decodeKey(key: string): string {
  let decoded = key.length > LONGEST_KEPT_KEY ? undefined : decodedKeys.get(key)
  if (decoded === undefined) {
    if (key.length > LONGEST_KEPT_KEY || !/\[|%5B/i.test(key)) return decodeComponent(key) ?? key
    decoded = detached(decodeComponent(key) ?? key)
    if (decodedKeys.size === KEPT_KEYS) decodedKeys.clear()
    decodedKeys.set(detached(key), decoded)
  }
  return decoded
}

/** Decodes one pair. A key that is not text stays as sent: it can match no declared key. */
export function decodePair(key: string, value: string | undefined, decode: Decoder = decodeUtf8): Entry {
  const decoded = value === undefined ? BARE : (decodeComponent(value, decode) ?? BAD_ENCODING)
  return [decode === decodeUtf8 ? decodeKey(key) : (decodeComponent(key, decode) ?? key), decoded]
}

function nextOf(char: string, text: string, from: number): number {
  const at = text.indexOf(char, from)
  return at === -1 ? text.length : at
}

/**
 * Reads urlencoded text from `from` in one pass, and decodes only the values of the table's keys.
 * Returns how many pairs it met, stopping at the first one past `max`.
 */
export function scanPairs(text: string, from: number, table: KeyTable, sink: PairSink, max: number): number {
  const { length } = text
  let percent = nextOf('%', text, from)
  let plus = nextOf('+', text, from)
  let count = 0
  for (let start = from, end = 0; start < length; start = end + 1) {
    let state = START
    let code = 0
    let keyEnd = start
    for (; keyEnd < length; keyEnd++) {
      code = text.charCodeAt(keyEnd)
      if (code === EQUALS || code === AMPERSAND) break
      state = table.step(state, code)
    }
    end = code === EQUALS ? nextOf('&', text, keyEnd) : keyEnd
    if (end === start) continue
    if (++count > max) break
    const encoded = percent < end || plus < end
    if (percent < end) percent = nextOf('%', text, end)
    if (plus < end) plus = nextOf('+', text, end)
    const index = code === EQUALS ? table.found(state) : -1
    let value: string | undefined
    if (index !== -1) value = encoded ? decodeRange(text, keyEnd + 1, end) : text.slice(keyEnd + 1, end)
    if (value !== undefined) sink.known(index, value)
    else sink.other(text.slice(start, keyEnd), code === EQUALS ? text.slice(keyEnd + 1, end) : undefined)
  }
  return count
}
