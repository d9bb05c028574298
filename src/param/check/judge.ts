import { type Failure, MISSING, type Steps } from '../../i18n/failure.js'
import { setMember } from '../../json/plain.js'
import type { BoundCheck, BoundRule, Member, RuleInput } from '../declare/declaration.js'
import type { Fields } from '../intake/tree.js'
import { read } from '../read/read.js'
import type { Exposed } from '../report/conceal.js'
import { problemsOfRule } from '../report/rule-problems.js'
import { absentValues } from './absent.js'
import { after, allOf, FAILED, settledValue } from './later.js'
import type { StepOwner, StepRunner } from './step-runner.js'

type Values = Record<string, unknown>

/** The members that a loose set keeps beside its own. */
export type Undeclared = ReadonlyMap<string, unknown>

/** Values by member index, as an object by name. */
export function byName(members: readonly Member[], values: readonly unknown[], kept?: Undeclared): Values {
  const object: Values = {}
  for (let at = 0; at < members.length; at++) {
    const { name, declaration } = members[at] as Member
    if (values[at] !== undefined || !declaration.omitsKey) setMember(object, name, values[at])
  }
  if (kept !== undefined) for (const [name, value] of kept) setMember(object, name, value)
  return object
}

/** Judges the checks and rules across the parameters of one object, each as soon as what it needs is known. */
export class Judge {
  private readonly runner: StepRunner
  private readonly fields: Fields
  /** By member index, the result of each parameter's own checkers. */
  private readonly own: readonly unknown[]
  /** The same after the checks so far. */
  private readonly latest: unknown[]
  /** The result of each check so far. */
  private readonly checked: [BoundCheck, unknown][] = []
  /** The absent values that have been reported for a rule that threw. */
  private missed: Set<string> | undefined = undefined
  private kept: Undeclared | undefined = undefined

  constructor(runner: StepRunner, fields: Fields, results: readonly unknown[]) {
    this.runner = runner
    this.fields = fields
    this.own = results
    this.latest = results.slice()
  }

  /** Gives the object's values, FAILED or a Later. `kept` is FAILED if it is refused already for an undeclared member. */
  complete(kept: Undeclared | typeof FAILED | undefined): unknown {
    const { members, checks, rules } = this.fields.keyIndex.set
    if (kept !== FAILED) this.kept = kept
    for (const check of checks) this.check(check)
    const early = rules
      .filter(({ needs }) => needs !== 'all')
      .map((rule) =>
        after(this.valuesOf(awaitedBy(rule), rule.sees), (values) => this.rule(rule, values as Values)),
      )
    if (kept === FAILED) return FAILED
    const passed = after(
      allOf([this.valuesOf(members, undefined, kept), ...early]),
      (found) => (found as unknown[])[0],
    )
    return after(
      after(passed, (values) => this.lateRules(values as Values, false)),
      (values) => this.lateRules(values as Values, true),
    )
  }

  /**
   * The values of some parameters by name, once they have passed all checks so far. A replacement shows only if
   * its check is one that the caller `sees`, since the caller's types know of no other.
   */
  private valuesOf(members: readonly Member[], sees: BoundRule['sees'], kept?: Undeclared): unknown {
    const shown = members.map((member) => {
      const last = this.checked.findLast(([check]) => check.member === member && isSeen(check, sees))
      return last === undefined ? this.own[member.index] : last[1]
    })
    return after(allOf(members.map(({ index }) => this.latest[index])), () =>
      byName(members, shown.map(settledValue), kept),
    )
  }

  private check(check: BoundCheck): void {
    const { member, uses, needed, sees, step } = check
    const { runner, fields } = this
    const result = after(allOf([this.valuesOf([member], sees), this.valuesOf(uses, sees)]), (found) => {
      const [own, values] = found as [Values, Values]
      const value = Object.values(own)[0]
      if (value === undefined || value === null) return value
      const absent = needed.find(({ name }) => !Object.hasOwn(values, name))
      if (absent !== undefined) return runner.fail(fields.at(absent), MISSING)
      const owner = runner.ownerAt(fields.at(member), value, () => this.exposed(uses, values))
      return runner.runStep(step, [value, values], value, owner)
    })
    this.latest[member.index] = result
    this.checked.push([check, result])
  }

  /** Judges the app's own rules, which see every value: first those that do not wait, and then the lookups. */
  private lateRules(values: Values, areLookups: boolean): unknown {
    const { members, checks, rules } = this.fields.keyIndex.set
    const late = rules.filter(({ needs, step }) => needs === 'all' && !!step.behaviour.lookup === areLookups)
    if (late.length === 0) return values
    if (areLookups && !this.runner.mayLookUp) return FAILED
    const results = late.map((rule) => {
      const seesFinal = checks.every((check) => isSeen(check, rule.sees) === isSeen(check, undefined))
      return after(seesFinal ? values : this.valuesOf(members, rule.sees, this.kept), (shown) =>
        this.rule(rule, shown as Values),
      )
    })
    return after(allOf(results), () => values)
  }

  private rule(rule: BoundRule, values: Values): unknown {
    const { runner, fields } = this
    const readOf = (member: Member): unknown => read(fields.at(member), runner.budget)
    let absent: Steps[] = []
    const shown: RuleInput = {
      values,
      isGiven: (member) => readOf(member) !== MISSING,
      read: readOf,
      hasBody: fields.hasForm,
      undeclared: this.kept,
      isExcused() {
        absent = absentValues(rule.declared ?? beforePartial(fields.keyIndex.members), values)
        return absent.length > 0
      },
    }
    const owner: StepOwner = {
      isNested: fields.parent !== undefined,
      place: fields.parent,
      describe: () => 'a rule',
      fail: (failure: Failure) => {
        if (absent.length > 0) return this.miss(rule, absent)
        const members = rule.needs === 'all' ? fields.keyIndex.set.members : rule.members
        return runner.report(
          problemsOfRule(rule, fields, failure),
          this.exposed(members, values),
          fields.parent,
        )
      },
    }
    return runner.runStep(rule.step, shown, values, owner)
  }

  /** Reports values as `required`, each once however many rules have missed it. */
  private miss(rule: BoundRule, absent: readonly Steps[]): typeof FAILED {
    this.missed ??= new Set()
    const { runner, fields, missed } = this
    const fresh = absent.filter((steps) => missed.size < missed.add(JSON.stringify(steps)).size)
    const problems = fresh.flatMap((steps) => problemsOfRule(rule, fields, MISSING.inside(steps)))
    return runner.report(problems, [], fields.parent)
  }

  private exposed(members: readonly Member[], values: Values): Exposed[] {
    return members.map((member) => [
      this.fields.at(member),
      Object.hasOwn(values, member.name) ? values[member.name] : undefined,
    ])
  }
}

/** The parameters whose results an early rule waits for. Whether a value counts as sent may hang on its checkers. */
function awaitedBy({ needs, members }: BoundRule): readonly Member[] {
  return needs === 'presence' ? members.filter(({ declaration }) => declaration.ignoresInvalid) : members
}

/** A definitions file does not say what a partial set was before, so all that it may leave out is taken as needed. */
function beforePartial(members: readonly Member[]): NonNullable<BoundRule['declared']> {
  return members.map(({ name, declaration }) => [
    name,
    declaration.omitsKey ? { ...declaration, presence: 'required' } : declaration,
  ])
}

/** Without `sees`, it is the set's final values that are asked for. */
function isSeen({ id, isUndone }: BoundCheck, sees: BoundRule['sees']): boolean {
  return sees === undefined ? !isUndone : sees.includes(id)
}
