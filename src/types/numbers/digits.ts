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

/** A call with many more arguments could overflow the stack. */
const UNITS_PER_CALL = 4096

const UNKNOWN = 0
const UNCHANGED = 1

/** For each code point met so far, its ASCII code or `UNCHANGED`. No digit lies beyond the table. */
let table: Uint8Array | undefined

function toAscii(code: number): number {
  const char = String.fromCodePoint(code)
  if (!DIGIT.test(char)) return SIGNS[char]?.charCodeAt(0) ?? UNCHANGED
  // Unicode keeps each script's digits together, from zero to nine, though one such run may follow another.
  let zero = code
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--
  return 48 + ((code - zero) % 10)
}

/** Rewrites the digits of any script, and the signs typed with them, in ASCII. */
export function asciiDigitsAndSigns(text: string): string {
  if (!/[\u0100-\uffff]/.test(text)) return text
  table ??= new Uint8Array(0x20000)
  // A `replace` with a callback would take about 100 ms for a megabyte of digits.
  let result = ''
  const units: number[] = []
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) as number
    if (table[code] === UNKNOWN) table[code] = toAscii(code)
    const ascii = table[code] ?? UNCHANGED
    units.push(ascii === UNCHANGED ? text.charCodeAt(at) : ascii)
    if (ascii !== UNCHANGED && code > 0xffff) at++
    if (units.length === UNITS_PER_CALL) result += String.fromCharCode(...units.splice(0))
  }
  return result + String.fromCharCode(...units)
}
