import type { BoundRule, Member, RuleInput, SetModel } from '../../../param/declare/declaration.js'
import type { Place } from '../../../param/intake/tree.js'
import { nameOf, placeOf } from '../../../param/report/place.js'
import { problemsOfRule, type RuleSite } from '../../../param/report/rule-problems.js'
import type { KnownGood } from '../values/known-good.js'
import { dryRun } from './dry-run.js'
import type { ExpectedError, Prediction } from './prediction.js'

/** What the rules and checks across a set's parameters will make of them. */
export interface RulesPrediction {
  readonly broken: ReadonlyMap<BoundRule, ExpectedError>
  /** Why the others are not known to pass. */
  readonly reason: string | undefined
  /** The checked values by name, as far as they are known. */
  readonly outputs: Readonly<Record<string, unknown>>
}

/** The name that errors give a parameter of the object at `parent`; without a parameter, that of the object. */
export function nameIn(parent: Place | undefined, member?: Member): string {
  if (member !== undefined) return nameOf(placeOf(parent, member, 'form'))
  return parent === undefined ? '' : nameOf(parent)
}

/** Predicts a plain set's rules and checks from the predictions for its parameters. `hasBody` says whether any is sent in a form. */
export function predictRules(
  { members, rules, checks }: SetModel,
  predictions: readonly Prediction[],
  parent: Place | undefined,
  knownGood: KnownGood,
  hasBody = false,
): RulesPrediction {
  const of = ({ index }: Member): Prediction => predictions[index] as Prediction
  const idOf = (some: readonly Member[]): string => JSON.stringify(some.map((member) => of(member).id))
  const owner = parent === undefined ? 'the set' : `the set of "${nameOf(parent)}"`
  const known = new Map<string, unknown>()
  for (const member of members) {
    const { output } = of(member)
    if (output !== undefined) known.set(member.name, output.value)
  }

  let reason: string | undefined
  for (const check of checks) {
    const { member, uses, step } = check
    const isSkipped = known.has(member.name) && (known.get(member.name) ?? null) === null
    if (isSkipped) continue
    // The check may replace the value.
    known.delete(member.name)
    if (!knownGood.passes(check, idOf([member, ...uses])))
      reason ??= `only what ${owner} has in withExample is known to pass the check ${step.code} of "${nameIn(parent, member)}"`
  }

  const input: RuleInput = {
    values: Object.fromEntries(known),
    isGiven: (member) => of(member).id !== '',
    read: (member) => of(member).value,
    hasBody,
  }
  const site: RuleSite = { parent, at: (member) => placeOf(parent, member, 'form'), sourceFor: () => 'form' }
  const broken = new Map<BoundRule, ExpectedError>()
  for (const rule of rules) {
    const needed = rule.needs === 'presence' ? [] : rule.needs === 'values' ? rule.members : members
    const result = needed.every(({ name }) => known.has(name)) ? dryRun([rule.step], input) : undefined
    if (result?.kind === 'refused')
      broken.set(rule, problemsOfRule(rule, site, result.failure)[0] as ExpectedError)
    else if (result?.kind !== 'accepted' && !knownGood.passes(rule, idOf(needed)))
      reason ??= `only what ${owner} has in withExample is known to pass the rule ${rule.step.code}`
  }
  return { broken, reason, outputs: input.values }
}
