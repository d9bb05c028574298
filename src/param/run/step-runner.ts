import { type Outcome, passes, type Step } from '../../checkers/core/contract.js'
import { type Scope, Timeout } from '../../checkers/core/scope.js'
import { andThen, type Eventually } from '../../checkers/core/sequence.js'
import { UsageError } from '../../errors/usage-error.js'
import { Failure } from '../../i18n/failure.js'
import { clause } from '../../i18n/message.js'
import { secretsOf, withoutSecrets } from '../declare/secrets.js'
import { after, FAILED, Later } from './later.js'
import { nameOf, type Place, problemsAt } from './place.js'
import type { Problem } from './report.js'

/** A step that waits for its turn, with the number of lookups that it may have under way at once. */
interface Queued {
  readonly weight: number
  start(): void
}

/** Whose step is running: a value's, or a rule's. */
export interface StepOwner {
  /** Whether it is inside a nested parameter, where all lookups share `limits.concurrency`. */
  readonly isNested: boolean
  /** What a usage error calls it. */
  describe(): string
  fail(failure: Failure): typeof FAILED
}

/**
 * Runs the checkers and rules of one request, and gathers their problems. Lookups are held back until
 * `finish`. It makes no promise unless a checker does.
 */
export class StepRunner {
  problems: Problem[] | undefined = undefined
  private pending: Promise<void>[] | undefined = undefined
  private parked: (() => void)[] | undefined = undefined
  private readonly scope: Scope
  private readonly canWait: boolean
  private lookupsMayStart = false
  private halted: { readonly error: unknown } | undefined = undefined
  private queue: Queued[] | undefined = undefined
  private queueStart = 0
  private underWay = 0

  constructor(scope: Scope, canWait: boolean) {
    this.scope = scope
    this.canWait = canWait
  }

  /** Whether more problems have been found than can be listed, so that further work is of no use. */
  get isFull(): boolean {
    return this.problems !== undefined && this.problems.length > this.scope.limits.errors
  }

  report(problem: Problem): typeof FAILED {
    if (this.problems === undefined) this.problems = [problem]
    else this.problems.push(problem)
    return FAILED
  }

  fail(place: Place, failure: Failure): typeof FAILED {
    for (const problem of problemsAt(place, failure)) this.report(problem)
    return FAILED
  }

  /** Runs steps from the one at `from`, each on the last one's output. It gives the value, FAILED or a Later. */
  runSteps(steps: readonly Step[], start: unknown, from: number, place: Place): unknown {
    let value = start
    for (let at = from; at < steps.length; at++) {
      const step = steps[at] as Step
      const { lookup, volatile } = step.behaviour
      if (lookup || volatile) {
        const result = this.runStep(step, value, value, this.ownerAt(place), place)
        if (result instanceof Later) return this.runStepsAfter(result, steps, at + 1, place)
        value = result
      } else {
        const outcome = step.test(value, this.scope)
        if (outcome === true) continue
        if (outcome instanceof Promise) {
          const result = this.await(outcome, step, value, this.ownerAt(place), 0)
          return this.runStepsAfter(result, steps, at + 1, place)
        }
        value = passes(outcome) ? outcome.value : this.fail(place, step.explain(outcome))
      }
      if (value === FAILED) break
    }
    return value
  }

  /** As {@link runSteps}, on a result once it is known. */
  runStepsAfter(result: unknown, steps: readonly Step[], from: number, place: Place): unknown {
    return from === steps.length ? result : after(result, (value) => this.runSteps(steps, value, from, place))
  }

  /** The owner of the steps on the value at a place. */
  ownerAt(place: Place): StepOwner {
    return {
      isNested: place.parent !== undefined,
      describe: () => `a checker of "${nameOf(place)}"`,
      fail: (failure) => this.fail(place, failure),
    }
  }

  /**
   * Runs a step that may call the app's code, when its turn has come. The step is shown `shown`, and `value`
   * is the result unless the step replaces it. `place` is given where the value may hold secrets.
   */
  runStep(step: Step, shown: unknown, value: unknown, owner: StepOwner, place?: Place): unknown {
    const isHeld = this.holdsBack(step)
    const weight = owner.isNested ? this.weightOf(step, shown, place) : 0
    if (isHeld || (weight > 0 && this.underWay + weight > this.scope.limits.concurrency)) {
      const later = new Later()
      const start = (): void => later.resolve(this.runStep(step, shown, value, owner, place))
      if (isHeld) this.parked ??= []
      else this.queue ??= []
      if (isHeld) this.parked?.push(start)
      else this.queue?.push({ weight, start })
      return later
    }
    const outcome = step.test(shown, this.scope)
    const holder = place?.declaration.type.structure && place.declaration
    const conceal = (found: Outcome): Outcome =>
      holder ? withoutSecrets(found, () => secretsOf(holder, value)) : found
    if (outcome instanceof Promise)
      return this.await(holder ? outcome.then(conceal) : outcome, step, value, owner, weight)
    return conclude(conceal(outcome), step, value, owner)
  }

  /** Waits for the checkers under way, and then for the lookups if all is well. It throws what a checker threw. */
  finish(): Eventually<void> {
    if (this.pending === undefined && this.parked === undefined) return
    return andThen(this.settled(), () => {
      if (this.problems === undefined) this.startLookups()
      return this.settled()
    })
  }

  /** Refuses the request for this one problem, in place of all others, and calls off the checkers under way. */
  refuseAll(problem: Problem): void {
    this.problems = [problem]
    if (this.pending !== undefined) this.scope.abort()
  }

  /** Whether a step must wait until everything that can be checked without a lookup has passed. */
  protected holdsBack(step: Step): boolean {
    return step.behaviour.lookup === true && !this.lookupsMayStart
  }

  protected startLookups(): void {
    this.lookupsMayStart = true
    for (const start of this.parked ?? []) start()
  }

  /** Waits until no checker is under way. It throws what one threw. */
  private settled(): Eventually<void> {
    const { pending, halted } = this
    this.pending = undefined
    if (pending !== undefined)
      return (pending.length === 1 ? (pending[0] as Promise<unknown>) : Promise.all(pending)).then(() =>
        this.settled(),
      )
    if (halted !== undefined && !(halted.error instanceof Timeout)) throw halted.error
  }

  /** A step on each item of a list runs several lookups at once by itself. */
  private weightOf(step: Step, value: unknown, place: Place | undefined): number {
    const declaration = place?.declaration
    const isOnItems =
      /^(?:list|map)/.test(step.code) ||
      (declaration?.list !== undefined && declaration.steps.indexOf(step) < declaration.itemSteps.length)
    const size = Array.isArray(value) ? value.length : Number.MAX_SAFE_INTEGER
    return isOnItems ? Math.max(1, Math.min(size, this.scope.limits.concurrency)) : 1
  }

  /** Keeps a promise that never rejects: the first fault is noted, and calls off all other work. */
  private await(
    promise: Promise<Outcome>,
    step: Step,
    value: unknown,
    owner: StepOwner,
    weight: number,
  ): Later {
    const later = new Later()
    const resume = (outcome: Outcome): void => {
      this.underWay -= weight
      if (this.halted !== undefined) return
      later.resolve(conclude(outcome, step, value, owner))
      this.startQueued()
    }
    const halt = (error: unknown): void => {
      if (this.halted !== undefined) return
      this.halted = { error }
      if (error instanceof Timeout)
        owner.fail(
          new Failure(
            'limit',
            clause('limit.checkerTimeout', { max: this.scope.limits.checkerTimeout }),
            503,
          ),
        )
      this.scope.abort(error instanceof Timeout ? error : undefined)
    }
    this.underWay += weight
    this.pending ??= []
    this.pending.push(promise.then(resume).catch(halt))
    if (!this.canWait)
      throw new UsageError('FST_PARAM_NOT_SYNC', `parseSync cannot wait for ${owner.describe()}; use parse`)
    return later
  }

  private startQueued(): void {
    for (;;) {
      const next = this.queue?.[this.queueStart]
      if (next === undefined || this.isFull || this.underWay + next.weight > this.scope.limits.concurrency)
        return
      this.queueStart++
      next.start()
    }
  }
}

function conclude(outcome: Outcome, step: Step, value: unknown, owner: StepOwner): unknown {
  if (outcome === true) return value
  return passes(outcome) ? outcome.value : owner.fail(step.explain(outcome))
}
