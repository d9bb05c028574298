import { type Outcome, passes, type Step } from '../../checkers/core/contract.js'
import { Scope, Timeout } from '../../checkers/core/scope.js'
import { andThen, type Eventually } from '../../checkers/core/sequence.js'
import { UsageError } from '../../errors/usage-error.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { clause } from '../../i18n/message.js'
import { copyValue, type Member } from '../declare/declaration.js'
import type { BoundRule, RuleInput } from '../declare/rules.js'
import type { CompiledSet } from './compiled-set.js'
import type { Input } from './input.js'
import { read } from './read.js'
import { faultProblem, LAST, type Problem } from './report.js'
import { unknownProblems } from './unknown-keys.js'

/** A parameter that waits at its first lookup. */
interface Parked {
  readonly member: Member
  readonly value: unknown
  readonly at: number
}

const NO_VALUES: Record<string, unknown> = Object.freeze({})

/**
 * Checks one request: every parameter up to its first lookup, the rules that can be judged by then,
 * and only if all is well the lookups and the other rules. It makes no promise unless a checker does.
 */
export class Run extends Scope implements RuleInput {
  readonly compiled: CompiledSet
  readonly input: Input
  values = NO_VALUES
  problems: Problem[] | undefined = undefined
  private readonly canWait: boolean
  private pending: Promise<void>[] | undefined = undefined
  private parked: Parked[] | undefined = undefined
  private lookupsMayStart = false
  private halted: { readonly error: unknown } | undefined = undefined

  constructor(compiled: CompiledSet, input: Input, request: unknown, canWait: boolean) {
    super(input.limits, request)
    this.compiled = compiled
    this.input = input
    this.canWait = canWait
  }

  /** Leaves either `problems` or `values`. It throws what a checker threw. */
  check(): Eventually<void> {
    const { input, compiled } = this
    if (input.fault !== undefined) return this.report(faultProblem(input.fault, input.sourceFor()))
    try {
      this.values = compiled.evaluate(this, input.slots)
      if (input.unknown !== undefined) for (const problem of unknownProblems(input)) this.report(problem)
      if (this.pending === undefined && this.parked === undefined && compiled.rules.length === 0) return
      const rest = andThen(this.settled(), () => this.checkRest())
      return rest instanceof Promise ? rest.catch((error) => this.giveUp(error)) : rest
    } catch (error) {
      return this.giveUp(error)
    }
  }

  /** Whether the client sent a value, valid or not. A default does not count. */
  isGiven(member: Member): boolean {
    return read(member, this.input).value !== MISSING
  }

  /** Reads a parameter and runs its checkers. The result means nothing if it failed or has to wait. */
  evaluate(member: Member): unknown {
    const { declaration } = member
    const { value } = read(member, this.input)
    if (!(value instanceof Failure)) return this.advance(member, value, 0)
    if (value !== MISSING || declaration.presence === 'required') return this.fail(member, value)
    return declaration.presence === 'default'
      ? this.advance(member, copyValue(declaration.default), 0)
      : undefined
  }

  /** Runs a parameter's checkers from the one at `from`. */
  advance(member: Member, start: unknown, from: number): unknown {
    const { steps } = member.declaration
    let value = start
    for (let at = from; at < steps.length; at++) {
      const step = steps[at] as Step
      if (step.behaviour.lookup && !this.lookupsMayStart) {
        this.parked ??= []
        return void this.parked.push({ member, value, at })
      }
      const outcome = step.test(value, this)
      if (outcome === true) continue
      if (outcome instanceof Promise) return this.resumeAfter(outcome, member, value, at)
      if (!passes(outcome)) return this.fail(member, step.explain(outcome))
      value = outcome.value
    }
    return value
  }

  private resumeAfter(promise: Promise<Outcome>, member: Member, value: unknown, at: number): void {
    const resume = (outcome: Outcome): void => {
      if (!passes(outcome)) this.fail(member, (member.declaration.steps[at] as Step).explain(outcome))
      else this.values[member.name] = this.advance(member, outcome === true ? value : outcome.value, at + 1)
    }
    this.wait(promise, `a checker of "${member.declaration.key}"`, resume, (failure) =>
      this.fail(member, failure),
    )
  }

  private checkRest(): Eventually<void> {
    const { rules } = this.compiled
    const isReady = (member: Member): boolean =>
      !this.problems?.some((problem) => problem.order === member.index) &&
      !this.parked?.some((parked) => parked.member === member)
    const early = rules.filter(
      ({ needs, members }) => needs === 'presence' || (needs === 'values' && members.every(isReady)),
    )
    const late = rules.filter((rule) => !early.includes(rule))
    if (this.halted === undefined) this.applyRules(early)
    const stages = [
      () => this.startLookups(),
      () => this.applyRules(late.filter((rule) => !rule.step.behaviour.lookup)),
      () => this.applyRules(late.filter((rule) => rule.step.behaviour.lookup)),
    ]
    const runFrom = (at: number): Eventually<void> => {
      const stage = this.problems === undefined ? stages[at] : undefined
      if (stage === undefined) return
      stage()
      return andThen(this.settled(), () => runFrom(at + 1))
    }
    return runFrom(0)
  }

  private startLookups(): void {
    this.lookupsMayStart = true
    for (const { member, value, at } of this.parked ?? [])
      this.values[member.name] = this.advance(member, value, at)
  }

  private applyRules(rules: readonly BoundRule[]): void {
    for (const { step, members, reportedOn } of rules) {
      const fail = (failure: Failure): void => {
        const source = this.input.sourceFor(
          reportedOn?.index,
          reportedOn && read(reportedOn, this.input).sent?.source,
        )
        const params = members.length > 0 ? members.map((member) => member.declaration.key) : undefined
        this.report({
          order: LAST,
          param: reportedOn?.declaration.key ?? '',
          title: '',
          source,
          failure,
          params,
        })
      }
      const conclude = (outcome: Outcome): void => {
        if (!passes(outcome)) fail(step.explain(outcome))
      }
      const outcome = step.test(this, this)
      if (outcome instanceof Promise) this.wait(outcome, 'a rule', conclude, fail)
      else conclude(outcome)
    }
  }

  /** Keeps a promise that never rejects: the first fault is noted, and calls off all other work. */
  private wait(
    promise: Promise<Outcome>,
    owner: string,
    next: (outcome: Outcome) => void,
    fail: (failure: Failure) => void,
  ): void {
    const halt = (error: unknown): void => {
      if (this.halted !== undefined) return
      this.halted = { error }
      if (error instanceof Timeout)
        fail(new Failure('limit', clause('limit.checkerTimeout', { max: this.limits.checkerTimeout }), 503))
      this.abort(error instanceof Timeout ? error : undefined)
    }
    this.pending ??= []
    this.pending.push(promise.then(next).catch(halt))
    if (!this.canWait)
      throw new UsageError('FST_PARAM_NOT_SYNC', `parseSync cannot wait for ${owner}; use parse`)
  }

  private settled(): Eventually<void> {
    const { pending, halted } = this
    this.pending = undefined
    if (pending !== undefined) return Promise.all(pending).then(() => this.settled())
    if (halted !== undefined && !(halted.error instanceof Timeout)) throw halted.error
  }

  private giveUp(error: unknown): never {
    this.abort()
    throw error
  }

  private fail(member: Member, failure: Failure): void {
    const { input } = this
    const isPlain = typeof input.slots[member.index] === 'string'
    const source = input.sourceFor(
      member.index,
      (isPlain ? input.sent(member)[0] : read(member, input).sent)?.source,
    )
    this.report({ order: member.index, param: member.declaration.key, title: member.title, source, failure })
  }

  private report(problem: Problem): void {
    this.problems ??= []
    this.problems.push(problem)
  }
}
