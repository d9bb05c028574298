import type { Step } from '../../checkers/core/contract.js'
import { holdsNul } from '../check/nul.js'
import type { Checked } from '../check/run.js'
import { itemOf } from '../declare/bind-checkers.js'
import type { Member, Source } from '../declare/declaration.js'
import { grow } from '../intake/grow.js'
import type { KeyIndex } from '../intake/key-index.js'
import { type Budget, Fields, Node, type Tree } from '../intake/tree.js'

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
  /** Set if all but this last checker have passed. */
  readonly lookup: Step | undefined
  /** What they have made of the value. */
  readonly asked: unknown

  constructor(value: unknown, lookup?: Step, asked?: unknown) {
    this.value = value
    this.lookup = lookup
    this.asked = asked
  }
}

/** An object, or without a `keyIndex` a list of rows, that leaves the walk something to do. */
export class Unfinished {
  readonly keyIndex: KeyIndex | undefined
  /** For each member or row: its accepted value, a {@link Handed}, an {@link Unchecked}, an `Unfinished`, or nothing if it was not sent. */
  readonly slots: readonly unknown[]
  /** The slots by name, if the object has no rules and lacks no value. */
  readonly object: Record<string, unknown> | undefined

  constructor(keyIndex: KeyIndex | undefined, slots: readonly unknown[], object?: Record<string, unknown>) {
    this.object = object
    this.keyIndex = keyIndex
    this.slots = slots
  }
}

/** Whether a slot leaves the walk something to do. */
export function isOpen(slot: unknown): boolean {
  return (
    typeof slot === 'object' &&
    (slot instanceof Unchecked || slot instanceof Handed || slot instanceof Unfinished)
  )
}

/** Whether a quick way has read a NUL. In a {@link Handed} value, the walk looks for it. */
export function hasReadNul(slot: unknown): boolean {
  if (slot instanceof Unfinished) return slot.slots.some(hasReadNul)
  return holdsNul(slot instanceof Unchecked ? slot.value : slot)
}

/** Makes a node hold what a quick way has left in its slot. */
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
  } else if (slot.keyIndex !== undefined) {
    const fields = new Fields(slot.keyIndex, node)
    node.inside = fields
    for (const member of slot.keyIndex.members) {
      const inner = slot.slots[member.index]
      if (inner !== undefined) plant(fields.at(member), inner, 'form', budget)
    }
  } else {
    const item = itemOf(declaration)
    node.inside = slot.slots.map((row, at) =>
      plant(new Node(node, item, undefined, at, at), row, source, budget),
    )
  }
  return node
}

/** The request's own parameters. One that was accepted gets a node only when something, such as a rule, asks for it. */
class HandedRoot extends Fields {
  private readonly rest: Remainder

  constructor(rest: Remainder) {
    super(rest.found.keyIndex as KeyIndex, undefined)
    this.rest = rest
    this.accepted = rest.found.slots
    this.hasForm = rest.hasForm
    for (const member of this.keyIndex.members) if (isOpen(this.accepted[member.index])) this.at(member)
  }

  override at(member: Member): Node {
    const { index } = member
    const { found, sourceOf, budget } = this.rest
    const isDue = this.nodes[index] === undefined && found.slots[index] !== undefined
    const node = super.at(member)
    return isDue
      ? plant(node, found.slots[index], this.onlySourceOf(member) ?? sourceOf(index), budget)
      : node
  }
}

/** The tree of what a quick way has left. It is only grown if the walk asks for it. */
export class Remainder implements Tree {
  readonly found: Unfinished
  readonly sourceOf: (index: number) => Source
  readonly hasForm: boolean
  readonly budget: Budget
  readonly whole: Checked
  private grown: Fields | undefined = undefined

  constructor(
    found: Unfinished,
    sourceOf: (index: number) => Source,
    hasForm: boolean,
    budget: Budget,
    whole: Checked,
  ) {
    this.found = found
    this.sourceOf = sourceOf
    this.hasForm = hasForm
    this.budget = budget
    this.whole = whole
  }

  get root(): Fields {
    this.grown ??= new HandedRoot(this)
    return this.grown
  }
}
