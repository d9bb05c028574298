import { Failure, MISSING } from '../../i18n/failure.js'
import type { Member } from '../declare/declaration.js'
import { isOutsideForm } from '../declare/sources.js'
import { keyIndexOf } from '../intake/key-index.js'
import { type Budget, Fields, type Node, type Place, type Tree } from '../intake/tree.js'
import { Elements, read } from '../read/read.js'
import { nameOf } from '../report/place.js'
import type { Problem } from '../report/report.js'
import { type FieldNames, stepsOf } from './field-names.js'

const stepsTo = (place: Place | undefined): string[] => (place ? stepsOf(nameOf(place, true)) : [])

/** The way to the place of a problem. */
export function stepsToProblem({ place, path, param, failure }: Problem): string[] {
  const steps = place ? stepsTo(place) : stepsOf((path ?? [param]).join('.'))
  const isOfItem = failure.index !== undefined && (place !== undefined || path === undefined)
  return isOfItem ? [...steps, String(failure.index)] : steps
}

/**
 * What of a request must be checked to judge some of its fields: those fields, and the values that the checks and
 * rules about them need. It also says which problems are theirs.
 */
export class Focus {
  /** The nodes that the walk leaves out. */
  readonly skipped: Set<Node> = new Set()
  readonly #names: FieldNames
  readonly #budget: Budget
  /** The names of the fields that a rule still waits for: they are neither sent nor asked about. */
  readonly #awaited = new Set<string>()
  /** The objects and lists that cannot be read, so that the fields inside them cannot either. */
  readonly #unreadable = new Set<Place | undefined>()

  constructor(names: FieldNames, { root, budget }: Tree) {
    this.#names = names
    this.#budget = budget
    this.#selectMembers(root, false)
  }

  /** The named field that a problem is shown on, if any. `spreads` says that it concerns all that is inside its place. */
  fieldOf(problem: Problem, spreads: boolean): string | undefined {
    const names = this.#names
    const { place, params, failure } = problem
    if (params?.some((name) => this.#awaited.has(name))) return undefined
    const steps = stepsToProblem(problem)
    const own = place && failure.index !== undefined ? names.at(stepsTo(place)) : undefined
    // A client clears an error by the name that it asked about, so an item's error stays with a named list.
    const isListNamed = own !== undefined && !names.leadsTo(steps)
    const field = isListNamed ? own : names.at(steps)
    if (field !== undefined) return field
    if (params !== undefined)
      return params.map(stepsOf).flatMap((one) => names.at(one) ?? names.inside(one) ?? [])[0]
    return spreads || place === undefined || this.#unreadable.has(place) ? names.inside(steps) : undefined
  }

  /** `isNeeded` says that a checker or rule wants the object's whole value. */
  #selectMembers(fields: Fields, isNeeded: boolean): void {
    const { members, rules, checks } = fields.keyIndex.set
    const object = stepsTo(fields.parent)
    const isAsked = members.map((member) => {
      const { key, aliases } = member.declaration
      for (const alias of aliases) this.#names.addAlias(object, alias, key)
      return this.#concerns(stepsTo(fields.at(member)))
    })
    const needed = new Set<Member>()
    const need = (wanted: readonly Member[]): void => {
      const added = wanted.filter((member) => !needed.has(member))
      for (const member of added) needed.add(member)
      for (const { member, uses } of checks) if (added.includes(member)) need(uses)
    }
    const needIfFilled = (wanted: readonly Member[]): void => {
      if (wanted.every((member) => this.#isFilled(fields.at(member)))) need(wanted)
    }
    if (isNeeded) need(members)
    // A value from outside the form may say who is asking, so it is always checked.
    if (fields.parent === undefined) need(members.filter((member) => isOutsideForm(fields.at(member).source)))
    for (const { member, uses } of checks) if (isAsked[member.index]) needIfFilled([member, ...uses])
    for (const rule of rules) {
      const seen = rule.needs === 'all' ? members : rule.members
      if (rule.needs !== 'presence' && seen.some(({ index }) => isAsked[index])) needIfFilled(seen)
      for (const member of rule.members) {
        const node = fields.at(member)
        const isOpen = !isAsked[member.index] && member.declaration.presence !== 'default'
        if (isOpen && read(node, this.#budget) === MISSING) this.#awaited.add(nameOf(node))
      }
    }
    for (const member of members) this.#select(fields.at(member), needed.has(member))
  }

  #select(node: Node, isNeeded: boolean): void {
    const steps = stepsTo(node)
    if (this.#names.at(steps) !== undefined) return
    if (!this.#names.leadsTo(steps)) return void (isNeeded || this.skipped.add(node))
    const { presence, list, type, steps: checkers } = node.declaration
    let value = read(node, this.#budget)
    // Where a required object is still blank, its fields say for themselves whether they are required.
    if (value === MISSING && presence === 'required' && !list && type.structure?.kind === 'object')
      value = node.settle(new Fields(keyIndexOf(type.structure.set), node))
    if (value instanceof Failure) return void this.#unreadable.add(node)
    const isWhole =
      isNeeded || (checkers.some(({ behaviour }) => !behaviour.onlyCounts) && this.#isFilled(node))
    if (value instanceof Fields) this.#selectMembers(value, isWhole)
    else if (value instanceof Elements) for (const element of value.nodes) this.#select(element, isWhole)
  }

  #concerns(steps: readonly string[]): boolean {
    return this.#names.leadsTo(steps) || this.#names.at(steps) !== undefined
  }

  /** Whether all that is required of a node was sent and can be read. */
  #isFilled(node: Node): boolean {
    const value = read(node, this.#budget)
    if (value instanceof Failure) return value === MISSING && node.declaration.presence !== 'required'
    if (value instanceof Fields)
      return value.keyIndex.members.every((member) => this.#isFilled(value.at(member)))
    return !(value instanceof Elements) || value.nodes.every((element) => this.#isFilled(element))
  }
}
