import { Failure } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import { LARGE_TEXT } from '../../limits/steps.js'
import type { SetModel } from '../declare/declaration.js'
import { allDeclarations } from '../describe/tree.js'
import { Fields, type Node, type Tree } from '../intake/tree.js'
import { read } from '../read/read.js'

const known = new WeakMap<SetModel, boolean>()

function hasJson(set: SetModel): boolean {
  let found = known.get(set)
  if (found === undefined) {
    found = allDeclarations(set).some(({ type }) => type.name === 'json')
    known.set(set, found)
  }
  return found
}

/** The nodes whose `json` values came as JSON, but for those that the app's own code reads. */
function* jsonNodes(inside: Node['inside']): Generator<[Node, JsonSource]> {
  for (const node of (inside instanceof Fields ? inside.nodes : inside) ?? []) {
    if (node === undefined) continue
    const { type } = node.declaration
    const sent = node.sent[0]?.value
    if (node.inside !== undefined) yield* jsonNodes(node.inside)
    else if (type.name === 'json' && !type.isApps && sent instanceof JsonSource) yield [node, sent]
  }
}

/**
 * Reads the `json` values ahead of the walk if they are large together, and says whether it did. Building them
 * and going through them both take long, so the walk may then wait a turn. It finds the same values either way.
 */
export function readLargeJson({ root, budget }: Tree): boolean {
  if (!hasJson(root.keyIndex.set) || budget.fault !== undefined) return false
  const found = [...jsonNodes(root)]
  if (found.reduce((sum, [, { text }]) => sum + text.length, 0) < LARGE_TEXT) return false
  // A refusal costs more than a pass, and only the walk knows when it has enough of them.
  for (const [node] of found) if (read(node, budget) instanceof Failure) break
  return true
}
