import type { BoundRule, Member, SetModel } from '../../../param/declare/declaration.js'
import { KeyIndex, keyIndexOf } from '../../../param/intake/key-index.js'
import type { Branch } from '../branches.js'
import { ENTRY_NAME, type Nesting, nestingOf } from '../nesting.js'
import { predictRules, type RulesPrediction } from '../predict/predict-rules.js'
import { branchesAt, endsAt } from '../trees.js'
import type { Candidate, Level } from '../values/candidates.js'
import { nearby } from '../values/nearby.js'
import { ValueFinder } from '../values/value-finder.js'
import { isAbsent, type Payload, rowsPayload } from './payload.js'
import type { Values } from './write-value.js'

/** A whole request, or a whole nested object: one candidate for each parameter, in the set's order. */
export type Assignment = readonly Candidate[]

/** The sets inside a nested parameter, each with its builder. */
export interface Inside {
  readonly nesting: Nesting
  readonly builders: readonly RequestBuilder[]
}

/** How many assignments are looked at in the search for one that keeps the rules. */
const EFFORT = 200

const faultsIn = (assignment: Assignment): number =>
  assignment.filter(({ kind }) => kind !== 'accepted').length

/** Puts the values of a plain set's parameters together, so that they keep the rules across them. */
export class RequestBuilder {
  readonly set: SetModel
  readonly branch: Branch
  readonly level: Level
  readonly finders: readonly ValueFinder[]
  /** The examples of the set by their numbers. They are trusted to pass the app's own rules. */
  readonly examples: ReadonlyMap<number, Assignment>
  /** The assignment that cases vary: a valid one, if one was found. */
  readonly base: Assignment
  /** What is inside each nested parameter. */
  readonly inside: Map<Member, Inside> = new Map()
  readonly #keyIndex: KeyIndex

  constructor(branch: Branch, level: Level) {
    const { set, examples } = branch
    const { route } = level.destination
    this.set = set
    this.branch = branch
    this.level = level
    this.#keyIndex = route === undefined ? keyIndexOf(set) : new KeyIndex(set, route)
    this.finders = set.members.map((member) => this.#newFinder(member))
    const least = this.#reconcileTwins(this.finders.map((finder) => finder.least))
    this.examples = new Map(examples.map(([number, values]) => [number, this.#fromExample(values)]))
    const plain = this.settle(least, [])
    const isUsable = (assignment: Assignment): boolean =>
      this.finders.every((finder, at) => finder.canSend(assignment[at] as Candidate)) &&
      this.obstacleTo(assignment) === undefined
    this.base = [...this.examples.values(), plain].find(isUsable) ?? plain
  }

  finderOf(member: Member): ValueFinder {
    return this.finders[member.index] as ValueFinder
  }

  /** An assignment with another candidate for one parameter. In a single input, those that share its key get it too. */
  assign(assignment: Assignment, member: Member, candidate: Candidate): Assignment {
    const payload = { ...candidate.payload, key: candidate.payload.key ?? member.declaration.key }
    return this.#twinsOf(member).reduce(
      (changed, twin) => changed.with(twin.index, this.finderOf(twin).try(payload)),
      assignment.with(member.index, candidate),
    )
  }

  predictRules(assignment: Assignment, set: SetModel = this.set): RulesPrediction {
    const { destination, parent, predictor } = this.level
    const isInForm = (candidate: Candidate, at: number): boolean =>
      !isAbsent(candidate.payload) && this.finders[at]?.channelsFor(candidate)[0]?.source === 'form'
    const hasBody = destination.route !== undefined && assignment.some(isInForm)
    return predictRules(set, assignment, parent, predictor.knownGood, hasBody)
  }

  /** Why an assignment is not known to be accepted. */
  obstacleTo(assignment: Assignment): string | undefined {
    const { broken, reason } = this.predictRules(assignment)
    const [rule] = broken.keys()
    if (rule !== undefined) return `no request with it was found that keeps the rule ${rule.step.code}`
    const at = assignment.findIndex(({ kind, ignored, errors }) =>
      ignored ? errors.length > 0 : kind !== 'accepted',
    )
    return this.finders[at]?.obstacleTo(assignment[at] as Candidate) ?? reason
  }

  /** The nearest assignment that leaves the pinned parameters alone and breaks no rule but `spared`; else `start`. */
  settle(start: Assignment, pinned: readonly Member[], spared?: BoundRule): Assignment {
    const queue = [start]
    const kept = pinned.flatMap((member) => [member, ...this.#twinsOf(member)])
    let fallback: Assignment | undefined
    for (let at = 0; at < Math.min(queue.length, EFFORT); at++) {
      const assignment = queue[at] as Assignment
      const rule = [...this.predictRules(assignment).broken.keys()].find((one) => one !== spared)
      if (rule === undefined && faultsIn(assignment) <= faultsIn(start)) return assignment
      if (rule === undefined) fallback ??= assignment
      for (const member of rule?.members ?? []) {
        if (kept.includes(member)) continue
        for (const candidate of this.#choices(member, rule as BoundRule, assignment)) {
          const moved = this.assign(assignment, member, candidate)
          const isNew = !queue.some((other) => other.every((one, index) => one === moved[index]))
          if (isNew && queue.length < EFFORT) queue.push(moved)
        }
      }
    }
    return fallback ?? start
  }

  /** An assignment as the members of an object. */
  membersOf(assignment: Assignment): [string, Payload][] {
    return this.set.members.map(({ index, declaration }) => [
      declaration.key,
      (assignment[index] as Candidate).payload,
    ])
  }

  #newFinder(member: Member): ValueFinder {
    const { level, branch } = this
    let known: readonly unknown[] = []
    const lookInside = (entryName?: string): Payload[] => {
      if (endsAt(member.declaration, level)) return member.declaration.list ? [rowsPayload([])] : []
      const nesting = nestingOf(member, level, known, entryName)
      if (nesting === undefined) return []
      const builders = branchesAt(nesting.level, nesting.branches).map(
        (inner) => new RequestBuilder(inner, nesting.level),
      )
      this.inside.set(member, { nesting, builders })
      return builders.map((builder) => nesting.wrap(builder.membersOf(builder.base)))
    }
    const finder = new ValueFinder(member, this.#keyIndex, level, {
      examples: branch.examples.map(([, values]) => values[member.name]),
      tag: branch.tags.get(member.name),
      seeds(examples) {
        known = examples
        return lookInside()
      },
    })
    // The errors inside a record are listed under the entry's name, which is only known now.
    const { type, list } = member.declaration
    const isRecord = type.structure?.kind === 'record' && list === undefined
    const [name = ENTRY_NAME] = isRecord ? Object.keys(finder.best.value ?? {}) : []
    if (name !== ENTRY_NAME) lookInside(name)
    return finder
  }

  #twinsOf(member: Member): Member[] {
    const groups = Array.from(this.#keyIndex.twins ?? [], ([first, others]) => [first, ...others])
    return groups.flatMap((group) => (group.includes(member) ? group.filter((one) => one !== member) : []))
  }

  /** Gives the parameters that share a key one payload, if possible one that they all accept. */
  #reconcileTwins(start: Assignment): Assignment {
    let assignment = start
    for (const [first, others] of this.#keyIndex.twins ?? []) {
      const group = [first, ...others]
      const options = [
        ...group.map((member) => this.assign(assignment, member, assignment[member.index] as Candidate)),
        ...group.flatMap((member) =>
          this.finderOf(member).tried.map((one) => this.assign(assignment, member, one)),
        ),
      ]
      assignment = options.reduce((best, option) => (faultsIn(option) < faultsIn(best) ? option : best))
    }
    return assignment
  }

  /** An example may leave out files and secrets, which are filled in. */
  #fromExample(values: Values): Assignment {
    const filled: Member[] = []
    const assignment = this.finders.map((finder) => {
      const { member, fixed, least } = finder
      const candidate = fixed ?? finder.tryValues([values[member.name]])[0]
      if (candidate === undefined && !isAbsent(least.payload)) filled.push(member)
      return candidate ?? least
    })
    // A check compares its own few values, so a made-up one is unlikely to pass it.
    const checks = this.set.checks.filter(
      ({ member, uses }) => ![member, ...uses].some((one) => filled.includes(one)),
    )
    const whole = this.#reconcileTwins(assignment)
    this.level.predictor.knownGood.learn(() => this.predictRules(assignment, { ...this.set, checks }))
    return whole
  }

  /** What else a parameter could be, to mend a rule. */
  #choices(member: Member, rule: BoundRule, assignment: Assignment): Candidate[] {
    const finder = this.finderOf(member)
    if (finder.fixed !== undefined) return []
    const usable = (candidate: Candidate): boolean =>
      candidate.kind !== 'refused' && finder.canSend(candidate)
    if (rule.needs === 'presence') return [finder.absent, finder.best].filter(usable)
    const conditions = rule.step.behaviour.samples?.(undefined)
    if (conditions !== undefined) {
      const others =
        member === rule.reportedOn ? [] : [...finder.tryValues(conditions), ...finder.tried.slice(0, 8)]
      return [finder.absent, finder.best, ...others].filter(usable)
    }
    const peers = rule.members.flatMap((peer) => {
      const value = assignment[peer.index]?.value ?? peer.declaration.default
      return [value, ...nearby(value, 1, peer.declaration.type)]
    })
    const known = finder.tried.filter(({ kind }) => kind === 'accepted').slice(0, 12)
    return [...new Set([...finder.tryValues(peers), ...known])].filter(usable)
  }
}
