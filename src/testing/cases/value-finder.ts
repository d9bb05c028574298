import type { Step } from '../../checkers/core/contract.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { copyValue, type Member, type Source } from '../../param/declare/declaration.js'
import type { CompiledSet } from '../../param/run/compiled-set.js'
import { Input } from '../../param/run/input.js'
import { read } from '../../param/run/read.js'
import type { Destination } from './destination.js'
import { dryRun, type Finding, samplesOf } from './dry-run.js'
import { type Field, fieldsOf, fingerprint, uploadOf } from './field.js'
import { distinctLists, magnitude } from './nearby.js'
import { instanceOf } from './schema-instance.js'

/** Something that could be sent for one parameter, with what would become of it. */
export interface Trial {
  readonly fields: readonly Field[]
  /** What the fields are read as, before any checker; `undefined` if they give no value. */
  readonly value: unknown
  readonly finding: Finding
}

/** Texts for a type that has no samples, or whose samples cannot travel. */
const PROBES = ['a', '1']

/** How many refused values are built upon, in the search for a valid one and near a boundary. */
const EFFORT = { valid: 150, boundary: 6 }

const depthOf = ({ finding }: Trial): number =>
  finding.kind === 'accepted' ? Number.MAX_SAFE_INTEGER : finding.at
const isAccepted = ({ finding }: Trial): boolean => finding.kind === 'accepted'

/** Finds values for one parameter. Each is judged as it would be read from the wire. */
export class ValueFinder {
  readonly member: Member
  readonly sources: readonly Source[]
  /** The app's own examples, which are trusted to pass the app's own code. */
  readonly examples: readonly Trial[]
  /** The only thing that can be sent, if the destination holds the parameter fixed. */
  readonly held: Trial | undefined
  readonly absent: Trial
  /** The best value there is: a valid one, or else the one that gets furthest. */
  readonly best: Trial
  readonly #compiled: CompiledSet
  readonly #destination: Destination
  readonly #trials = new Map<string, Trial>()

  /** `shown` is what the examples of the set send for it. */
  constructor(
    member: Member,
    compiled: CompiledSet,
    destination: Destination,
    shown: readonly (readonly Field[])[],
  ) {
    const { declaration } = member
    this.member = member
    this.sources = destination.sourcesOf(member)
    this.#compiled = compiled
    this.#destination = destination
    const held = destination.held(member)
    const written = (values: readonly unknown[]): Field[][] =>
      values.map((value) => fieldsOf(declaration, value) ?? [])
    const defaults = declaration.presence === 'default' ? [declaration.default] : []
    this.held = held && this.try(held, true)
    this.absent = this.try([], true)
    this.examples = [...written(declaration.examples), ...shown, ...written(defaults)]
      .filter((fields) => fields.length > 0)
      .map((fields) => this.try(fields, true))
    this.best = this.held ?? this.#findBest()
  }

  /** Everything tried so far. */
  get tried(): Trial[] {
    return [...this.#trials.values()]
  }

  /** Judges fields. `isVouched` says that the app's code, which is never called, is known to pass them. */
  try(fields: readonly Field[], isVouched = false): Trial {
    const id = fingerprint(fields)
    let trial = this.#trials.get(id)
    if (trial === undefined) {
      trial = { fields, ...this.#judge(fields) }
      if (isVouched && trial.finding.kind === 'open' && trial.finding.at >= 0)
        trial = { ...trial, finding: { kind: 'accepted', output: undefined } }
      this.#trials.set(id, trial)
    }
    return trial
  }

  /** Judges the values that can be written down. */
  tryValues(values: readonly unknown[]): Trial[] {
    return values.flatMap((value) => {
      const fields = fieldsOf(this.member.declaration, value)
      return fields === undefined || fields.length === 0 ? [] : [this.try(fields)]
    })
  }

  /** Judges texts; for a file, as its content. */
  tryTexts(texts: readonly string[]): Trial[] {
    const { key, type } = this.member.declaration
    return texts.map((text) => this.try([[key, type.upload ? uploadOf(text) : text]]))
  }

  /** Whether a trial can be sent, in this source or in any. */
  travels({ fields }: Trial, source?: Source): boolean {
    const carries = (one: Source): boolean => this.#destination.carries(this.member, fields, one)
    if (source !== undefined) return carries(source)
    return fields.length === 0 ? this.sources.every(carries) : this.sources.some(carries)
  }

  /** The trial that meets the goal and is most like `start`, whose other faults are mended on the way. */
  approach(start: Trial, goal: (trial: Trial) => boolean): Trial | undefined {
    const distance = ({ value }: Trial): number => Math.abs(magnitude(value) - magnitude(start.value))
    const found = goal(start) ? [start] : [...this.#search([start], EFFORT.boundary)].filter(goal)
    return found.sort((a, b) => distance(a) - distance(b))[0]
  }

  #judge(fields: readonly Field[]): Omit<Trial, 'fields'> {
    const { presence, steps, default: fallback } = this.member.declaration
    let value: unknown
    try {
      const input = new Input(this.#compiled.keyIndex(), DEFAULT_LIMITS, false)
      input.takeEntries(fields, 'query')
      value = input.fault?.failure ?? read(this.member, input).value
    } catch {
      // The app's own type may throw on text that it does not expect.
      return { value: undefined, finding: { kind: 'open', at: -1 } }
    }
    if (!(value instanceof Failure)) return { value, finding: dryRun(steps, copyValue(value)) }
    if (value !== MISSING || presence === 'required')
      return { value: undefined, finding: { kind: 'refused', at: -1, failure: value } }
    const finding = presence === 'default' ? dryRun(steps, copyValue(fallback)) : dryRun([], undefined)
    return { value: undefined, finding }
  }

  #findBest(): Trial {
    const { type } = this.member.declaration
    const instance = instanceOf(type.schema)
    const fromSchema = type.is(instance) ? type.format(instance) : String(instance)
    const seeds = [...this.examples, ...this.tryTexts([...type.samples.valid, ...PROBES, fromSchema])]
    let best: Trial | undefined
    for (const trial of this.#search(seeds, EFFORT.valid)) {
      if (!this.travels(trial)) continue
      if (isAccepted(trial)) return trial
      const rank = (one: Trial): number => depthOf(one) + (one.finding.kind === 'open' ? 0.5 : 0)
      if (best === undefined || rank(trial) > rank(best)) best = trial
    }
    return best ?? this.absent
  }

  /** The seeds, and then what the checker that refuses a value offers in its place, the most promising first. */
  *#search(seeds: readonly Trial[], effort: number): Generator<Trial> {
    const { declaration } = this.member
    const seen = new Set<Trial>()
    const queue: { trial: Trial; moves: number }[] = []
    let next = { trials: seeds, moves: 0 }
    for (let spent = 0; spent <= effort; spent++) {
      for (const trial of next.trials) {
        if (seen.has(trial)) continue
        seen.add(trial)
        yield trial
        if (trial.finding.kind === 'refused' && trial.finding.at >= 0)
          queue.push({ trial, moves: next.moves })
      }
      queue.sort((a, b) => a.moves - depthOf(a.trial) - (b.moves - depthOf(b.trial)))
      const { trial, moves = 0 } = queue.shift() ?? {}
      if (trial === undefined || spent === effort) return
      const offers = samplesOf(declaration.steps[depthOf(trial)] as Step, trial.value)
      next = {
        trials: this.tryValues([...offers, ...distinctLists(declaration, trial.value)]),
        moves: moves + 1,
      }
    }
  }
}
