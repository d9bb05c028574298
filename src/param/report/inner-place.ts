import { Table } from '../csv/table.js'
import { itemOf } from '../declare/bind-checkers.js'
import { Fields, Node, type Place, stepOf } from '../intake/tree.js'
import { Elements } from '../read/read.js'

/** The node that was sent for a name or position in a node's value, which has no blank rows. */
function sentAt(node: Node, step: string | number): Node | undefined {
  const { value } = node
  if (value instanceof Table) return typeof step === 'number' ? value.rowAt(node, step) : undefined
  if (value instanceof Elements)
    return value.isList ? value.nodes[Number(step)] : value.nodes.find((entry) => entry.step === String(step))
  if (!(value instanceof Fields)) return undefined
  const member = value.keyIndex.members.find(({ name }) => name === String(step))
  return member && value.at(member)
}

/** The same for a value that has no nodes inside: one that a quick way accepted, a default, or a `json` one. */
function declaredAt(parent: Place, step: string | number): Place {
  const { declaration, source } = parent
  const { list, type } = declaration
  const { structure } = type
  const place = { parent, declaration, member: undefined, step, position: -1, source }
  if (list === undefined && structure?.kind === 'record')
    return { ...place, declaration: structure.value, step: String(step) }
  if (typeof step === 'number' && (list !== undefined || structure?.kind !== 'tuple'))
    return { ...place, declaration: itemOf(declaration), position: step }
  if (list !== undefined || structure === undefined || 'value' in structure) return place
  const member = structure.set.members.find(({ name }) => name === String(step))
  return member ? { ...place, declaration: member.declaration, member, step: stepOf(parent, member) } : place
}

/** The place that a name or position in a checked value stands for, with the key or index that was sent. */
export function innerPlace(place: Place, step: string | number): Place {
  return (place instanceof Node && sentAt(place, step)) || declaredAt(place, step)
}
