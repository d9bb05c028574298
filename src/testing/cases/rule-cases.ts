import type { Member } from '../../param/declare/declaration.js'
import type { BoundRule } from '../../param/declare/rules.js'
import { showFields } from './field.js'
import { nearby } from './nearby.js'
import type { Plan } from './plan.js'
import type { Trial, ValueFinder } from './value-finder.js'

/** One trial for each parameter of a rule. */
type Combination = readonly (Trial | undefined)[]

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
      .filter((trial) => trial.finding.kind === 'accepted' && trial.value !== undefined)
      .slice(0, 8),
  )
  const near = anchors.flatMap(({ value }) => {
    const level = finders.map((finder) => finder.tryValues([value])[0])
    const stepped = finders.flatMap((finder, at) =>
      finder
        .tryValues(nearby(value, 1, finder.member.declaration.type.unit))
        .map((trial) => level.with(at, trial)),
    )
    return [level, ...stepped]
  })
  return [...near, finders.map(({ best }) => best)]
}

/** Adds requests that keep a rule across parameters, and ones that break it. */
export function planRule(plan: Plan, rule: BoundRule): void {
  const { builder } = plan
  const { members, needs, step } = rule
  const finders = members.map((member) => builder.finderOf(member))
  const keys = members.map((member) => member.declaration.key)
  const title = members.length === 0 ? `the rule ${step.code}` : `${step.code}(${keys.join(', ')})`
  const param = rule.reportedOn?.declaration.key ?? ''
  const usable = (combination: Combination): combination is Trial[] =>
    combination.every(
      (trial, at) =>
        trial !== undefined && trial.finding.kind !== 'refused' && trial === (finders[at]?.held ?? trial),
    )
  const shown = { inside: false, outside: false }
  const reasons = {
    inside: 'no request was found that keeps it',
    outside:
      needs === 'all'
        ? 'only running it tells what it refuses; write this case yourself'
        : 'no request was found that is known to break it',
  }

  // A rule over all values names no parameters, so its one combination is the base request.
  for (const combination of (needs === 'presence' ? byPresence : byValue)(finders).filter(usable)) {
    const start = builder.base.map(
      (trial, at) => combination[members.findIndex(({ index }) => index === at)] ?? trial,
    )
    const draft = builder.settle(start, members, rule)
    const failure = builder.review(draft).broken.get(rule)
    const side = failure === undefined ? 'inside' : 'outside'
    if (shown[side] && needs !== 'presence') continue
    const sent = combination.flatMap(({ fields }, at) => {
      const { key, secret } = (members[at] as Member).declaration
      return fields.length === 0 ? [] : [needs === 'presence' ? key : `${key} ${showFields(fields, secret)}`]
    })
    const name = `${title}: ${failure ? 'refuses' : 'accepts'} ${sent.join(' with ') || 'none of them'}`
    const reason = plan.add({ name, param, draft, failure })
    if (reason === undefined) shown[side] = true
    else reasons[side] = reason
  }
  for (const side of ['inside', 'outside'] as const) {
    if (!shown[side]) plan.miss(`${title}: ${side}`, param, reasons[side])
  }
}
