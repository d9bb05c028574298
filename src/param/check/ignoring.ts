import { type Failure, MISSING } from '../../i18n/failure.js'
import { Fields, Node, type Place, type Tree } from '../intake/tree.js'
import type { Problem } from '../report/report.js'

/** Whether a failure is the value's own. The server's trouble is not, nor is a limit that all values share. */
export function mayBeIgnored({ status, limit }: Failure): boolean {
  return status < 500 && limit !== 'readCost'
}

/** The node in a tree that stands where one of another tree of the same request does. */
function twinIn(root: Fields, { parent, member, step }: Node): Node | undefined {
  const inside = parent === undefined ? root : twinIn(root, parent)?.inside
  return inside instanceof Fields ? member && inside.at(member) : inside?.find((one) => one.step === step)
}

/** The values of one request that have `ignoreInvalid`. It keeps back the problems at them and inside them. */
export class Ignoring {
  /** A dropped value stays here, since work inside it may still be under way. */
  readonly #states = new Map<Place, 'open' | 'failed'>()
  readonly #dropped: Node[] = []

  /** Notes that a value is about to be checked. */
  open(node: Node): void {
    this.#states.set(node, 'open')
  }

  /** Those of the problems at a place that have to be reported. */
  sift(problems: readonly Problem[], place: Place | undefined): readonly Problem[] {
    const owner = this.#ownerOf(place)
    if (owner === undefined) return problems
    const kept = problems.filter(({ failure }) => !mayBeIgnored(failure))
    if (kept.length < problems.length) this.#states.set(owner, 'failed')
    return kept
  }

  /** Whether a place is in a value that has failed, so that a lookup for it would be of no use. */
  isLost(place: Place | undefined): boolean {
    return place !== undefined && (this.#states.get(place) === 'failed' || this.isLost(place.parent))
  }

  /** Ends the check of a value. If it has failed, it gives the node that takes its place as one that was not sent. */
  close(node: Node): Node | undefined {
    if (this.#states.get(node) === 'open') return void this.#states.delete(node)
    const { parent, declaration, member, step, position, owner, sent, from } = node
    const unsent = new Node(parent, declaration, member, step, position)
    // A form still shows what was typed.
    unsent.sent = sent
    unsent.owner = owner
    unsent.settle(node.settle(MISSING, from), from)
    if (owner !== undefined && member !== undefined) owner.nodes[member.index] = unsent
    this.#dropped.push(node)
    return unsent
  }

  /** Has the dropped values count as not sent in a tree that was taken in anew. */
  dropFrom({ root }: Tree): void {
    for (const node of this.#dropped) twinIn(root, node)?.settle(MISSING)
  }

  #ownerOf(place: Place | undefined): Place | undefined {
    return place === undefined || this.#states.has(place) ? place : this.#ownerOf(place.parent)
  }
}
