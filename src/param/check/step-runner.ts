import { Batches, batchesOf } from '../../checkers/core/batches.js'
import { type Outcome, passes, type Step } from '../../checkers/core/contract.js'
import { type Scope, Timeout } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { UsageError } from '../../errors/usage-error.js'
import { Failure } from '../../i18n/failure.js'
import { clause } from '../../i18n/message.js'
import { Pacer, type Steps } from '../../limits/steps.js'
import { holdsSecret } from '../declare/secrets.js'
import type { Budget, Place } from '../intake/tree.js'
import type { Exposed } from '../report/conceal.js'
import { localizeProblem } from '../report/localize.js'
import { nameOf, problemsAt } from '../report/place.js'
import type { Problem } from '../report/report.js'
import type { Ignoring } from './ignoring.js'
import { after, FAILED, Later } from './later.js'

/** Fewer lookups than this are started at once. */
const MANY = 2000

/** A lookup that waits for its time. */
interface Parked {
  readonly step: Step
  readonly owner: StepOwner
  start(): void
}

/** Starts lookups with pauses between them, during which no batch may be sent. */
function* oneByOne(parked: readonly Parked[], scope: Scope): Steps<void> {
  const steps = new Set<Step>()
  for (const { step } of parked) steps.add(step)
  const release = Batches.of(scope).hold(batchesOf([...steps]) ?? [])
  for (const { start } of parked) {
    start()
    yield
  }
  release()
}

/** Whose step is running: a value's, or a rule's. */
export interface StepOwner {
  /** Whether it is inside a nested parameter, where all lookups share `limits.concurrency`. */
  readonly isNested: boolean
  /** The value's place, or that of the rule's object. */
  readonly place: Place | undefined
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
  /** Made for the first value that has `ignoreInvalid`. */
  ignoring: Ignoring | undefined = undefined
  readonly scope: Scope
  readonly budget: Budget
  /** How many steps have given a promise that is yet to settle. */
  private pending = 0
  /** What settles the promise that `finish` has given. */
  private ending: { resolve(): void; reject(error: unknown): void } | undefined = undefined
  private parked: Parked[] | undefined = undefined
  private readonly canWait: boolean
  private lookupsMayStart = false
  /** Made by the first work that is long enough to need pauses. All that follows it is paced too. */
  private pacer: Pacer | undefined = undefined
  private halted: { readonly error: unknown } | undefined = undefined

  constructor(scope: Scope, budget: Budget, canWait: boolean) {
    this.budget = budget
    this.scope = scope
    this.canWait = canWait
  }

  /** Whether more problems have been found than can be listed, so that further work is of no use. */
  get isFull(): boolean {
    return this.problems !== undefined && this.problems.length > this.scope.limits.errors
  }

  /** Whether what has been found so far lets lookups start. */
  get mayLookUp(): boolean {
    return this.problems === undefined
  }

  /** Adds problems. `exposed` is what the step that found them was shown, and `place` the value or object that it judged. */
  report(found: readonly Problem[], exposed: readonly Exposed[] = [], place?: Place): typeof FAILED {
    const problems = this.ignoring?.sift(found, place) ?? found
    return problems.length === 0 ? FAILED : this.keep(problems, exposed)
  }

  /** Keeps the problems that no `ignoreInvalid` has dropped. */
  protected keep(problems: readonly Problem[], exposed: readonly Exposed[]): typeof FAILED {
    const hasSecrets = exposed.some(([{ declaration }]) => holdsSecret(declaration))
    this.problems ??= []
    for (const found of problems) {
      const problem = found.place?.declaration.localized
        ? localizeProblem(found, this.budget.localeOf?.())
        : found
      this.problems.push(hasSecrets ? { ...problem, exposed } : problem)
    }
    return FAILED
  }

  /** Refuses the value at a place. `others` are the further values that the step was shown. */
  fail(place: Place, failure: Failure, value?: unknown, others: readonly Exposed[] = []): typeof FAILED {
    return this.report(problemsAt(place, failure), [[place, value], ...others], place)
  }

  /** Runs steps from the one at `from`, each on the last one's output. It gives the value, FAILED or a Later. */
  runSteps(steps: readonly Step[], start: unknown, from: number, place: Place): unknown {
    let value = start
    for (let at = from; at < steps.length && value !== FAILED; at++) {
      const step = steps[at] as Step
      const { test, cost, lookup, volatile } = step.behaviour
      const tooCostly = cost && this.budget.spend(cost(value))
      if (tooCostly) return this.fail(place, tooCostly)
      if (lookup || volatile) value = this.runStep(step, value, value, this.ownerAt(place, value))
      else if (this.pacer !== undefined && 'steps' in test) value = this.runPaced(step, value, place)
      else {
        const outcome = test(value, this.scope)
        if (outcome !== true) value = this.conclude(outcome, step, value, this.ownerAt(place, value), 0)
      }
      if (value instanceof Later) return this.runStepsAfter(value, steps, at + 1, place)
    }
    return value
  }

  /** As {@link runSteps}, on a result once it is known. */
  runStepsAfter(result: unknown, steps: readonly Step[], from: number, place: Place): unknown {
    if (from === steps.length) return result
    if (!(result instanceof Later)) return this.runSteps(steps, result, from, place)
    const batches = batchesOf(steps, from)
    if (batches !== undefined) result.listen(Batches.of(this.scope).hold(batches))
    return after(result, (value) => this.runSteps(steps, value, from, place))
  }

  /** The owner of a step on the value at a place. */
  ownerAt(place: Place, value: unknown, others?: () => Exposed[]): StepOwner {
    return {
      isNested: place.parent !== undefined,
      place,
      describe: () => `a checker of "${nameOf(place)}"`,
      fail: (failure) => this.fail(place, failure, value, others?.()),
    }
  }

  /**
   * Runs a step that may call the app's code, when its turn has come. The step is shown `shown`, and `value`
   * is the result unless the step replaces it.
   */
  runStep(step: Step, shown: unknown, value: unknown, owner: StepOwner): unknown {
    const isHeld = this.holdsBack(step)
    const weight = owner.isNested && !isHeld ? this.weightOf(step, shown) : 0
    if (!isHeld && (weight === 0 || this.scope.turns.isFree(weight)))
      return this.conclude(this.ask(step, shown, owner), step, value, owner, weight)
    const later = new Later()
    const start = (): void =>
      later.resolve(this.ignoring?.isLost(owner.place) ? FAILED : this.runStep(step, shown, value, owner))
    if (isHeld) {
      this.parked ??= []
      this.parked.push({ step, owner, start })
    } else this.scope.turns.wait(weight, () => this.isFull || this.attempt(start, owner))
    return later
  }

  /** Does long work, and lets other requests have their turn if it can wait. It gives the work's result, or a Later. */
  inSteps(steps: Steps<unknown>, place: Place): unknown {
    return this.pace(steps, this.ownerAt(place, undefined))
  }

  /** On a stalled server a pause may pass the time limit, and `owner` is then refused. */
  private pace(steps: Steps<unknown>, owner: StepOwner): unknown {
    const pacer = this.pacer ?? new Pacer()
    const later = new Later()
    // As a wait of the scope's, a pause ends when the client leaves, and keeps the batches from being sent.
    const pause = (): void => {
      this.pacer = pacer
      this.pending++
      this.scope
        .watch(pacer.pause())
        .then(
          () => this.attempt(goOn, owner),
          (error) => this.halt(error, owner),
        )
        .then(() => this.endWait())
    }
    const goOn = (): void => {
      let step = steps.next()
      while (!step.done && !(this.canWait && pacer.isDue)) step = steps.next()
      if (step.done) later.resolve(step.value)
      else pause()
    }
    goOn()
    return later.isKnown ? later.value : later
  }

  /** Waits for the checkers under way, and then for the lookups if all is well. It throws what a checker threw. */
  finish(): Eventually<void> {
    if (this.isFinished()) return
    return new Promise((resolve, reject) => {
      this.ending = { resolve, reject }
    })
  }

  /** Calls a step that may run the app's code. */
  protected ask(step: Step, shown: unknown, _owner: StepOwner): Eventually<Outcome> {
    return step.test(shown, this.scope)
  }

  /** Whether a step must wait until everything that can be checked without a lookup has passed. */
  protected holdsBack(step: Step): boolean {
    return step.behaviour.lookup === true && !this.lookupsMayStart
  }

  protected startLookups(): void {
    this.lookupsMayStart = true
    const { parked = [] } = this
    if (parked.length < MANY) for (const { start } of parked) start()
    else this.pace(oneByOne(parked, this.scope), (parked[0] as Parked).owner)
  }

  /** Runs a step whose test is `pausable`. */
  private runPaced(step: Step, value: unknown, place: Place): unknown {
    const { steps } = step.test as unknown as { steps(value: unknown, scope: Scope): Steps<Outcome> }
    return after(this.inSteps(steps(value, this.scope), place), (outcome) =>
      this.conclude(outcome as Outcome, step, value, this.ownerAt(place, value), 0),
    )
  }

  private endWait(): void {
    if (--this.pending > 0 || this.ending === undefined) return
    try {
      if (this.isFinished()) this.ending.resolve()
    } catch (error) {
      this.ending.reject(error)
    }
  }

  /** Starts the lookups if their time has come, and says whether nothing is left to wait for. */
  private isFinished(): boolean {
    const isDue = this.pending === 0 && !this.lookupsMayStart
    if (isDue && this.mayLookUp && this.halted === undefined) this.startLookups()
    if (this.pending > 0) return false
    if (this.halted !== undefined && !(this.halted.error instanceof Timeout)) throw this.halted.error
    return true
  }

  /** A step on each item of a list runs several lookups at once by itself, and one that joins a batch runs none. */
  private weightOf({ behaviour }: Step, value: unknown): number {
    if (behaviour.batches !== undefined) return 0
    const size = Array.isArray(value) ? value.length : Number.MAX_SAFE_INTEGER
    return behaviour.onItems ? Math.max(1, Math.min(size, this.scope.limits.concurrency)) : 1
  }

  /** The result that a step's outcome stands for. */
  private conclude(
    outcome: Eventually<Outcome>,
    step: Step,
    value: unknown,
    owner: StepOwner,
    weight: number,
  ): unknown {
    if (outcome === true) return value
    if (outcome instanceof Promise) return this.await(outcome, step, value, owner, weight)
    return passes(outcome) ? outcome.value : owner.fail(step.explain(outcome))
  }

  private await(
    promise: Promise<Outcome>,
    step: Step,
    value: unknown,
    owner: StepOwner,
    weight: number,
  ): Later {
    const later = new Later()
    const end = (): void => {
      if (weight > 0) this.scope.turns.release(weight)
      this.endWait()
    }
    if (weight > 0) this.scope.turns.take(weight)
    this.pending++
    const { pacer } = this
    const paced =
      pacer === undefined
        ? promise
        : promise.then((outcome) => (pacer.isDue ? pacer.pause().then(() => outcome) : outcome))
    paced.then(
      (outcome) => {
        this.attempt(() => later.resolve(this.conclude(outcome, step, value, owner, 0)), owner)
        end()
      },
      (error) => {
        this.halt(error, owner)
        end()
      },
    )
    if (!this.canWait)
      throw new UsageError('FST_PARAM_NOT_SYNC', `parseSync cannot wait for ${owner.describe()}; use parse`)
    return later
  }

  /** Goes on after a wait, unless the check has been halted meanwhile. */
  private attempt(go: () => void, owner: StepOwner): void {
    try {
      if (this.halted === undefined) go()
    } catch (error) {
      this.halt(error, owner)
    }
  }

  /** Notes the first fault, and calls off all other work. */
  private halt(error: unknown, owner: StepOwner): void {
    if (this.halted !== undefined) return
    this.halted = { error }
    const { checkerTimeout: max } = this.scope.limits
    if (error instanceof Timeout)
      owner.fail(new Failure('limit', clause('limit.checkerTimeout', { max }), 503))
    this.scope.abort(error instanceof Timeout ? error : undefined)
  }
}
