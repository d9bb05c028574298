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

/** Bounded by the number of digits in Unicode. */
const digits = new Map<string, string>()

function toAscii(char: string): string {
  let ascii = SIGNS[char] ?? digits.get(char)
  if (ascii === undefined) {
    // Unicode keeps each script's digits together, from zero to nine.
    const code = char.codePointAt(0) as number
    let zero = code
    while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--
    ascii = String((code - zero) % 10)
    digits.set(char, ascii)
  }
  return ascii
}

/** Rewrites the digits of any script, and the signs typed with them, in ASCII. */
export function asciiDigits(text: string): string {
  return text.replace(/(?![0-9])[\p{Nd}\u2212－＋．，／：\u066b\u066c]/gu, toAscii)
}
