import type { Limits } from '../../limits/limits.js'
import type { Member, Source } from '../../param/declare/declaration.js'
import type { Group } from '../../param/intake/elements.js'
import type { KeyMatch } from '../../param/intake/key-index.js'
import { canonicalIndex, entryStep, firstStep, isIndex, relativeKey } from '../../param/intake/key-path.js'
import { Budget, type Fields, type Tree } from '../../param/intake/tree.js'
import {
  allBranches,
  elementNode,
  elementOf,
  type FormNode,
  groupsOf,
  isSentWhole,
  memberNode,
  setsOf,
  sortObject,
} from './node.js'

/** How far a name leads. `rest` holds the steps that `node` has no place for. */
export interface Found {
  readonly node: FormNode
  readonly rest: string
}

const NAMED_SOURCES: readonly Source[] = ['form', 'query', 'body', 'path', 'cookie']

/** The parameter that a name starts with. */
function locate({ keyIndex, parent }: Fields, name: string): KeyMatch | undefined {
  const exact = keyIndex.members.find(({ declaration }) => declaration.key === name)
  if (exact !== undefined) return { member: exact, end: name.length }
  return NAMED_SOURCES.map((source) => keyIndex.locate(name, source, parent !== undefined)).find(Boolean)
}

/** Finds the places of a form by name. Each object and list is sorted once, when it is first looked into. */
export class FormTree {
  readonly #root: Fields
  readonly #limits: Limits
  readonly #members = new Map<FormNode | undefined, { inputs: Fields[]; nodes: Map<string, FormNode> }>()
  readonly #elements = new Map<FormNode, Map<string, FormNode>>()

  constructor({ root, budget }: Tree) {
    this.#root = root
    this.#limits = budget.limits
  }

  /** Follows a name as far as it leads. With `onlySent`, it stops before a row, entry or position that was not sent by name. */
  find(name: string, onlySent: boolean): Found | undefined {
    let found = this.#member(undefined, name) ?? this.#inWholeBody(name)
    while (found !== undefined && found.rest !== '') {
      const { node, rest } = found
      if (onlySent && isSentWhole(node)) break
      const inner = elementOf(node.declaration)
        ? this.#element(node, rest, onlySent)
        : this.#member(node, relativeKey(rest))
      if (inner === undefined) break
      found = inner
    }
    return found
  }

  /** The rows or entries that were sent, by index or name. */
  elementsOf(node: FormNode): ReadonlyMap<string, FormNode> {
    let elements = this.#elements.get(node)
    if (elements === undefined) {
      // JSON can give an entry a name that no input could have, such as `a][b`.
      const hasName = ({ step }: Group): boolean => step !== '' && firstStep(`[${step}]`)?.rest === ''
      const groups = groupsOf(node, Budget.endless(this.#limits)).filter(hasName)
      elements = new Map(groups.map((group) => [String(group.step), elementNode(node, group)]))
      this.#elements.set(node, elements)
    }
    return elements
  }

  /** The keys of the parameters in an object, or at the top level. */
  keysIn(parent: FormNode | undefined): string[] {
    const members: Member[] = this.#sorted(parent).inputs.flatMap(
      (fields) => allBranches(fields).keyIndex.members,
    )
    return [...new Set(members.map(({ declaration }) => declaration.key))]
  }

  #sorted(parent: FormNode | undefined): { inputs: Fields[]; nodes: Map<string, FormNode> } {
    const sorted = this.#members.get(parent) ?? {
      inputs: parent
        ? setsOf(parent).map((set) => sortObject(parent, set, Budget.endless(this.#limits)))
        : [this.#root],
      nodes: new Map(),
    }
    this.#members.set(parent, sorted)
    return sorted
  }

  #member(parent: FormNode | undefined, name: string): Found | undefined {
    const { inputs, nodes } = this.#sorted(parent)
    const match = inputs.map((input) => locate(allBranches(input), name)).find(Boolean)
    if (match === undefined) return undefined
    const { key } = match.member.declaration
    const node = nodes.get(key) ?? memberNode(parent, inputs, key)
    nodes.set(key, node)
    return { node, rest: name.slice(match.end) }
  }

  /** A form sends the members of an object that is the whole body under their own keys. */
  #inWholeBody(name: string): Found | undefined {
    const [whole] = allBranches(this.#root).keyIndex.wholeBody
    const body = whole && this.#member(undefined, whole.declaration.key)
    return body && this.#member(body.node, name)
  }

  #element(parent: FormNode, steps: string, onlySent: boolean): Found | undefined {
    const { declaration } = parent
    const isList = declaration.list !== undefined
    const step = isList ? firstStep(steps) : entryStep(steps, elementOf(declaration))
    if (step === undefined || step.name === '' || (isList && !isIndex(step.name))) return undefined
    const name = isList ? canonicalIndex(step.name) : step.name
    const sent = this.elementsOf(parent).get(name)
    if (sent === undefined && onlySent) return undefined
    return { node: sent ?? elementNode(parent, { step: name, sent: [] }), rest: step.rest }
  }
}
