import { type Outcome, Replacement, type Step } from '../../checkers/core/contract.js'
import type { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { type Checked, Run } from '../check/run.js'
import { type StepOwner, StepRunner } from '../check/step-runner.js'
import type { Declaration, Member } from '../declare/declaration.js'
import type { KeyIndex } from '../intake/key-index.js'
import type { Budget } from '../intake/tree.js'
import { isOpen, type Remainder, type Unchecked, Unfinished } from './hand-over.js'

type Values = Record<string, unknown>

/** The values of one parameter that only have its lookup to go through, and the objects of the draft that wait for them. */
class Gaps {
  readonly member: Member
  readonly lookup: Step
  readonly objects: Values[]
  readonly values: unknown[]
  /** What the lookup has answered, until the walk has taken that. */
  answer: Eventually<Outcome | Outcome[]> | undefined = undefined

  constructor(member: Member, lookup: Step, object: Values, value: unknown) {
    this.member = member
    this.lookup = lookup
    this.objects = [object]
    this.values = [value]
  }

  ask(scope: Scope): void {
    const { behaviour } = this.lookup
    this.answer = behaviour.testAll?.(this.values, scope) ?? behaviour.test(this.values[0], scope)
  }

  /** Puts the rows in, and says whether all were there. */
  fill(answer: unknown): boolean {
    const { objects, values, member } = this
    for (let at = 0; at < objects.length; at++) {
      const outcome = Array.isArray(answer) ? answer[at] : answer
      const value = outcome instanceof Replacement ? outcome.value : outcome === true ? values[at] : undefined
      if (value === undefined) return false
      ;(objects[at] as Values)[member.name] = value
    }
    return true
  }
}

/** The values of a request in which all has passed but its lookups, with a gap for each row. */
export class Draft {
  /** Absent if anything else is left for the walk. */
  readonly values: Values | undefined
  private readonly gaps: Gaps[] = []
  private readonly rest: Remainder
  private readonly scope: Scope

  constructor(rest: Remainder, scope: Scope) {
    this.rest = rest
    this.scope = scope
    this.values = this.object(rest.found, false)
  }

  /** Fills the gaps. If a lookup refuses or fails, the walk runs after all and says so, without calling the app again. */
  complete(): Eventually<Checked> {
    const { gaps, scope } = this
    try {
      for (const one of gaps) one.ask(scope)
    } catch (error) {
      Promise.allSettled(gaps.map(({ answer }) => answer))
      scope.abort()
      throw error
    }
    if (!gaps.some(({ answer }) => answer instanceof Promise))
      return this.conclude(gaps.every((one) => one.fill(one.answer)))
    const walk = (): Eventually<Checked> => this.conclude(false)
    const first = gaps[0] as Gaps
    if (gaps.length === 1)
      return (first.answer as Promise<unknown>).then((answer) => this.conclude(first.fill(answer)), walk)
    // The walk starts at the first refusal, which it would miss if another lookup had timed out by then.
    const filled = gaps.map(async (one) => one.fill(await one.answer) || Promise.reject())
    return Promise.all(filled).then(() => this.conclude(true), walk)
  }

  private conclude(isFilled: boolean): Eventually<Checked> {
    const { rest, scope, gaps } = this
    if (!isFilled) return new Run(rest, new ReplayingStepRunner(scope, rest.budget, gaps)).check()
    rest.whole.values = this.values as Values
    return rest.whole
  }

  private object({ keyIndex, slots, object }: Unfinished, isNested: boolean): Values | undefined {
    if (object === undefined) return undefined
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]
      if (!isOpen(slot)) continue
      const member = (keyIndex as KeyIndex).members[index] as Member
      if (slot instanceof Unfinished) {
        const inner = this.nested(slot, member.declaration)
        if (inner === undefined) return undefined
        object[member.name] = inner
      } else {
        const { value, lookup, asked } = slot as Partial<Unchecked>
        // Only the walk holds single lookups in rows to `limits.concurrency`.
        if (lookup === undefined || (isNested && lookup.behaviour.testAll === undefined)) return undefined
        // The app may change an object before the walk checks it again, and only the walk knows what `null` means.
        if (typeof value === 'object' || typeof asked === 'object') return undefined
        this.addGap(member, lookup, object, asked)
      }
    }
    return object
  }

  private addGap(member: Member, lookup: Step, object: Values, value: unknown): void {
    for (const gaps of this.gaps) {
      if (gaps.member !== member) continue
      gaps.objects.push(object)
      gaps.values.push(value)
      return
    }
    this.gaps.push(new Gaps(member, lookup, object, value))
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
}

/** Gives the walk what the lookups have answered already. A `lookupAll` remembers that by itself. */
class ReplayingStepRunner extends StepRunner {
  private readonly gaps: readonly Gaps[]

  constructor(scope: Scope, budget: Budget, gaps: readonly Gaps[]) {
    super(scope, budget, true)
    this.gaps = gaps
  }

  protected override ask(step: Step, shown: unknown, owner: StepOwner): Eventually<Outcome> {
    const own = this.gaps.find(({ member, lookup }) => lookup === step && member === owner.place?.member)
    const answer = step.behaviour.testAll === undefined ? (own?.answer as Eventually<Outcome>) : undefined
    // Under `ignoreInvalid` the step may next be asked about the default.
    if (own !== undefined) own.answer = undefined
    return answer ?? super.ask(step, shown, owner)
  }
}
