import { BAD_ENCODING } from '../i18n/failure.js'
import { type Decoder, decodeUtf8 } from './charset.js'
import { BARE, type Entry } from './entry.js'
import { AMPERSAND, byteAt, endOfLiteral, hold } from './held-text.js'
import type { KeyTable } from './key-table.js'
import { decodeComponent, decodeRange } from './percent.js'

/** Receives the pairs of urlencoded text. */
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

/** The position of the next `&`, or the end. */
export function endOfPair(text: string, from: number): number {
  const at = text.indexOf('&', from)
  return at === -1 ? text.length : at
}

function giveEncoded(pair: string, sink: PairSink): void {
  const equals = pair.indexOf('=')
  if (equals === -1) sink.other(pair, undefined)
  else sink.other(pair.slice(0, equals), pair.slice(equals + 1))
}

/**
 * Gives each pair of urlencoded text to `sink.other`. This is the plain way, whose meaning {@link scanPairs} must keep.
 * It returns how many pairs it met, stopping at the first one past `max`.
 */
export function splitPairs(text: string, sink: PairSink, max: number): number {
  let count = 0
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = endOfPair(text, start)
    if (end === start) continue
    if (++count > max) break
    giveEncoded(text.slice(start, end), sink)
  }
  return count
}

/**
 * As {@link splitPairs} from `from` on, but it finds the table's keys in place and decodes their values.
 * For long text, or any that is not ASCII, it does nothing and returns -1.
 */
export function scanPairs(text: string, from: number, table: KeyTable, sink: PairSink, max: number): number {
  const { length } = text
  if (!hold(text)) return -1
  let count = 0
  for (let start = from, end = 0; start < length; start = end + 1) {
    end = start
    if (byteAt(start) === AMPERSAND) continue
    if (++count > max) break
    const index = table.find(start)
    let value: string | undefined
    if (index === -1) end = endOfPair(text, start)
    else {
      const valueStart = start + table.lengthOf(index) + 1
      end = endOfLiteral(valueStart)
      if (byteAt(end) === AMPERSAND) value = text.slice(valueStart, end)
      else {
        end = endOfPair(text, end)
        value = decodeRange(text, valueStart, end)
      }
    }
    if (value === undefined) giveEncoded(text.slice(start, end), sink)
    else sink.known(index, value)
  }
  return count
}
