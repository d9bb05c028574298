import { unlessRefused } from '../errors/catching.js'
import type { Notation } from '../param/declare/declaration.js'
import { isNamed } from '../param/intake/sent.js'
import type { Written } from '../wire/encoded.js'
import { asJsonSource } from './judged/judged-type.js'
import { isOnly } from './read/flatten.js'
import { allOfNodes, SchemaNode } from './read/node.js'
import { SchemaReader } from './read/reader.js'

/** The first of these schemas that can be read. It only gives text its types, so one that takes anything will do. */
function nodeOf(schemas: readonly unknown[]): SchemaNode {
  for (const value of schemas) {
    const whole = { value, pointer: '#' }
    const node = unlessRefused(() => new SchemaReader([whole], () => {}).read(whole))
    if (node !== undefined) return node
  }
  return allOfNodes([])
}

/** Reads keys with brackets as the value that they spell. JSON text, even under `v[0]`, stays the value itself. */
export function inBrackets(schemas: readonly unknown[]): Notation {
  let node: SchemaNode | undefined
  const isItem = ({ value }: Written): boolean =>
    typeof value === 'string' && !/^\s*(?:\[|null\s*$|$)/.test(value)
  return {
    respell(all, limits, { list }) {
      if (all.some(({ rest }) => rest === '')) return all
      node ??= nodeOf(schemas)
      const mayBeItems = !list && isOnly(node, 'array') && all.some(isItem)
      if (!all.some(isNamed) && !mayBeItems) return all
      return asJsonSource(all, list ? new SchemaNode('#', { type: 'array', items: node }) : node, limits, {})
    },
  }
}
