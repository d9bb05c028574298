import type { Step } from '../../../checkers/core/contract.js'
import { isPlainObject } from '../../../json/plain.js'
import type { Member } from '../../../param/declare/declaration.js'
import type { KeyIndex } from '../../../param/intake/key-index.js'
import { dryRun, samplesOf } from '../predict/dry-run.js'
import { ABSENT, type Payload } from '../requests/payload.js'
import { NULL, textPayload } from '../requests/write-value.js'
import { type Candidate, Candidates, type Level } from './candidates.js'
import { distinctLists, magnitude, withEqualEntries } from './nearby.js'
import { instanceOf } from './schema-instance.js'

/** What a set knows about one of its parameters. */
export interface Hints {
  /** The values that the set's examples have for it. */
  readonly examples: readonly unknown[]
  /** If it is a variant's tag, the value that chooses this branch. */
  readonly tag: unknown
  /** If it is nested, payloads made from valid values of what is inside it. It is given all its examples. */
  seeds(examples: readonly unknown[]): Payload[]
}

/** Texts for a type that has no samples, or whose samples cannot be sent. */
const PROBES = ['a', '1']

/** `{}` in base64, for bytes that are the whole body of a route that takes only JSON. */
const JSON_BYTES = 'e30='

/** How many refused values are built upon, in the search for a valid one and near a boundary. */
const EFFORT = { valid: 150, boundary: 6 }

const rankOf = ({ kind, at }: Candidate): number => at + (kind === 'unknown' ? 0.5 : 0)

/** Searches for values of one parameter. */
export class ValueFinder extends Candidates {
  /** The app's own examples, which are trusted to pass the app's own code. */
  readonly examples: readonly Candidate[]
  /** Whether the destination sends it with every request, so that cases do not. */
  readonly isConstant: boolean
  /** The only value that an accepted request can have: the constant, or a variant's tag. */
  readonly fixed: Candidate | undefined
  readonly absent: Candidate
  /** A valid value, or else the one that passes the most checkers. */
  readonly best: Candidate
  /** What a request sends when the case is about another parameter: nothing, if that is accepted. */
  readonly least: Candidate

  constructor(member: Member, keyIndex: KeyIndex, level: Level, hints: Hints) {
    super(member, keyIndex, level)
    const { declaration } = member
    const constant = level.destination.constantOf(declaration)
    const only = constant ?? (hints.tag === undefined ? undefined : declaration.type.format(hints.tag))
    const values = [...declaration.examples, ...hints.examples]
    const defaults = declaration.presence === 'default' ? [declaration.default] : []
    this.isConstant = constant !== undefined
    this.fixed = only === undefined ? undefined : this.trust(this.try(textPayload(declaration, only)))
    this.absent = this.try(ABSENT)
    this.examples = [
      ...this.tryValues(values),
      ...this.tryValues(defaults).filter((one) => !this.#isEmpty(one) || this.canSend(one)),
    ].map((one) => this.trust(one))
    const seeds = hints.seeds([...values, ...defaults])
    this.best = this.fixed ?? this.#findBest(seeds)
    const choices = [this.absent, this.best, ...(declaration.nullable ? [this.try(NULL)] : [])]
    this.least =
      this.fixed ?? choices.find((one) => one.kind === 'accepted' && this.canSend(one)) ?? this.best
  }

  /** The candidate that meets the goal and is most like `start`, whose other faults are mended on the way. */
  approach(start: Candidate, goal: (candidate: Candidate) => boolean): Candidate | undefined {
    const distance = ({ value }: Candidate): number => Math.abs(magnitude(value) - magnitude(start.value))
    const found = goal(start) ? [start] : [...this.#search([start], EFFORT.boundary)].filter(goal)
    return found.sort((a, b) => distance(a) - distance(b))[0]
  }

  /** Lists as long as `like` whose items all differ, and are not refused by themselves. */
  distinctLists(like: unknown): unknown[][] {
    const { declaration } = this.member
    return distinctLists(declaration, like, (item) => {
      if (declaration.type.structure === undefined)
        return dryRun(declaration.itemSteps, item).kind !== 'refused'
      const [list] = this.tryValues([[item]])
      return list?.errors.every(({ param }) => param === this.name) === true
    })
  }

  /** Why a candidate is not known to be accepted. */
  obstacleTo({ kind, at, reason, errors }: Candidate): string | undefined {
    if (kind !== 'refused') return reason
    const { steps, type } = this.member.declaration
    const inner = errors.find(({ param }) => at === -1 && param !== this.name)
    const check = inner?.failure.code ?? steps[at]?.code ?? `the type ${type.name}`
    return `no value of "${inner?.param ?? this.name}" was found that passes ${check} and can be sent; add one with withExample`
  }

  /** Other cases are made by varying the best value, and `null` or an empty list has nothing to vary. */
  #isEmpty({ value }: Candidate): boolean {
    const { nullable, list, type } = this.member.declaration
    if (value === null) return nullable
    const hasItems = list !== undefined || (type.structure?.kind === 'record' && isPlainObject(value))
    return hasItems && magnitude(value) === 0
  }

  #findBest(nested: readonly Payload[]): Candidate {
    const { type } = this.member.declaration
    const instance = instanceOf(type.schema)
    const fromSchema = (): string => (type.is(instance) ? type.format(instance) : String(instance))
    const seeds = [
      ...this.examples.filter((one) => !this.#isEmpty(one)),
      ...nested.flatMap(
        (payload) =>
          this.trySpellings(payload, ({ id, kind }) => id !== '' && kind !== 'refused') ??
          this.trySpellings(payload, ({ value }) => value !== undefined) ??
          [],
      ),
      ...this.tryTexts([
        ...type.samples.valid,
        ...(type.structure ? [] : [...PROBES, fromSchema(), ...(type.kind === 'bytes' ? [JSON_BYTES] : [])]),
      ]),
    ]
    let best: Candidate | undefined
    for (const candidate of this.#search(seeds, EFFORT.valid)) {
      if (!this.canSend(candidate) || (best !== undefined && this.#isEmpty(candidate))) continue
      if (candidate.kind === 'accepted') return candidate
      if (best === undefined || rankOf(candidate) > rankOf(best)) best = candidate
    }
    return best ?? this.absent
  }

  /** The seeds, and then what the checker that refuses a value offers in its place, the most promising first. */
  *#search(seeds: readonly Candidate[], effort: number): Generator<Candidate> {
    const { steps, type } = this.member.declaration
    const seen = new Set<Candidate>()
    const queue: { candidate: Candidate; moves: number }[] = []
    let next = { candidates: seeds, moves: 0 }
    for (let spent = 0; spent <= effort; spent++) {
      for (const candidate of next.candidates) {
        if (seen.has(candidate)) continue
        seen.add(candidate)
        yield candidate
        if (candidate.kind === 'refused' && candidate.at >= 0) queue.push({ candidate, moves: next.moves })
      }
      queue.sort((a, b) => a.moves - a.candidate.at - (b.moves - b.candidate.at))
      const { candidate, moves = 0 } = queue.shift() ?? {}
      if (candidate === undefined || spent === effort) return
      const offers = samplesOf(steps[candidate.at] as Step, candidate.value)
      const alike = type.structure?.kind === 'record' ? offers.flatMap(withEqualEntries) : []
      next = {
        candidates: this.tryValues([...offers, ...alike, ...this.distinctLists(candidate.value)]),
        moves: moves + 1,
      }
    }
  }
}
