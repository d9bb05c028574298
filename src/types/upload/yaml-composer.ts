// The yaml package composes a document in one call, which holds the process for a second on 1 MB. So
// a large collection is taken out of its parent, and its items are composed in batches, each as a
// document of its own. The nodes are then put together as the one call would have made them.

import type { CollectionTag, CST, Document, YAMLSeq } from 'yaml'
import lazy from '../../lazy/modules.cjs'
import type { Steps } from '../../limits/steps.js'
import { Mistake, unexpected } from './mistake.js'

type Collection = CST.BlockMap | CST.BlockSequence | CST.FlowCollection

/** The characters of source that are composed at once. */
const BATCH = 4096

const CAUSES: Readonly<Record<string, string>> = {
  BAD_ALIAS: 'alias',
  BAD_COLLECTION_TYPE: 'tag',
  BAD_DQ_ESCAPE: 'escape',
  BAD_INDENT: 'indent',
  BLOCK_AS_IMPLICIT_KEY: 'colon',
  MULTILINE_IMPLICIT_KEY: 'colon',
  TAB_AS_INDENT: 'tab',
  TAG_RESOLVE_FAILED: 'tag',
}

/** The library gives several faults one code, and tells them apart only in its English message. */
const CAUSES_BY_MESSAGE: readonly (readonly [pattern: RegExp, cause: string])[] = [
  [/^Missing closing|end with a [\]}]$/, 'unclosed'],
  [/^Missing , between/, 'missingComma'],
  [/^Implicit map keys need|^Missing space after :/, 'colon'],
  [/^Sequence item without|^A block sequence may not/, 'indent'],
]

/** The directives and markers that may stand around a document. */
const MAX_OUTER_TOKENS = 100

/** What the library reports a fault at. */
type Place = number | readonly number[] | { readonly offset: number }

function toMistake(text: string, place: Place, code: string, message: string): Mistake {
  const offset = typeof place === 'number' ? place : 'offset' in place ? place.offset : (place[0] as number)
  const cause = CAUSES_BY_MESSAGE.find(([pattern]) => pattern.test(message))?.[1] ?? CAUSES[code]
  if (cause === undefined && (code === 'UNEXPECTED_TOKEN' || code === 'BAD_SCALAR_START'))
    return unexpected(text, offset)
  return new Mistake(offset, cause ?? 'syntax')
}

function offsetOf(item: CST.CollectionItem | undefined): number | undefined {
  return (item?.start[0] ?? item?.key ?? item?.sep?.[0] ?? item?.value)?.offset
}

/** The library applied a tag such as `!!set` while the node was empty, so it is applied again to the items. */
function applyTag(node: YAMLSeq, offset: number): void {
  if (node.tag === undefined) return
  // !!omap is !!pairs and a search for repeated names in quadratic time. `yamlValue` finds those anyway.
  const name = node.tag.replace(/:omap$/, ':pairs')
  const { Schema } = lazy.yaml()
  const tag = new Schema({ resolveKnownTags: true }).knownTags[name] as CollectionTag | undefined
  const refuse = (): never => {
    throw new Mistake(offset, 'tag')
  }
  tag?.resolve?.(node as YAMLSeq.Parsed, refuse, {})
}

class BatchComposer {
  readonly #text: string
  readonly #batch: number
  readonly #directives: CST.Token[] = []

  constructor(text: string, batch: number) {
    this.#text = text
    this.#batch = batch
  }

  *composeStream(tokens: readonly CST.Token[]): Steps<unknown> {
    const [first, second] = tokens.filter((token) => token.type === 'document')
    const kept: CST.Token[] = []
    for (const token of tokens) {
      if (token === second) break
      if (token.type === 'comment' || token.type === 'newline' || token.type === 'space') continue
      if (kept.push(token) > MAX_OUTER_TOKENS) throw new Mistake(token.offset, 'syntax')
      if (token.type === 'directive' && token.offset < (first?.offset ?? 0)) this.#directives.push(token)
      if (token.type === 'error') break
    }
    const large = first && this.#takeIfLarge(first, this.#text.length)
    const contents = this.#compose(kept)
    if (large !== undefined) yield* this.#fill(contents, large, this.#text.length)
    if (second !== undefined) throw new Mistake(second.offset, 'severalDocuments')
    return contents
  }

  #compose(tokens: readonly CST.Token[]): unknown {
    const { Composer } = lazy.yaml()
    const composer = new Composer({ uniqueKeys: false, intAsBigInt: true, logLevel: 'error' })
    // Left alone, the library goes on after a fault and makes an Error for each. Should it rename
    // this handler, the faults are still found below, only more slowly.
    let first: Mistake | undefined
    const onError = (place: Place, code: string, message: string): never => {
      first ??= toMistake(this.#text, place, code, message)
      throw first
    }
    Object.assign(composer, { onError })
    const [document] = composer.compose(tokens, true, this.#text.length)
    const { errors, warnings, contents } = document as Document
    const fault = errors[0] ?? warnings[0]
    return fault === undefined ? contents : onError(fault.pos, fault.code, fault.message)
  }

  /** Leaves an empty collection in place of a value that runs on too long before `end`, and gives the full one. */
  #takeIfLarge(holder: Pick<CST.CollectionItem, 'key' | 'value'>, end: number): Collection | undefined {
    const { key, value } = holder
    for (const token of [key, value]) this.#refuseLongNumber(token)
    if (!lazy.yaml().CST.isCollection(value) || end - value.offset <= this.#batch) return undefined
    holder.value = { ...value, items: [] }
    return value
  }

  /** The library takes quadratic time over a number in base 60, which a `%YAML 1.1` directive allows, even in quotes. */
  #refuseLongNumber(token: CST.Token | null | undefined): void {
    const { isScalar, resolveAsScalar } = lazy.yaml().CST
    if (!isScalar(token) || token.source.length <= BATCH) return
    if (token.type !== 'scalar' && this.#directives.length === 0) return
    const text = token.type === 'scalar' ? token.source : resolveAsScalar(token, true, () => undefined).value
    if (/^[-+]?\d/.test(text) && !/[^\d_:.]/.test(text.slice(1))) throw new Mistake(token.offset, 'number')
  }

  /** Composes the items of a collection, and puts them in the empty node that stands for it. */
  *#fill(empty: unknown, collection: Collection, end: number): Steps<void> {
    const yaml = lazy.yaml()
    // The library makes no node for a value that follows a `? key` without a colon.
    if (!yaml.isCollection(empty)) return
    const node = empty as YAMLSeq
    const items: CST.CollectionItem[] = collection.items
    let from = 0
    for (const [at, item] of items.entries()) {
      const itemEnd = offsetOf(items[at + 1]) ?? end
      // A collection is refused as a key, whatever it holds.
      if (yaml.CST.isCollection(item.key)) item.key = { ...item.key, items: [] }
      const large = this.#takeIfLarge(item, itemEnd)
      const isFull = itemEnd - (offsetOf(items[from]) ?? 0) > this.#batch || at === items.length - 1
      if (large === undefined && !isFull) continue
      const nodes = this.#composeItems(collection, from, at + 1)
      node.items.push(...nodes)
      from = at + 1
      yield
      if (large === undefined) continue
      // In a flow sequence, `name: value` is a map of one pair.
      const last = nodes.at(-1)
      const pair = yaml.isMap(last) ? last.items[0] : last
      yield* this.#fill(yaml.isPair(pair) ? pair.value : last, large, itemEnd)
    }
    applyTag(node, collection.offset)
  }

  #composeItems(collection: Collection, from: number, to: number): unknown[] {
    const items: CST.CollectionItem[] = collection.items.slice(from, to)
    const offset = offsetOf(items[0]) ?? collection.offset
    const isFlow = collection.type === 'flow-collection'
    // The rules for commas differ for the first item and the last, so a batch gets stand-ins for its neighbours.
    const isPadded = isFlow && from > 0
    if (isPadded)
      items.unshift({ start: [], key: { type: 'scalar', offset, indent: 0, source: 'x' }, sep: [] })
    if (isFlow && to < collection.items.length) items.push({ start: [] })
    const value = {
      ...collection,
      offset,
      items,
      ...(isFlow && { end: collection.end.slice(0, 1) }),
    } as Collection
    const start: CST.SourceToken[] = [
      { type: 'doc-start', offset, indent: 0, source: '---' },
      { type: 'newline', offset, indent: 0, source: '\n' },
    ]
    const node = this.#compose([...this.#directives, { type: 'document', offset, start, value }]) as YAMLSeq
    return node.items.slice(Number(isPadded))
  }
}

/** Makes the nodes of the one document in a text's tokens. It throws a `Mistake` for the first fault. */
export function composeYaml(text: string, tokens: readonly CST.Token[], batch = BATCH): Steps<unknown> {
  return new BatchComposer(text, batch).composeStream(tokens)
}
