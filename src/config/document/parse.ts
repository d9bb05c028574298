import {
  Composer,
  type Document,
  isAlias,
  isMap,
  isScalar,
  LineCounter,
  type ParsedNode,
  type YAMLError,
} from 'yaml'
import { tokenizeYamlInSteps } from '../../json/yaml-tokens.js'
import { runSteps } from '../../limits/steps.js'
import { errorAt, quote } from '../config-error.js'
import { type Field, type Node, type Origin, refuse, type ScalarNode } from './node.js'
import { MAX_DOCUMENT_LENGTH } from './saved-text.js'

const MAX_DEPTH = 64
const TOO_DEEP = `this is nested more than ${MAX_DEPTH} levels deep`

const CAUSES: Partial<Record<YAMLError['code'], string>> = {
  BAD_DQ_ESCAPE:
    'a backslash in double quotes starts an escape; write it twice, or in YAML use single quotes',
  BLOCK_AS_IMPLICIT_KEY: 'a key cannot stand here; check the indentation, and put text with ": " in quotes',
  UNEXPECTED_TOKEN: 'this cannot stand here; put text that holds ": ", brackets or quotes in quotes',
  TAG_RESOLVE_FAILED: 'tags are not read; put text that starts with "!" in quotes',
}

const SECOND_DOCUMENT = 'a second document starts here, and a file holds one'
const NO_COMMENTS = 'JSON has no comments; remove this one, or start it with "#"'

/** Slips from pasting, which the library reports only by their effects. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/^```/, 'this is a Markdown fence; remove it and the one at the end'],
  [/^[ \t]*\/[/*]/, NO_COMMENTS],
  [/^[ -]*\u00a0|:\u00a0/, 'this line has a no-break space where a plain space is needed'],
]

function causeOfFault({ code, message, pos: [at] }: YAMLError, text: string): string {
  const [line = ''] = text.slice(at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1).split('\n', 1)
  // What follows a word and a colon in the library's message is the file's text, which may be a secret.
  const general = CAUSES[code] ?? `this is not valid YAML or JSON: ${message.split(/(?<=\S): /, 1)[0]}`
  return PASTED.find(([pattern]) => pattern.test(line))?.[1] ?? general
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

function readingOf(value: unknown): ScalarNode['reads'] {
  if (value === null) return 'null'
  return typeof value === 'number' ? 'number' : typeof value === 'boolean' ? 'bool' : 'text'
}

/** Turns the library's nodes into ours, with aliases and merge keys resolved. */
class Converter {
  readonly #origin: Origin
  readonly #isBraced: boolean
  readonly #hidesKeys: boolean
  readonly #anchors = new Map<string, Node>()
  /** The characters that aliases stand for, so far. */
  #copied = 0

  constructor(origin: Origin, hidesKeys: boolean) {
    this.#hidesKeys = hidesKeys
    this.#origin = origin
    this.#isBraced = /^\s*\{/.test(origin.text)
  }

  convert(source: ParsedNode, depth: number): Node {
    // The nodes are written out, since building them with spreads takes several times as long.
    const origin = this.#origin
    const [start, end] = source.range
    if (depth > MAX_DEPTH) refuse(this.#nothingAt(start, end), TOO_DEEP)
    if (isAlias(source)) return this.#copy(source.source, this.#nothingAt(start, end))
    const copiedBefore = this.#copied
    const weigh = (): number => 1 + end - start + this.#copied - copiedBefore
    const inner = (child: ParsedNode): Node => this.convert(child, depth + 1)
    let node: Node
    if (isScalar(source)) {
      const [text, reads, plain] = [source.source, readingOf(source.value), source.type === 'PLAIN']
      node = { origin, start, end, weight: weigh(), kind: 'scalar', text, reads, plain }
      // YAML would read a comment in a JSON file as part of the number or word beside it.
      if (plain && this.#isBraced && /(?:^|\s)\/[/*]/.test(text)) refuse(node, NO_COMMENTS)
    } else if (isMap(source)) {
      const pairs = source.items.map(({ key, value }): [Node, Node] => {
        const name = inner(key)
        return [name, value === null ? this.#nothingAt(name.start, name.end) : inner(value)]
      })
      node = { origin, start, end, weight: weigh(), kind: 'map', fields: toFields(pairs, this.#hidesKeys) }
    } else {
      const items = source.items.map(inner)
      node = { origin, start, end, weight: weigh(), kind: 'list', items, flow: source.flow === true }
    }
    if (source.anchor !== undefined) this.#anchors.set(source.anchor, node)
    return node
  }

  #nothingAt(start: number, end: number): ScalarNode {
    return {
      origin: this.#origin,
      start,
      end,
      weight: 1,
      kind: 'scalar',
      text: '',
      reads: 'null',
      plain: true,
    }
  }

  #copy(name: string, alias: Node): Node {
    const anchor = this.#anchors.get(name)
    if (anchor === undefined)
      refuse(alias, 'this alias has no complete anchor before it; put text that starts with "*" in quotes')
    this.#copied += anchor.weight
    if (this.#copied > MAX_DOCUMENT_LENGTH)
      refuse(alias, `aliases stand for more than ${MAX_DOCUMENT_LENGTH} characters`)
    return anchor
  }
}

function toFields(pairs: readonly (readonly [Node, Node])[], hidesKeys: boolean): Map<string, Field> {
  const fields = new Map<string, Field>()
  const merged: Node[] = []
  for (const [key, value] of pairs) {
    if (key.kind !== 'scalar') refuse(key, 'a key must be text; put text that starts with "{" in quotes')
    if (key.plain && key.text === '<<') {
      for (const one of value.kind === 'list' ? value.items : [value]) merged.push(one)
      continue
    }
    if (fields.has(key.text))
      refuse(key, `${hidesKeys ? 'this key' : quote(key.text)} is there twice; keep one`)
    fields.set(key.text, { key, value })
  }
  for (const map of merged) {
    if (map.kind !== 'map') refuse(map, '"<<" needs a map to merge')
    for (const [name, field] of map.fields) if (!fields.has(name)) fields.set(name, field)
  }
  return fields
}

/**
 * Reads one YAML or JSON document, keeping every scalar as it was written. An empty one gives nothing.
 * With `hidesKeys` no error quotes a key, since it may be a name in a secret record.
 */
export function parseTree(saved: string, file: string | undefined, hidesKeys = false): Node | undefined {
  if (saved.length > MAX_DOCUMENT_LENGTH)
    throw errorAt('FST_PARAM_BAD_FILE', { file }, `the text has more than ${MAX_DOCUMENT_LENGTH} characters`)
  const text = saved.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n')
  const lineCounter = new LineCounter()
  const origin: Origin = {
    text,
    isJson: isJson(text),
    placeAt(offset) {
      const { line, col } = lineCounter.linePos(offset)
      return { file, line, column: col }
    },
  }
  const tokens = runSteps(tokenizeYamlInSteps(text, MAX_DEPTH + 1, lineCounter.addNewLine))
  if (typeof tokens === 'number') throw errorAt('FST_PARAM_BAD_FILE', origin.placeAt(tokens), TOO_DEEP)
  // The library's own search for repeated keys takes quadratic time.
  const composer = new Composer({
    uniqueKeys: false,
    resolveKnownTags: false,
    schema: 'core',
    logLevel: 'error',
  })
  const [document, another] = composer.compose(tokens, true, text.length)
  const { contents, errors, warnings } = document as Document.Parsed
  if (another !== undefined && errors.length === 0)
    throw errorAt('FST_PARAM_BAD_FILE', origin.placeAt(another.range[0]), SECOND_DOCUMENT)
  const fault = errors[0] ?? warnings[0]
  if (fault !== undefined)
    throw errorAt('FST_PARAM_BAD_FILE', origin.placeAt(fault.pos[0]), causeOfFault(fault, text))
  const root = contents === null ? undefined : new Converter(origin, hidesKeys).convert(contents, 0)
  // A comment and one line of JSON below it make one plain scalar in YAML.
  if (root?.kind === 'scalar' && root.plain && /^\/[/*]/.test(root.text)) refuse(root, NO_COMMENTS)
  return root?.kind === 'scalar' && root.text === '' ? undefined : root
}
