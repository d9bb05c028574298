import { Failure, MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { InnerFaults } from '../../json/inner-faults.js'
import type { BoundCheck, BoundRule, Member, RuleInput, SetModel } from '../declare/declaration.js'
import type { Input } from './input.js'
import { after, allOf, FAILED } from './later.js'
import { nameOf, orderOf, type Place, pathOf, placeOf, titleOf } from './place.js'
import { read } from './read.js'
import { LAST } from './report.js'
import type { StepOwner, StepRunner } from './step-runner.js'

/** The place of a parameter of an input, with the source that it came from or should have. */
export function placeIn(input: Input, member: Member, parent: Place | undefined): Place {
  const { index } = member
  const inJson = input.json?.values[index] !== undefined
  const isText = !inJson && typeof input.byMember[index] === 'string'
  const isJson = inJson && input.byMember[index] === undefined
  const source = isJson ? 'form' : isText ? input.usualSource(index) : read(member, input).sent?.source
  return placeOf(parent, member, input.sourceFor(index, source))
}

/** Judges the checks and rules across the parameters of one object, each as soon as what it needs is known. */
class Judge {
  private readonly runner: StepRunner
  private readonly input: Input
  private readonly place: Place | undefined
  /** By member index, each parameter's value, FAILED or Later. */
  readonly results: unknown[]

  constructor(runner: StepRunner, input: Input, place: Place | undefined, results: unknown[]) {
    this.runner = runner
    this.input = input
    this.place = place
    this.results = results
  }

  /** The values of some parameters by name, once they have all passed. */
  valuesOf(members: readonly Member[]): unknown {
    return after(allOf(members.map(({ index }) => this.results[index])), (found) =>
      Object.fromEntries(
        members
          .map(({ name }, at) => [name, (found as unknown[])[at]])
          .filter(([, value], at) => value !== undefined || !members[at]?.declaration.omitsKey),
      ),
    )
  }

  check({ member, uses, needed, step }: BoundCheck): void {
    const { runner, input, place, results } = this
    results[member.index] = after(allOf([results[member.index], this.valuesOf(uses)]), (pair) => {
      const [value, values] = pair as [unknown, Record<string, unknown>]
      if (value === undefined || value === null) return value
      const absent = needed.find(({ name }) => !Object.hasOwn(values, name))
      if (absent !== undefined) return runner.fail(placeIn(input, absent, place), MISSING)
      return runner.runStep(step, pair, value, runner.ownerAt(placeIn(input, member, place)))
    })
  }

  rule(rule: BoundRule, values: unknown): unknown {
    const shown: RuleInput = {
      values: values as RuleInput['values'],
      isGiven: (member) => read(member, this.input).value !== MISSING,
      read: (member) => read(member, this.input).value,
      hasBody: this.input.root.hasForm,
    }
    const owner: StepOwner = {
      isNested: this.place !== undefined,
      describe: () => 'a rule',
      fail: (failure) => this.fail(rule, failure),
    }
    return this.runner.runStep(rule.step, shown, values, owner)
  }

  private fail({ members, reportedOn }: BoundRule, failure: Failure): typeof FAILED {
    const { runner, input, place } = this
    if (failure.message instanceof InnerFaults && failure.message.faults.length > 0) {
      // The first step of each fault is the key of one of the rule's parameters.
      for (const {
        path: [key, ...path],
        message,
        code = failure.code,
      } of failure.message.faults) {
        const member = members.find(({ declaration }) => declaration.key === key) ?? (members[0] as Member)
        const inner = new InnerFaults(message, [{ path, message }], false)
        runner.fail(placeIn(input, member, place), new Failure(code, inner, failure.status))
      }
      return FAILED
    }
    const nameIn = (member: Member): string => nameOf(placeIn(input, member, place))
    const params = members.length > 0 ? members.map(nameIn) : undefined
    const at = reportedOn === undefined ? place : placeIn(input, reportedOn, place)
    const common = { param: at ? nameOf(at) : '', source: at?.source ?? input.sourceFor(), params }
    if (place === undefined) return runner.report({ ...common, order: LAST, title: '', failure })
    // A rule's sentence names its own parameters, but not the row or object that they are in.
    const { code, message, status } = failure
    const title = titleOf(place)
    const placed = new Failure(code, say('nested.rule', { place: title, rule: message }, 'whole'), status)
    return runner.report({
      ...common,
      order: orderOf(place),
      path: at?.parent && pathOf(at),
      title,
      failure: message.content.kind === 'app' ? failure : placed,
    })
  }
}

/**
 * Completes an object from the results of its parameters. It gives the values, FAILED or a Later.
 * `isSound` is false if the object has already been refused, as for an unknown key.
 */
export function completeObject(
  runner: StepRunner,
  set: SetModel,
  input: Input,
  place: Place | undefined,
  byName: Readonly<Record<string, unknown>>,
  isSound: boolean,
): unknown {
  const results = set.members.map(({ name }) => (Object.hasOwn(byName, name) ? byName[name] : undefined))
  const judge = new Judge(runner, input, place, results)
  for (const check of set.checks) judge.check(check)
  const early = set.rules
    .filter(({ needs }) => needs !== 'all')
    .map((rule) =>
      after(rule.needs === 'presence' ? {} : judge.valuesOf(rule.members), (values) =>
        judge.rule(rule, values),
      ),
    )
  if (!isSound) return FAILED
  const applyLate = (values: unknown, areLookups: boolean): unknown => {
    const late = set.rules.filter(
      ({ needs, step }) => needs === 'all' && !!step.behaviour.lookup === areLookups,
    )
    if (late.length === 0) return values
    if (areLookups && runner.problems !== undefined) return FAILED
    return after(allOf(late.map((rule) => judge.rule(rule, values))), () => values)
  }
  const passed = after(allOf([judge.valuesOf(set.members), ...early]), (found) => (found as unknown[])[0])
  return after(
    after(passed, (values) => applyLate(values, false)),
    (values) => applyLate(values, true),
  )
}
