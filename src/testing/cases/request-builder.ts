import type { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import type { Member } from '../../param/declare/declaration.js'
import type { BoundRule, RuleInput } from '../../param/declare/rules.js'
import type { ParamSet } from '../../param/declare/set.js'
import type { Example } from '../../param/describe/example.js'
import type { CompiledSet } from '../../param/run/compiled-set.js'
import { Input } from '../../param/run/input.js'
import type { Destination } from './destination.js'
import { dryRun, type Finding } from './dry-run.js'
import type { Field } from './field.js'
import { nearby } from './nearby.js'
import { type Trial, ValueFinder } from './value-finder.js'

/** A whole request: one trial for each parameter, in the set's order. */
export type Draft = readonly Trial[]

/** What the rules across parameters make of a draft. */
export interface Review {
  readonly broken: ReadonlyMap<BoundRule, Failure>
  /** Why the draft is not known to be accepted, leaving broken rules aside. */
  readonly doubt: string | undefined
}

/** How many drafts are reviewed in the search for one that keeps the rules. */
const EFFORT = 200

/** An example of the set as the fields of each parameter, under the parameter's own key. */
function split(compiled: CompiledSet, { pairs }: Example): Field[][] {
  const input = new Input(compiled.keyIndex(), DEFAULT_LIMITS, false)
  input.takeEntries(pairs, 'query')
  return compiled.members.map((member) =>
    input.sent(member).map(({ value, rest }) => {
      const { key } = member.declaration
      return [key + rest, value as string]
    }),
  )
}

/** Why a parameter's value is not known to be valid. */
export function doubtAbout({ declaration }: Member, finding: Finding): string | undefined {
  if (finding.kind === 'accepted') return undefined
  const { key, steps, type } = declaration
  const obstacle = steps[finding.at]?.code ?? `the type ${type.name}`
  return finding.kind === 'open'
    ? `only what "${key}" has in withExample is known to pass ${obstacle}`
    : `no value of "${key}" was found that passes ${obstacle} and can be sent; add one with withExample`
}

/** Puts the values of single parameters together into requests that keep the rules across them. */
export class RequestBuilder {
  readonly compiled: CompiledSet
  readonly finders: readonly ValueFinder[]
  /** The examples of the set, which are trusted to pass the app's own rules. */
  readonly examples: readonly Draft[]
  /** The request that cases vary: a valid one, if one was found. */
  readonly base: Draft

  constructor(set: ParamSet<unknown>, destination: Destination) {
    const { compiled, parts } = set
    const shown = parts.examples.map((example) => split(compiled, example))
    this.compiled = compiled
    this.finders = compiled.members.map(
      (member) =>
        new ValueFinder(
          member,
          compiled,
          destination,
          shown.map((example) => example[member.index] as Field[]),
        ),
    )
    const least = this.finders.map((finder) => {
      const { held, absent, best } = finder
      return held ?? (absent.finding.kind === 'accepted' && finder.travels(absent) ? absent : best)
    })
    // An example may leave out files and secrets.
    this.examples = shown.map((example) =>
      this.finders.map((finder, at) => {
        const fields = example[at] as Field[]
        return finder.held ?? (fields.length === 0 ? (least[at] as Trial) : finder.try(fields))
      }),
    )
    const plain = this.settle(least, [])
    const canBeSent = (draft: Draft): boolean => draft.every((trial, at) => this.finders[at]?.travels(trial))
    this.base = [...this.examples.filter(canBeSent), plain].find((draft) => this.#isValid(draft)) ?? plain
  }

  finderOf(member: Member): ValueFinder {
    return this.finders[member.index] as ValueFinder
  }

  review(draft: Draft): Review {
    const { members, rules } = this.compiled
    const trialOf = (member: Member): Trial => draft[member.index] as Trial
    const known = new Map<string, unknown>()
    let doubt: string | undefined
    for (const member of members) {
      const { finding } = trialOf(member)
      doubt ??= doubtAbout(member, finding)
      if (finding.kind === 'accepted' && finding.output) known.set(member.name, finding.output.value)
    }
    const input: RuleInput = {
      values: Object.fromEntries(known),
      isGiven: (member) => trialOf(member).fields.length > 0,
    }
    const isExample = this.examples.some((example) => example.every((trial, at) => trial === draft[at]))
    const broken = new Map<BoundRule, Failure>()
    for (const rule of rules) {
      const needed = rule.needs === 'presence' ? [] : rule.needs === 'values' ? rule.members : members
      const finding = needed.every(({ name }) => known.has(name)) ? dryRun([rule.step], input) : undefined
      if (finding?.kind === 'refused') broken.set(rule, finding.failure)
      else if (finding?.kind !== 'accepted' && !isExample)
        doubt ??= `only what the set has in withExample is known to pass the rule ${rule.step.code}`
    }
    return { broken, doubt }
  }

  /** The nearest draft that leaves the pinned parameters alone and breaks no rule but `spared`; else `start`. */
  settle(start: Draft, pinned: readonly Member[], spared?: BoundRule): Draft {
    const queue = [start]
    let fallback: Draft | undefined
    const faultsIn = (draft: Draft): number =>
      draft.filter((trial) => trial.finding.kind !== 'accepted').length
    for (let at = 0; at < Math.min(queue.length, EFFORT); at++) {
      const draft = queue[at] as Draft
      const rule = [...this.review(draft).broken.keys()].find((one) => one !== spared)
      if (rule === undefined && faultsIn(draft) <= faultsIn(start)) return draft
      if (rule === undefined) fallback ??= draft
      for (const member of rule?.members ?? []) {
        if (pinned.includes(member)) continue
        for (const trial of this.#choices(member, rule as BoundRule, draft)) {
          const moved = draft.with(member.index, trial)
          const isNew = !queue.some((other) => other.every((one, index) => one === moved[index]))
          if (isNew && queue.length < EFFORT) queue.push(moved)
        }
      }
    }
    return fallback ?? start
  }

  #isValid(draft: Draft): boolean {
    const { broken, doubt } = this.review(draft)
    return broken.size === 0 && doubt === undefined
  }

  /** What else a parameter could be, to mend a rule. */
  #choices(member: Member, rule: BoundRule, draft: Draft): Trial[] {
    const finder = this.finderOf(member)
    if (finder.held !== undefined) return []
    const usable = (trial: Trial): boolean => trial.finding.kind !== 'refused' && finder.travels(trial)
    if (rule.needs === 'presence') return [finder.absent, finder.best].filter(usable)
    const peers = rule.members.flatMap((peer) => {
      const value = draft[peer.index]?.value ?? peer.declaration.default
      return [value, ...nearby(value, 1, peer.declaration.type.unit)]
    })
    const known = finder.tried.filter((trial) => trial.finding.kind === 'accepted').slice(0, 12)
    return [...new Set([...finder.tryValues(peers), ...known])].filter(usable)
  }
}
