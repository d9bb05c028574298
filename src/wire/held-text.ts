import { utf8Writer } from '../platform/node.js'

// V8 reads bytes several times as fast as characters, so urlencoded text is copied here while it is scanned.
// One copy serves all, since no scan calls the app's code.

/** What ends a pair, and the text. */
export const AMPERSAND = 38
const PERCENT = 37
const PLUS = 43

/** Node's default limit on a request's head, so that every query fits. */
const LONGEST = 2 ** 14

const bytes = new Uint8Array(LONGEST + 4)
const write = utf8Writer(bytes)
const view = new DataView(bytes.buffer)

/** Makes this the held text, with `&` after it. It says no to long text, and to any that is not ASCII. */
export function hold(text: string): boolean {
  const { length } = text
  if (length > LONGEST || write(text) !== length) return false
  bytes[length] = AMPERSAND
  return true
}

/** One character of the held text. */
export function byteAt(at: number): number {
  return bytes[at] as number
}

/** Four characters of the held text, the first in the lowest bits. Those after the closing `&` mean nothing. */
export function wordAt(at: number): number {
  return view.getInt32(at, true)
}

/** The position of the next `&`, `%` or `+` in the held text. */
export function endOfLiteral(from: number): number {
  let at = from
  let code = bytes[at] as number
  while (code > PLUS || (code !== AMPERSAND && code !== PERCENT && code !== PLUS))
    code = bytes[++at] as number
  return at
}
