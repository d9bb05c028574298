import { isPlainObject } from '../../json/plain.js'
import { itemOf } from '../../param/declare/bind-checkers.js'
import type { Declaration, SetModel } from '../../param/declare/declaration.js'
import { branchFor } from '../../param/describe/json-text.js'
import { type Node, refuse } from '../document/node.js'
import { MAX_DOCUMENT_LENGTH } from '../document/saved-text.js'
import { insideOf } from '../sources/path.js'

/** Sets, records and variants within each other. Aliases could otherwise nest them beyond a document's depth. */
export const MAX_NESTING = 16

/** What a variant repeats in each branch counts each time, so a short text cannot stand for a huge set. */
const MAX_PARTS = 10_000

/** The values and checks that one nested default stands for. A request that leaves it out pays for them all. */
const MAX_DEFAULT_WORK = 20_000

/** The same for all nested defaults and examples together, which are checked at start-up. */
const MAX_WORK = 200_000

/** What it costs to have some parameters once more. */
export interface Cost {
  readonly parts: number
  readonly characters: number
}

/** Bounds the work that nesting lets a file ask for. A flat file costs no more than its length, and is not counted. */
export class Budget {
  #parts = 0
  #characters = 0
  #branches = 0
  #work = 0
  #heaviestInTrees = 0
  readonly #defaults = new WeakMap<Declaration, number>()
  readonly #heaviest = new WeakMap<Declaration, number>()

  /** Counts parameters, rules and checks in nested sets and in branches. */
  countParts(node: Node, count: number): void {
    this.#parts += count
    if (this.#parts > MAX_PARTS)
      refuse(
        node,
        `nested sets and variants have more than ${MAX_PARTS} parameters, checkers and rules in all`,
      )
  }

  /** Reads the parameters in a node, and gives their cost with all that is nested in them. */
  measure<T>(node: Node | undefined, read: () => T): [T, Cost] {
    const [parts, characters] = [this.#parts, this.#characters]
    const result = read()
    return [
      result,
      { parts: this.#parts - parts, characters: (node?.weight ?? 0) + this.#characters - characters },
    ]
  }

  /** Counts a branch, with the parameters beside the variants around it, as if they were written in it. */
  countBranch(node: Node, shared: readonly Cost[]): void {
    this.#branches++
    for (const { parts, characters } of shared) {
      this.countParts(node, parts)
      this.#characters += characters
    }
    if (this.#characters > MAX_DOCUMENT_LENGTH)
      refuse(node, `the parameters that branches share stand for more than ${MAX_DOCUMENT_LENGTH} characters`)
  }

  /** Counts a nested default or example before it is checked. Rows whose own defaults have rows multiply. */
  countValue(node: Node, declaration: Declaration, value: unknown): void {
    if (declaration.type.structure === undefined) return
    const work = this.#workFor(declaration, value)
    if (work > MAX_DEFAULT_WORK)
      refuse(
        node,
        `with the defaults within it, this stands for more than ${MAX_DEFAULT_WORK} values and checks`,
      )
    this.#spend(node, work)
  }

  /** Counts an example request. Each key is sought in every branch, and may open objects that take their defaults. */
  countRequest(node: Node, set: SetModel, pairs: readonly (readonly string[])[]): void {
    const heaviest = set.members.reduce(
      (most, { declaration }) => Math.max(most, this.#heaviestIn(declaration)),
      0,
    )
    const openings = pairs.reduce(
      (sum, [key, value]) => sum + `${key}${value}`.split(/[[{]|\.\D/).length - 1,
      1,
    )
    this.#spend(node, heaviest * openings + (pairs.length * this.#branches) / 10)
  }

  /** Notes an object with a named set. A request for a tree is taken to open the costliest object of any. */
  noteTree(declaration: Declaration): void {
    this.#heaviestInTrees = Math.max(this.#heaviestInTrees, this.#heaviestInside(declaration))
  }

  #spend(node: Node, work: number): void {
    this.#work += work
    if (this.#work > MAX_WORK)
      refuse(node, `nested defaults and examples stand for more than ${MAX_WORK} values and checks in all`)
  }

  /** The work of the costliest object in a parameter, when all of its members are left out. */
  #heaviestIn(declaration: Declaration): number {
    return declaration.type.structure?.isLazy ? this.#heaviestInTrees : this.#heaviestInside(declaration)
  }

  #heaviestInside(declaration: Declaration): number {
    const known = this.#heaviest.get(declaration)
    if (known !== undefined) return known
    const inside = insideOf(declaration)
    if (inside === undefined) return 0
    const inner =
      inside.kind === 'member' ? inside.set.members.map((one) => one.declaration) : [inside.declaration]
    const own = inner.reduce((sum, one) => sum + this.#workFor(one, undefined), 0)
    const heaviest = inner.reduce((most, one) => Math.max(most, this.#heaviestIn(one)), own)
    this.#heaviest.set(declaration, heaviest)
    return heaviest
  }

  #workFor(declaration: Declaration, value: unknown): number {
    const { type, list, steps, presence } = declaration
    if (value === undefined) {
      if (presence !== 'default') return 1
      const work = this.#defaults.get(declaration) ?? this.#workFor(declaration, declaration.default)
      this.#defaults.set(declaration, work)
      return work
    }
    const own = 1 + steps.length
    const sum = (works: number[]): number => works.reduce((total, work) => total + work, own)
    if (list !== undefined && Array.isArray(value))
      return sum(value.map((item) => this.#workFor(itemOf(declaration), item)))
    const { structure } = type
    if (structure?.kind === 'tuple' && Array.isArray(value))
      return sum(structure.set.members.map((one) => this.#workFor(one.declaration, value[one.index])))
    if (structure === undefined || !isPlainObject(value)) return own
    if ('value' in structure)
      return sum(Object.values(value).map((item) => this.#workFor(structure.value, item)))
    const { members, rules, checks } = branchFor(structure.set, value) ?? structure.set
    const given = (name: string): unknown => (Object.hasOwn(value, name) ? value[name] : undefined)
    return (
      rules.length +
      checks.length +
      sum(members.map((one) => this.#workFor(one.declaration, given(one.name))))
    )
  }
}
