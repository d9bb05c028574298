import type { Member } from '../../param/declaration.js'
import type { BoundRule } from '../../param/rules.js'
import type { Explorer, Trial } from './explorer.js'
import { showFields } from './field.js'
import { nearby } from './nearby.js'
import type { Plan } from './plan.js'

/** One trial for each parameter of a rule. */
type Combination = readonly (Trial | undefined)[]

/** None, all, each alone, each left out, and the first two: enough to cross the edge of any count. */
function byPresence(explorers: readonly Explorer[]): Combination[] {
  const patterns: ((at: number) => boolean)[] = [
    () => false,
    ...explorers.map((_, only) => (at: number) => at === only),
    (at) => at < 2,
    ...explorers.map((_, omitted) => (at: number) => at !== omitted),
    () => true,
  ]
  return patterns.map((isSent) => explorers.map(({ best, absent }, at) => (isSent(at) ? best : absent)))
}

/** For each value that one of them accepts: all at that value, and then each a step away from it. */
function byValue(explorers: readonly Explorer[]): Combination[] {
  const anchors = explorers.flatMap(({ best, tried }) =>
    [best, ...tried]
      .filter((trial) => trial.finding.kind === 'accepted' && trial.value !== undefined)
      .slice(0, 8),
  )
  const near = anchors.flatMap(({ value }) => {
    const level = explorers.map((explorer) => explorer.tryValues([value])[0])
    const stepped = explorers.flatMap((explorer, at) =>
      explorer
        .tryValues(nearby(value, 1, explorer.member.declaration.type.unit))
        .map((trial) => level.with(at, trial)),
    )
    return [level, ...stepped]
  })
  return [...near, explorers.map(({ best }) => best)]
}

/** Adds requests that keep a rule across parameters, and ones that break it. */
export function planRule(plan: Plan, rule: BoundRule): void {
  const { drafter } = plan
  const { members, needs, step } = rule
  const explorers = members.map((member) => drafter.explorerOf(member))
  const keys = members.map((member) => member.declaration.key)
  const title = members.length === 0 ? `the rule ${step.code}` : `${step.code}(${keys.join(', ')})`
  const param = rule.blamed?.declaration.key ?? ''
  const usable = (combination: Combination): combination is Trial[] =>
    combination.every(
      (trial, at) =>
        trial !== undefined && trial.finding.kind !== 'refused' && trial === (explorers[at]?.held ?? trial),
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
  for (const combination of (needs === 'presence' ? byPresence : byValue)(explorers).filter(usable)) {
    const start = drafter.base.map(
      (trial, at) => combination[members.findIndex(({ index }) => index === at)] ?? trial,
    )
    const draft = drafter.settle(start, members, rule)
    const failure = drafter.review(draft).broken.get(rule)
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
