const CLASS = String.raw`\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]`
const COUNT = String.raw`0|[1-9]\d{0,3}`
/** What matches nothing itself, so that a repeat after it applies to the piece before. */
const TRANSPARENT = String.raw`\(\?[-a-zA-Z]*\)|\\Q\\E|[*+?]`
const TOKEN = new RegExp(
  String.raw`(${TRANSPARENT})|\\Q(.*?)(?:\\E|$)|\\[xpP]\{\^?\w*\}|\\.|${CLASS}|\{(${COUNT})(?:,(${COUNT})?)?\}|\((?:\?(?:P?<\w*>|[-a-zA-Z]*:))?|.`,
  'gs',
)

/** Roughly the instructions that a pattern compiles to, so that `(abc…){1000}` can be refused uncompiled. */
export function estimateSize(pattern: string): number {
  const outer: number[] = []
  let size = 0
  let last = 0
  for (const [token, transparent, quoted, min, max] of pattern.matchAll(TOKEN)) {
    if (transparent !== undefined) {
      size += 1
      last += 1
    } else if (token[0] === '(') {
      outer.push(size)
      // A group that captures takes two instructions of its own.
      size = token.endsWith(':') ? 0 : 2
    } else if (token === ')') {
      last = size + 1
      size = last + (outer.pop() ?? 0)
    } else if (min !== undefined) {
      const copies = Math.max(1, Number(max ?? min))
      size += last * (copies - 1)
      last *= copies
    } else {
      last = 1
      size += quoted?.length ?? 1
    }
  }
  return outer.reduce((sum, one) => sum + one, size)
}

/** At least the number of characters in the ranges of a pattern that ignores case. re2js visits each. */
function foldedCharacters(pattern: string): number {
  if (!/\(\?[a-zA-Z]*i/.test(pattern)) return 0
  let count = 0
  for (const [, hex, char = ''] of pattern.matchAll(/-(?=\\x\{([\da-f]+)\}|(.))/gisu)) {
    const end = hex === undefined ? (char.codePointAt(0) as number) : Number.parseInt(hex, 16)
    // No other escape reaches beyond U+01FF, and no character beyond U+1FFFF has another case.
    count += char === '\\' ? 0x1ff : Math.min(end, 0x1ffff)
  }
  return count
}

/** The microseconds that re2js takes to compile a pattern, estimated upwards. `bench/blocking.js` tests the factors. */
export function estimateCompileTime(pattern: string, size: number): number {
  const unicodeClasses = pattern.match(/\\p/gi)?.length ?? 0
  // Within one class, each is merged with all those before it.
  const classes = 350 * unicodeClasses + 5 * unicodeClasses ** 2
  return 20 + 4 * pattern.length + 3 * size + classes + foldedCharacters(pattern) / 20
}
