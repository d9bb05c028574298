import type { CST } from 'yaml'
import lazy from '../lazy/modules.cjs'

/** What the stack can bear, whatever the limit allows. */
const MAX_DEPTH = 256

const LEXEMES_PER_STEP = 512

/** How many blank or comment lines in a row the parser is given. It goes through such a run without a pause. */
const KEPT_IDLE_LINES = 16

/** A text's lexemes. In place of each blank or comment line deep in a run of them, it gives the line's length. */
function* lexemesOf(text: string): Generator<string | number> {
  const { CST, Lexer } = lazy.yaml()
  let idleLines = 0
  const held: string[] = []
  let isContent = false
  for (const lexeme of new Lexer().lex(text)) {
    // What follows the scalar marker is content, whatever it looks like.
    const type: string | null = isContent ? null : CST.tokenType(lexeme)
    isContent = type === 'scalar'
    if (type !== 'newline' && type !== 'space' && type !== 'comment') {
      idleLines = 0
      if (held.length > 0) yield* held.splice(0)
      yield lexeme
    } else if (idleLines <= KEPT_IDLE_LINES) {
      if (type === 'newline') idleLines++
      yield lexeme
    } else if (type === 'newline') {
      // The last line of a run is kept, since the library finds the start of a key from the token before it.
      const before = held.splice(0, held.findIndex((part) => part.endsWith('\n')) + 1)
      if (before.length > 0) yield before.join('').length
      held.push(lexeme)
    } else held.push(lexeme)
  }
  yield* held
}

/**
 * The parser holds each item of `[a, b]` as a key, and turns them all into values at the closing
 * bracket, which takes half a second for a list of 1 MB. This does it for the items that are complete.
 */
function settleItems(token: CST.Token, settled: WeakMap<CST.Token, number>): void {
  if (token.type !== 'flow-collection' || token.start.type !== 'flow-seq-start') return
  const marksPair = ({ type }: CST.SourceToken): boolean =>
    type === 'explicit-key-ind' || type === 'map-value-ind'
  let at = settled.get(token) ?? 0
  for (; at < token.items.length - 1; at++) {
    const { start, key, sep, value } = token.items[at] as CST.CollectionItem
    if (!key || !sep || value || start.some(marksPair) || sep.some(marksPair)) continue
    const scalar = key as CST.FlowScalar
    scalar.end = scalar.end?.concat(sep) ?? sep
    token.items[at] = { start, value: key }
  }
  settled.set(token, at)
}

/**
 * A YAML text's syntax tree, which may lack comments, or the offset at which it is surely too deep. Depth must
 * be known before the library recurses: running out of stack while V8 compiles a regular expression
 * ends the process.
 */
export function* tokenizeYamlInSteps(
  text: string,
  maxDepth: number,
  onNewLine?: (offset: number) => void,
): Generator<undefined, CST.Token[] | number, undefined> {
  const { Parser } = lazy.yaml()
  const parser = new Parser(onNewLine)
  const depth = Math.min(maxDepth, MAX_DEPTH)
  const tokens: CST.Token[] = []
  const settled = new WeakMap<CST.Token, number>()
  let count = 0
  onNewLine?.(0)
  for (const lexeme of lexemesOf(text)) {
    if (typeof lexeme === 'string') tokens.push(...parser.next(lexeme))
    else {
      parser.offset += lexeme
      onNewLine?.(parser.offset)
    }
    // Beside the collections, the stack holds the document and a scalar.
    if (parser.stack.length > depth + 2) return (parser.stack[depth + 1] as CST.Token).offset
    if (++count % LEXEMES_PER_STEP !== 0) continue
    for (const token of parser.stack) settleItems(token, settled)
    yield
  }
  return tokens.concat([...parser.end()])
}
