import { type Outcome, passes, Replacement, type Step } from '../../checkers/core/contract.js'
import { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { type Checked, Run } from '../check/run.js'
import { type StepOwner, StepRunner } from '../check/step-runner.js'
import type { Declaration, Member } from '../declare/declaration.js'
import type { KeyIndex } from '../intake/key-index.js'
import type { Budget } from '../intake/tree.js'
import { arePure, Code } from './code.js'
import { Handed, type Remainder, Unchecked, Unfinished } from './hand-over.js'

type Values = Record<string, unknown>

/** The values of one parameter that only have its lookup to go through, and the objects of the draft that wait for them. */
class Gaps {
  readonly member: Member
  readonly lookup: Step
  readonly objects: Values[] = []
  readonly values: unknown[] = []
  /** What a lookup of one value has answered, until the walk has taken that. */
  answer: Eventually<Outcome> | undefined = undefined

  constructor(member: Member, lookup: Step) {
    this.member = member
    this.lookup = lookup
  }

  ask(scope: Scope): Eventually<Outcome | Outcome[]> {
    const { behaviour } = this.lookup
    if (behaviour.testAll !== undefined) return behaviour.testAll(this.values, scope)
    this.answer = behaviour.test(this.values[0], scope)
    return this.answer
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

/** What it takes to draft the objects of one set. */
interface Plan {
  /** Gives the object with its defaults, and the slots as they are in its members; or an `Unfinished` if it needs the walk. */
  finish(slots: readonly unknown[]): Values | Unfinished
  /** By member index, the lookup that its checkers end in. */
  readonly lookups: readonly (Step | undefined)[]
}

/** The last of a parameter's checkers, if it is a lookup and the others are pure. */
export function closingLookup({ steps }: Declaration): Step | undefined {
  const last = steps.at(-1)
  return last?.behaviour.lookup && !last.behaviour.cost && arePure(steps.slice(0, -1)) ? last : undefined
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
  values: Values | undefined = undefined
  private readonly scope: Scope

  private constructor(scope: Scope) {
    this.scope = scope
  }

  /** Nothing if anything else is left for the walk. */
  static of({ found, budget }: Remainder): Draft | undefined {
    const draft = new Draft(new Scope(budget.limits, undefined))
    draft.values = draft.object(found, false)
    return draft.values && draft
  }

  private object({ keyIndex, slots }: Unfinished, isNested: boolean): Values | undefined {
    const { finish, lookups } = planOf(keyIndex as KeyIndex)
    const object = finish(slots)
    if (object instanceof Unfinished) return undefined
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]
      if (typeof slot !== 'object') continue
      const member = (keyIndex as KeyIndex).members[index] as Member
      const { name, declaration } = member
      if (slot instanceof Unchecked) {
        const lookup = lookups[index]
        // Only the walk holds single lookups in rows to `limits.concurrency`.
        if (lookup === undefined || (isNested && lookup.behaviour.testAll === undefined)) return undefined
        const value = this.beforeLookup(declaration.steps, slot.value)
        if (value === undefined) return undefined
        const gaps = this.gapsOf(member, lookup)
        gaps.objects.push(object)
        gaps.values.push(value)
      } else if (slot instanceof Unfinished) {
        object[name] = this.nested(slot, declaration)
        if (object[name] === undefined) return undefined
      } else if (slot instanceof Handed) return undefined
    }
    return object
  }

  private gapsOf(member: Member, lookup: Step): Gaps {
    for (const gaps of this.gaps) if (gaps.member === member) return gaps
    const gaps = new Gaps(member, lookup)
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

/** Gives the walk what the lookups have answered already. A `lookupAll` remembers that by itself. */
class ReplayingStepRunner extends StepRunner {
  private readonly gaps: readonly Gaps[]

  constructor(scope: Scope, budget: Budget, gaps: readonly Gaps[]) {
    super(scope, budget, true)
    this.gaps = gaps
  }

  protected override ask(step: Step, shown: unknown, owner: StepOwner): Eventually<Outcome> {
    const own = this.gaps.find(({ member, lookup }) => lookup === step && member === owner.place?.member)
    const answer = own?.answer
    // Under `ignoreInvalid` the step may next be asked about the default.
    if (own !== undefined) own.answer = undefined
    return answer ?? super.ask(step, shown, owner)
  }
}

/** Fills a draft's gaps. If a lookup refuses or fails, the walk runs after all and says so, without calling the app again. */
export class DraftRun extends Run {
  private readonly draft: Draft

  constructor(draft: Draft, rest: Remainder, request: unknown, whole: Pick<Checked, 'sent'>) {
    super(rest, request, true, whole)
    this.draft = draft
  }

  override check(): Eventually<void> {
    const answers: unknown[] = []
    try {
      for (const gaps of this.draft.gaps) answers.push(gaps.ask(this))
    } catch (error) {
      Promise.allSettled(answers)
      this.abort()
      throw error
    }
    if (!answers.some((answer) => answer instanceof Promise)) return this.fill(answers)
    const walk = (): Eventually<void> => this.walk()
    return answers.length === 1
      ? (answers[0] as Promise<unknown>).then((answer) => this.fill([answer]), walk)
      : Promise.all(answers).then((all) => this.fill(all), walk)
  }

  private fill(answers: readonly unknown[]): Eventually<void> {
    const { gaps, values } = this.draft
    if (!gaps.every((some, at) => some.fill(answers[at]))) return this.walk()
    this.values = values as Values
  }

  private walk(): Eventually<void> {
    this.runner = new ReplayingStepRunner(this, this.runner.budget, this.draft.gaps)
    return super.check()
  }
}
