import { itemOf } from '../declare/bind-checkers.js'
import type { Source } from '../declare/declaration.js'
import { grow } from '../intake/grow.js'
import type { KeyIndex } from '../intake/key-index.js'
import { type Budget, Fields, Node } from '../intake/tree.js'

/** What was sent for a parameter that a quick way has not accepted: one value, or the texts of a repeated key. */
export class Handed {
  readonly values: readonly unknown[]

  constructor(values: readonly unknown[]) {
    this.values = values
  }
}

/** A value that has been read as its type, and is yet to go through its checkers. */
export class Unchecked {
  readonly value: unknown

  constructor(value: unknown) {
    this.value = value
  }
}

/** An object, or without a `keyIndex` a list of rows, that leaves the walk something to do. */
export class Unfinished {
  readonly keyIndex: KeyIndex | undefined
  /** For each member or row: its accepted value, a {@link Handed}, an {@link Unchecked}, an `Unfinished`, or nothing if it was not sent. */
  readonly slots: readonly unknown[]

  constructor(keyIndex: KeyIndex | undefined, slots: readonly unknown[]) {
    this.keyIndex = keyIndex
    this.slots = slots
  }
}

function plant(node: Node, slot: unknown, source: Source, budget: Budget): Node {
  const { declaration } = node
  const { key } = declaration
  if (slot instanceof Handed) {
    for (const value of slot.values) node.add({ value, source, key, rest: '' })
    return grow(node, budget)
  }
  node.from = { value: undefined, source, key, rest: '' }
  if (slot instanceof Unchecked) node.value = slot.value
  else if (!(slot instanceof Unfinished)) {
    node.value = slot
    node.isAccepted = true
  } else if (slot.keyIndex !== undefined) node.inside = plantFields(slot, node, undefined, budget)
  else {
    const item = itemOf(declaration)
    node.inside = slot.slots.map((row, at) =>
      plant(new Node(node, item, undefined, at, at), row, source, budget),
    )
  }
  return node
}

/** Turns what a quick way has left into nodes for the walk. `sources` has those of the members that are not the form's. */
export function plantFields(
  { keyIndex, slots }: Unfinished,
  parent: Node | undefined,
  sources: readonly (Source | undefined)[] | undefined,
  budget: Budget,
): Fields {
  const fields = new Fields(keyIndex as KeyIndex, parent)
  for (const member of fields.keyIndex.members) {
    const slot = slots[member.index]
    if (slot !== undefined) plant(fields.at(member), slot, sources?.[member.index] ?? 'form', budget)
  }
  return fields
}
