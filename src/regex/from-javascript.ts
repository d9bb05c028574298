import { Matcher } from './matcher.js'

/** What JavaScript's `\s` matches. RE2's is ASCII only. */
const SPACES = '\\t-\\r \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff'

/** What JavaScript's `\S` matches, for use inside a class. */
const NOT_SPACES =
  '\\x00-\\x08\\x0e-\\x1f!-\\x9f\u00a1-\u167f\u1681-\u1fff\u200b-\u2027\u202a-\u202e\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\u{10ffff}'

const TOKEN = /\\(?:u\{[\da-fA-F]+\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|[pP]\{[^}]*\}|.)|\(\?.|\[\^?\]?|./gsu
const SAME_ESCAPE = /^\\(?:[dDwWtnrfv]|x..|[!-/:-@[-`{-~])$/

function translateEscape(token: string, isInClass: boolean): string | undefined {
  if (SAME_ESCAPE.test(token) || (token === '\\b' && !isInClass)) return token
  if (token === '\\s') return isInClass ? SPACES : `[${SPACES}]`
  if (token === '\\S') return isInClass ? NOT_SPACES : `[^${SPACES}]`
  const hex = /^\\u\{?([\da-f]+)/i.exec(token)?.[1]
  // Two escaped surrogates are one character to JavaScript.
  return hex === undefined || /^0*d[89a-f]..$/i.test(hex) ? undefined : `\\x{${hex}}`
}

function translate(pattern: string): string | undefined {
  let result = ''
  let isInClass = false
  const tokens = new RegExp(TOKEN)
  for (let match = tokens.exec(pattern); match !== null; match = tokens.exec(pattern)) {
    const [token] = match
    let own: string | undefined = token
    if (token[0] === '\\') own = translateEscape(token, isInClass)
    else if (isInClass) {
      tokens.lastIndex = match.index + (/^[[(]/.test(token) ? 1 : token.length)
      own = token[0] === '[' ? '\\[' : token[0] === '(' ? '(' : token
      isInClass = token !== ']'
    } else if (token[0] === '[') {
      // JavaScript has an empty class, where RE2 sees a class that starts with a bracket.
      if (token.endsWith(']')) return undefined
      isInClass = true
    } else if (token === '.') own = '[^\\n\\r\u2028\u2029]'
    else if (token.startsWith('(?') && token !== '(?:') return undefined
    if (own === undefined) return undefined
    result += own
  }
  return result
}

/** JSON Schema's `pattern` on V8. It has the `u` flag, unless it escapes more than that flag allows. */
export function compileJavaScriptPattern(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u')
  } catch {
    return new RegExp(pattern)
  }
}

/**
 * JSON Schema's `pattern` as an RE2 pattern that matches the same texts, or nothing where RE2 has no
 * counterpart, as for a lookahead. It throws a SyntaxError for a pattern that JavaScript refuses.
 */
export function fromJavaScriptPattern(pattern: string): Matcher | undefined {
  compileJavaScriptPattern(pattern)
  const source = translate(pattern)
  try {
    return source === undefined ? undefined : new Matcher(source)
  } catch {
    return undefined
  }
}
