const ESCAPE = String.raw`\\[dDwWtnrfv$()*+./?[\\\]^{|}]|\\x[0-9a-fA-F]{2}`
const COUNT = String.raw`(?:0|[1-9]\d*)`
const TOKEN = new RegExp(
  [
    ESCAPE,
    String.raw`\\b`,
    String.raw`\[\^?(?!:)(?:${ESCAPE}|\\-|[^[\]\\])+\]`,
    String.raw`\(\?:|\((?!\?)`,
    String.raw`\{${COUNT}(?:,${COUNT}?)?\}`,
    String.raw`[^\\[\]{}(]`,
  ].join('|'),
  'uy',
)

/**
 * A valid RE2 pattern as JSON Schema's `pattern` (JavaScript with the `u` flag), or nothing where
 * it uses something that JavaScript reads differently, such as `\s`, flags or named classes.
 */
export function toJavaScriptPattern(source: string): string | undefined {
  let pattern = ''
  TOKEN.lastIndex = 0
  while (TOKEN.lastIndex < source.length) {
    const token = TOKEN.exec(source)?.[0]
    if (token === undefined) return undefined
    // JavaScript's dot also refuses \r, U+2028 and U+2029.
    pattern += token === '.' ? String.raw`[^\n]` : token
  }
  try {
    new RegExp(pattern, 'u')
    return pattern
  } catch {
    return undefined
  }
}

/** A pattern that matches exactly this text, in either syntax and inside a class too. */
export function escapePattern(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
}
