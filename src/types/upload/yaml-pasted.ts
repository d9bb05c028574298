// A chat or a web page leaves things in YAML that the library reports only by their effects, or
// takes for text: a line that is indented with no-break spaces becomes another name at the top.

import lazy from '../../lazy/modules.cjs'
import type { Steps } from '../../limits/steps.js'
import { codePointName, Mistake } from './mistake.js'

/** The spaces that look like a plain one, but are letters to YAML. */
const SPACE = String.raw`[\u00a0\u2000-\u200a\u202f\u205f\u3000]`
const ANY_SPACE = new RegExp(SPACE)
const FENCE = /^(?:```|~~~)/m

/** Such a space as indentation, or after the dash or the name that starts a line. */
const AT_LINE_START = new RegExp(String.raw`^ *(?:-|[\p{L}\p{N}_.-]+:)?${SPACE}`, 'mu')
/** Such a space beside a value, which would turn a number or a switch into text. */
const BESIDE_VALUE = new RegExp(String.raw`^(?=.*${SPACE})\s*(?:[+-]?[\d.]+|true|false|null)\s*$`, 'i')

const LEXEMES_PER_STEP = 512

/** The offset in unquoted text of a space that stands in place of YAML's own, else -1. */
function misplacedSpace(scalar: string, startsLine: boolean): number {
  if (!ANY_SPACE.test(scalar)) return -1
  if (scalar.length < 100 && BESIDE_VALUE.test(scalar)) return scalar.search(ANY_SPACE)
  const from = startsLine ? 0 : scalar.indexOf('\n')
  const match = from === -1 ? null : AT_LINE_START.exec(scalar.slice(from))
  return match === null ? -1 : from + match.index + match[0].length - 1
}

/** Throws a `Mistake` for a Markdown fence or a misplaced special space. Quotes, comments and block text may hold both. */
export function* refusePasted(text: string): Steps<void> {
  if (!ANY_SPACE.test(text) && !FENCE.test(text)) return
  const { CST, Lexer } = lazy.yaml()
  let offset = 0
  let count = 0
  let isContent = false
  let isBlock = false
  let startsLine = true
  for (const lexeme of new Lexer().lex(text)) {
    const type: string | null = isContent ? null : CST.tokenType(lexeme)
    if (isContent && !isBlock) {
      // A fence counts only in the first column.
      const fence = ((text[offset - 1] ?? '\n') + lexeme).search(/\n(?:```|~~~)/)
      if (fence !== -1) throw new Mistake(offset + fence, 'fence')
      const at = misplacedSpace(lexeme, startsLine)
      if (at !== -1) throw new Mistake(offset + at, 'space', { found: codePointName(lexeme.charCodeAt(at)) })
    }
    isBlock = type === 'block-scalar-header' || (isBlock && !isContent)
    isContent = type === 'scalar'
    // The lexer's own markers are not in the text.
    if (type === 'scalar' || type === 'doc-mode' || type === 'flow-error-end') continue
    offset += lexeme.length
    if (type !== 'space' && type !== 'seq-item-ind' && lexeme !== '') startsLine = lexeme.endsWith('\n')
    if (++count % LEXEMES_PER_STEP === 0) yield
  }
}
