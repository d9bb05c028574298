import { type Outcome, passes, Replacement, type Step } from '../../checkers/core/contract.js'
import type { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { Run } from '../check/run.js'
import type { Declaration } from '../declare/declaration.js'
import type { KeyIndex } from '../intake/key-index.js'
import { arePure, Code } from './code.js'
import { Handed, Unchecked, Unfinished } from './hand-over.js'

type Values = Record<string, unknown>

/** The values that only have one lookup to go through, and the objects of the draft that their rows go into. */
class Gaps {
  readonly lookup: Step
  readonly name: string
  readonly objects: Values[] = []
  readonly values: unknown[] = []

  constructor(lookup: Step, name: string) {
    this.lookup = lookup
    this.name = name
  }

  ask(scope: Scope): Eventually<Outcome | Outcome[]> {
    return this.lookup.behaviour.testAll?.(this.values, scope) ?? this.lookup.test(this.values[0], scope)
  }

  /** Puts the rows in, and says whether all were there. */
  fill(answer: unknown): boolean {
    return this.objects.every((object, at) => {
      const outcome = Array.isArray(answer) ? answer[at] : answer
      if (outcome instanceof Replacement) object[this.name] = outcome.value
      return outcome instanceof Replacement
    })
  }
}

/** What it takes to draft the objects of one set. */
interface Plan {
  /** Gives the object with its defaults, and the slots as they are in its members; or an `Unfinished` if it needs the walk. */
  finish(slots: readonly unknown[]): Values | Unfinished
  /** By member index, the lookup that its checkers end in. */
  readonly lookups: readonly (Step | undefined)[]
}

/** The last of a parameter's checkers, if it is a lookup that the walk could ask again for nothing, and the others are pure. */
export function closingLookup({ steps }: Declaration): Step | undefined {
  const last = steps.at(-1)
  return last?.behaviour.remembers && arePure(steps.slice(0, -1)) ? last : undefined
}

const plans = new WeakMap<KeyIndex, Plan>()

function planOf(keyIndex: KeyIndex): Plan {
  let plan = plans.get(keyIndex)
  if (plan === undefined) {
    const { members } = keyIndex
    const code = new Code()
    const variables = members.map(({ index }) => `, v${index} = slots[${index}]`).join('')
    plan = {
      finish: code.compile('slots', `let open = false${variables}\n${code.finish(keyIndex)}return result`),
      lookups: members.map(({ declaration }) => closingLookup(declaration)),
    }
    plans.set(keyIndex, plan)
  }
  return plan
}

/** The values of a request in which all has passed but its lookups, with a gap for each row. */
export class Draft {
  readonly gaps: Gaps[] = []
  readonly values: Values | undefined
  private readonly scope: Scope

  /** It has no `values` if anything else is left for the walk. */
  constructor(found: Unfinished, scope: Scope) {
    this.scope = scope
    this.values = this.object(found, false)
  }

  private object({ keyIndex, slots }: Unfinished, isNested: boolean): Values | undefined {
    const { finish, lookups } = planOf(keyIndex as KeyIndex)
    const object = finish(slots)
    if (object instanceof Unfinished) return undefined
    for (const { index, name, declaration } of (keyIndex as KeyIndex).members) {
      const slot = slots[index]
      if (slot instanceof Unchecked) {
        const lookup = lookups[index]
        // Only the walk holds single lookups in rows to `limits.concurrency`.
        if (lookup === undefined || (isNested && lookup.behaviour.testAll === undefined)) return undefined
        const value = this.beforeLookup(declaration.steps, slot.value)
        if (value === undefined) return undefined
        const gaps = this.gapsOf(lookup, name)
        gaps.objects.push(object)
        gaps.values.push(value)
      } else if (slot instanceof Unfinished) {
        object[name] = this.nested(slot, declaration)
        if (object[name] === undefined) return undefined
      } else if (slot instanceof Handed) return undefined
    }
    return object
  }

  private gapsOf(lookup: Step, name: string): Gaps {
    for (const gaps of this.gaps) if (gaps.lookup === lookup && gaps.name === name) return gaps
    const gaps = new Gaps(lookup, name)
    this.gaps.push(gaps)
    return gaps
  }

  /** An object or rows. Their own checkers would need the rows that are looked up, unless they only count. */
  private nested(slot: Unfinished, { steps }: Declaration): unknown {
    if (slot.keyIndex !== undefined) return steps.length === 0 ? this.object(slot, true) : undefined
    const isCounted = ({ behaviour, test }: Step): boolean =>
      behaviour.onlyCounts === true && test(slot.slots, this.scope) === true
    if (!steps.every(isCounted)) return undefined
    const rows = slot.slots.map((row) => (row instanceof Unfinished ? this.object(row, true) : row))
    return rows.includes(undefined) ? undefined : rows
  }

  private beforeLookup(steps: readonly Step[], start: unknown): unknown {
    let value = start
    for (let at = 0; at < steps.length - 1; at++) {
      const outcome = (steps[at] as Step).test(value, this.scope) as Outcome
      if (!passes(outcome)) return undefined
      if (outcome !== true) value = outcome.value
    }
    return value
  }
}

/**
 * Fills a draft's gaps. If a row is missing or a lookup fails, the walk runs after all and says so. The lookups
 * remember their answers, so the app's functions are not called again.
 */
export class DraftRun extends Run {
  private readonly draft: Draft

  constructor(draft: Draft, ...run: ConstructorParameters<typeof Run>) {
    super(...run)
    this.draft = draft
  }

  override check(): Eventually<void> {
    const outcomes: unknown[] = []
    try {
      for (const gaps of this.draft.gaps) outcomes.push(gaps.ask(this))
    } catch (error) {
      Promise.allSettled(outcomes)
      this.abort()
      throw error
    }
    if (!outcomes.some((outcome) => outcome instanceof Promise)) return this.fill(outcomes)
    return Promise.all(outcomes).then(
      (settled) => this.fill(settled),
      () => super.check(),
    )
  }

  private fill(outcomes: readonly unknown[]): Eventually<void> {
    const { gaps, values } = this.draft
    if (!gaps.every((some, at) => some.fill(outcomes[at]))) return super.check()
    this.values = values as Values
  }
}
