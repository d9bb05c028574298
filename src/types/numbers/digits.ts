import { Buffer } from 'node:buffer'

const DIGIT = /\p{Nd}/u
const SIGNS: Readonly<Record<string, string>> = {
  '\u2212': '-',
  '－': '-',
  '＋': '+',
  '．': '.',
  '，': ',',
  '／': '/',
  '：': ':',
  '\u066b': '.',
  '\u066c': ',',
}

const UNKNOWN = 0
const UNCHANGED = 1

/** For each code point met so far, its ASCII code or `UNCHANGED`. No digit lies beyond the table. */
let table: Uint8Array | undefined

function toAscii(code: number): number {
  const char = String.fromCodePoint(code)
  if (!DIGIT.test(char)) return SIGNS[char]?.charCodeAt(0) ?? UNCHANGED
  // Unicode keeps each script's digits together, from zero to nine.
  let zero = code
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--
  return 48 + ((code - zero) % 10)
}

/** Rewrites the digits of any script, and the signs typed with them, in ASCII. */
export function asciiDigits(text: string): string {
  if (!/[\u0100-\uffff]/.test(text)) return text
  table ??= new Uint8Array(0x20000)
  // A `replace` with a callback would take about 100 ms for a megabyte of digits.
  const result = Buffer.allocUnsafe(text.length * 2)
  let end = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) as number
    if (table[code] === UNKNOWN) table[code] = toAscii(code)
    const ascii = table[code] ?? UNCHANGED
    end = result.writeUInt16LE(ascii === UNCHANGED ? text.charCodeAt(at) : ascii, end)
    if (ascii !== UNCHANGED && code > 0xffff) at++
  }
  return result.toString('utf16le', 0, end)
}
