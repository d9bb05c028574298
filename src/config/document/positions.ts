import { type Field, isNull, type ListNode, type MapNode, type Node } from './node.js'

/** A text with a separator as the list of its pieces. Any other node stays as it is. */
export function split(node: Node, separator: string | undefined): Node {
  if (separator === undefined || node.kind !== 'scalar' || isNull(node)) return node
  const items = node.text.split(separator).map((text): Node => ({ ...node, text, reads: 'text' }))
  return { ...node, kind: 'list', items, flow: true }
}

/** The items of a list as a map by their positions, which is how a tuple's set has them. */
export function byPosition(list: ListNode): MapNode {
  const fields = list.items.map((value, at): [string, Field] => {
    const key = { ...value, kind: 'scalar', text: String(at), reads: 'text', plain: true } as const
    return [key.text, { key, value }]
  })
  return { ...list, kind: 'map', fields: new Map(fields) }
}
