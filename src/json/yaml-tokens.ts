import type { CST } from 'yaml'
import lazy from '../lazy/modules.cjs'

/** What the stack can bear, whatever the limit allows. */
const MAX_DEPTH = 256

/**
 * A YAML text's syntax tree, or the offset at which it is surely too deep. Depth must be known before
 * the library recurses: running out of stack while V8 compiles a regular expression ends the process.
 */
export function tokenizeYaml(
  text: string,
  maxDepth: number,
  onNewLine?: (offset: number) => void,
): CST.Token[] | number {
  const { Lexer, Parser } = lazy.yaml()
  const parser = new Parser(onNewLine)
  const depth = Math.min(maxDepth, MAX_DEPTH)
  const tokens: CST.Token[] = []
  onNewLine?.(0)
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme))
    // Beside the collections, the stack holds the document and a scalar.
    if (parser.stack.length > depth + 2) return (parser.stack[depth + 1] as CST.Token).offset
  }
  return [...tokens, ...parser.end()]
}
