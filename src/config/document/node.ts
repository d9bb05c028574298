import { causeOf } from '../../errors/catching.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { ConfigError, errorAt, type Place } from '../config-error.js'

/** The YAML or JSON text that nodes came from. */
export interface Origin {
  readonly text: string
  readonly isJson: boolean
  placeAt(offset: number): Place
}

interface Span {
  readonly origin: Origin
  readonly start: number
  readonly end: number
  /** Its length in characters, with what the aliases in it stand for. */
  readonly weight: number
}

/** A single value, as it was written. */
export interface ScalarNode extends Span {
  readonly kind: 'scalar'
  readonly text: string
  /** What YAML would make of it. */
  readonly reads: 'text' | 'number' | 'bool' | 'null'
  /** Whether it stood without quotes. */
  readonly plain: boolean
}

/** A sequence. `flow` is the form in brackets. */
export interface ListNode extends Span {
  readonly kind: 'list'
  readonly items: readonly Node[]
  readonly flow: boolean
}

/** One pair of a mapping. */
export interface Field {
  readonly key: ScalarNode
  readonly value: Node
}

/** A mapping, by the text of its keys. */
export interface MapNode extends Span {
  readonly kind: 'map'
  readonly fields: ReadonlyMap<string, Field>
}

/** Any part of a document. */
export type Node = ScalarNode | ListNode | MapNode

/** Whether a node is null, `~` or nothing at all. */
export function isNull(node: Node): node is ScalarNode & { reads: 'null' } {
  return node.kind === 'scalar' && node.reads === 'null'
}

/** Where a node starts. */
export function placeOf(node: Node): Place {
  return node.origin.placeAt(node.start)
}

/** Where a character of a scalar's text stands, past any quotes, escapes and folded lines. */
export function placeWithin(node: ScalarNode, offset: number): Place {
  const raw = node.origin.text.slice(node.start, node.end)
  let at = node.plain ? 0 : /^[|>]/.test(raw) ? raw.indexOf('\n') : 1
  for (const char of node.text
    .slice(0, offset + 1)
    .replace(/\s/g, '')
    .split('')) {
    at = raw.indexOf(char, at) + 1
    if (at === 0) return placeOf(node)
  }
  return node.origin.placeAt(node.start + Math.max(0, at - 1))
}

/** Throws the error for a node. */
export function refuse(node: Node, cause: string): never {
  throw errorAt('FST_PARAM_BAD_FILE', placeOf(node), cause)
}

/** Runs `work`, and gives whatever it throws the node's place unless it has one. */
export function locating<T>(node: Node, work: () => T): T {
  try {
    return work()
  } catch (error) {
    if (error instanceof ConfigError) throw error
    const known = error instanceof DeclarationError ? error : undefined
    throw errorAt(known?.code ?? 'FST_PARAM_BAD_FILE', placeOf(node), causeOf(error), known?.param)
  }
}
