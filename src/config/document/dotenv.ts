// Node's own `parseEnv` passes over a line that it cannot read, and tells no line numbers.

import { errorAt } from '../config-error.js'

/** One variable of a `.env` file. */
export interface Assignment {
  readonly text: string
  readonly line: number
  /** Why the text cannot be trusted. It matters only if a setting takes it, since other programs read the file too. */
  readonly doubt: string | undefined
}

const IDLE_LINE = /[^\S\n]*(?:#[^\n]*)?(?:\n|$)/y
const NAME = /[^\S\n]*(?:export[^\S\n]+)?([\w.-]+)[^\S\n]*=([^\S\n]*)/y
const QUOTED = /'[^']*'|`[^`]*`|"[^"\\]*(?:\\.[^"\\]*)*"/sy
const BARE = /[^\n]*/y

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\', $: '$' }

const EXPANSION =
  'other variables are not filled in; write the value out, or put it in single quotes to keep the "$"'
const UNKNOWN_ESCAPE = 'a backslash in double quotes starts an escape; write it twice, or use single quotes'
const CURLY_QUOTES = 'the value is in curly quotes; use straight ones'

/** `$NAME` is taken for a variable only in capitals, so that a password such as `pa$$word` stays text. */
const VARIABLE = /\$(?:[{(]|[A-Z_][A-Z\d_]+\b)/

function readQuoted(quoted: string): [text: string, doubt: string | undefined] {
  const inner = quoted.slice(1, -1)
  if (quoted[0] !== '"') return [inner, undefined]
  const text = inner.replace(/\\(.)/gs, (all, char) => ESCAPES[char] ?? all)
  const rest = inner.replace(/\\[nrt"\\$]/g, ' ')
  return [text, rest.includes('\\') ? UNKNOWN_ESCAPE : VARIABLE.test(rest) ? EXPANSION : undefined]
}

/** A `#` starts a comment only after a space, as in a shell. */
function readBare(rest: string): [text: string, doubt: string | undefined] {
  const text = (rest.split(/\s#/, 1)[0] as string).trim()
  return [text, /^[“„‘«].*[”“’»]$/.test(text) ? CURLY_QUOTES : VARIABLE.test(text) ? EXPANSION : undefined]
}

/** The variables of a `.env` file by name. It throws for a line that is none, and never shows that line. */
export function parseDotenv(saved: string, file: string): Map<string, Assignment> {
  const source = saved.replace(/\r\n?/g, '\n')
  const variables = new Map<string, Assignment>()
  let at = 0
  let line = 1
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at
    const match = pattern.exec(source)
    at += match?.[0].length ?? 0
    line += (match?.[0] ?? '').split('\n').length - 1
    return match
  }
  const refuse = (cause: string): never => {
    throw errorAt('FST_PARAM_BAD_FILE', { file, line }, cause)
  }
  while (at < source.length) {
    if (take(IDLE_LINE) !== null) continue
    const start = line
    const [, name = '', space] = take(NAME) ?? refuse('this line is not NAME=value; start a comment with "#"')
    const [text, doubt] = /['"`]/.test(source[at] ?? '')
      ? readQuoted(take(QUOTED)?.[0] ?? refuse('the quote is not closed'))
      : readBare(`${space}${take(BARE)?.[0]}`)
    if (take(IDLE_LINE) === null)
      refuse(`text follows the quote that opens on line ${start}; put the whole value in one pair`)
    const earlier = variables.get(name)
    const clash =
      earlier && earlier.text !== text ? `line ${earlier.line} gives it another value; keep one` : undefined
    variables.set(name, { text, line: start, doubt: doubt ?? clash ?? earlier?.doubt })
  }
  return variables
}
