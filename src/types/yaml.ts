import { Buffer } from 'node:buffer'
import type { CST } from 'yaml'
import { Failure } from '../i18n/failure.js'
import { clause } from '../i18n/message.js'
import { isAlteredAsNumber } from '../json/source.js'
import lazy from '../lazy/modules.cjs'
import type { TypeLimits } from './contract.js'
import { LOSSES, tooDeep } from './json.js'

/** Each alias costs a walk of the whole document. */
const MAX_ALIASES = 100

/** What the stack can bear, whatever `jsonDepth` allows. */
const MAX_DEPTH = 256

/**
 * The syntax tree, or nothing once it is surely too deep. Depth must be known before the library
 * recurses: running out of stack while V8 compiles a regular expression ends the process.
 */
function tokenize(text: string, maxDepth: number): CST.Token[] | undefined {
  const { Lexer, Parser } = lazy.yaml()
  const parser = new Parser()
  const tokens: CST.Token[] = []
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme))
    // Beside the collections, the stack holds the document and a scalar.
    if (parser.stack.length > Math.min(maxDepth, MAX_DEPTH) + 2) return undefined
  }
  return [...tokens, ...parser.end()]
}

/** Reads one YAML 1.2 document, refusing what would be altered or lost. */
export function readYamlText(text: string, limits: TypeLimits, malformed: Failure): unknown {
  const { yamlSize = Infinity } = limits
  if (Buffer.byteLength(text) > yamlSize)
    return new Failure('limit', clause('limit.yamlSize', { max: yamlSize }), 413)
  const yaml = lazy.yaml()
  let aliases = 0

  const inspect = (node: unknown, depth: number): Failure | undefined => {
    if (yaml.isAlias(node)) return ++aliases > MAX_ALIASES ? malformed : undefined
    if (yaml.isScalar(node)) {
      const { value } = node
      if (typeof value !== 'bigint' && typeof value !== 'number') return undefined
      node.value = Number(value)
      return isAlteredAsNumber(String(value)) ? LOSSES.number : undefined
    }
    if (!yaml.isCollection(node)) return undefined
    if (depth >= limits.jsonDepth) return tooDeep(limits)
    // The library's own search for repeated keys takes quadratic time.
    const keys = new Set<string>()
    for (const item of node.items) {
      if (yaml.isPair(item)) {
        if (!yaml.isScalar(item.key)) return malformed
        const key = String(item.key.value ?? '')
        if (keys.has(key)) return LOSSES.key
        keys.add(key)
      }
      const fault = inspect(yaml.isPair(item) ? item.value : item, depth + 1)
      if (fault !== undefined) return fault
    }
    return undefined
  }

  try {
    const tokens = tokenize(text, limits.jsonDepth)
    if (tokens === undefined) return tooDeep(limits)
    const composer = new yaml.Composer({ uniqueKeys: false, intAsBigInt: true, logLevel: 'error' })
    const [document, another] = composer.compose(tokens, true, text.length)
    if (document === undefined || another !== undefined) return malformed
    if (document.errors.length > 0 || document.warnings.length > 0) return malformed
    const fault = inspect(document.contents, 0)
    if (fault instanceof Failure) return fault
    const value: unknown = document.toJS()
    // An alias inside its own anchor makes a value that contains itself.
    if (aliases > 0) JSON.stringify(value)
    return value
  } catch {
    return malformed
  }
}
