import type { BoundRule, Member } from '../../param/declare/declaration.js'
import { NOT_RUN } from './not-covered.js'
import type { Plan } from './plan.js'
import { nameIn } from './predict/predict-rules.js'
import { isAbsent, showPayload } from './requests/payload.js'
import type { Candidate } from './values/candidates.js'
import { nearby } from './values/nearby.js'
import type { ValueFinder } from './values/value-finder.js'

/** One candidate for each parameter of a rule. */
type Combination = readonly (Candidate | undefined)[]

/** None, all, each alone, each left out, and the first two: enough to cross the edge of any count. */
function byPresence(finders: readonly ValueFinder[]): Combination[] {
  const patterns: ((at: number) => boolean)[] = [
    () => false,
    ...finders.map((_, only) => (at: number) => at === only),
    (at) => at < 2,
    ...finders.map((_, omitted) => (at: number) => at !== omitted),
    () => true,
  ]
  return patterns.map((isSent) => finders.map(({ best, absent }, at) => (isSent(at) ? best : absent)))
}

/** For each value that one of them accepts: all at that value, and then each a step away from it. */
function byValue(finders: readonly ValueFinder[]): Combination[] {
  const anchors = finders.flatMap(({ best, tried }) =>
    [best, ...tried]
      .filter((candidate) => candidate.kind === 'accepted' && (candidate.value ?? null) !== null)
      .slice(0, 8),
  )
  const near = anchors.flatMap(({ value }) => {
    const level = finders.map((finder) => finder.tryValues([value])[0])
    const stepped = finders.flatMap((finder, at) =>
      finder
        .tryValues(nearby(value, 1, finder.member.declaration.type))
        .map((candidate) => level.with(at, candidate)),
    )
    return [level, ...stepped]
  })
  return [...near, finders.map(({ best }) => best)]
}

/** For a rule that hangs on the value of its second parameter: each value that matters, with and without the first. */
function byCondition(finders: readonly ValueFinder[], values: unknown[]): Combination[] {
  const [own, other] = finders as [ValueFinder, ValueFinder]
  const conditions = [...other.tryValues(values), other.best, ...other.tried.slice(0, 8), other.absent]
  return conditions.flatMap((condition) => [own.best, own.absent].map((one) => [one, condition]))
}

/** Adds requests that keep a rule across parameters, and ones that break it. */
export function planRule(plan: Plan, rule: BoundRule): void {
  const { builder } = plan
  const { parent } = builder.level
  const { members, needs, step } = rule
  const finders = members.map((member) => builder.finderOf(member))
  const names = finders.map(({ name }) => name)
  const owner = parent === undefined ? '' : ` of ${nameIn(parent)}`
  const title = members.length === 0 ? `the rule ${step.code}${owner}` : `${step.code}(${names.join(', ')})`
  const param = nameIn(parent, rule.reportedOn)
  const usable = (combination: Combination): combination is Candidate[] =>
    combination.every(
      (one, at) => one !== undefined && one.kind !== 'refused' && one === (finders[at]?.fixed ?? one),
    )
  const isCovered = { inside: false, outside: false }
  const reasons = {
    inside: 'no request was found that keeps it',
    outside: needs === 'all' ? NOT_RUN : 'no request was found that is known to break it',
  }

  const conditions = step.behaviour.samples?.(undefined)
  // A rule over all values names no parameters, so its one combination is the base request.
  const combinations = conditions
    ? byCondition(finders, conditions)
    : (needs === 'presence' ? byPresence : byValue)(finders)
  for (const combination of combinations.filter(usable)) {
    const start = combination.reduce(
      (assignment, candidate, at) => builder.assign(assignment, members[at] as Member, candidate),
      builder.base,
    )
    const assignment = builder.settle(start, members, rule)
    const error = builder.predictRules(assignment).broken.get(rule)
    const side = error === undefined ? 'inside' : 'outside'
    if (isCovered[side] && needs !== 'presence') continue
    const sent = combination.flatMap(({ payload }, at) => {
      if (isAbsent(payload)) return []
      const { declaration } = members[at] as Member
      return needs === 'presence' ? names[at] : `${names[at]} ${showPayload(payload, declaration)}`
    })
    const reason = plan.tryAdd({
      label: title,
      sends: sent.join(' with ') || 'none of them',
      param: error?.param ?? param,
      subject: `${title}: ${side}`,
      assignment,
      error,
    })
    if (reason === undefined) isCovered[side] = true
    else reasons[side] = reason
  }
  for (const side of ['inside', 'outside'] as const) {
    if (!isCovered[side]) plan.skip(`${title}: ${side}`, param, reasons[side])
  }
}
