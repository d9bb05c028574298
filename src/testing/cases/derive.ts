import { failure } from '../../i18n/failure.js'
import { keysOf } from '../../param/layout.js'
import type { ParamSet } from '../../param/set.js'
import type { Carrier } from './carrier.js'
import { Drafter } from './drafter.js'
import { planParam } from './param-cases.js'
import { Plan } from './plan.js'
import { planRule } from './rule-cases.js'

function planStrict(plan: Plan): void {
  const { program, base } = plan.drafter
  const taken = program.members.flatMap((member) => keysOf(member.declaration))
  let key = 'undeclared-key'
  while (taken.includes(key)) key += '-'
  const name = 'strict: refuses a key that no parameter has (unknown)'
  const reason = plan.add({
    name,
    param: key,
    draft: base,
    failure: failure('unknown'),
    stranger: [key, '1'],
  })
  plan.miss('strict: outside', '', reason)
}

/** All the cases of a set that a carrier can deliver, starting with a valid request. */
export function derive(set: ParamSet<unknown>, carrier: Carrier): Plan {
  const drafter = new Drafter(set, carrier)
  const plan = new Plan(drafter)
  const requests = [
    ['a valid request', drafter.base] as const,
    ...drafter.examples.map((draft, at) => [`example ${at + 1} of the set`, draft] as const),
  ]
  for (const [name, draft] of requests)
    plan.miss(name, '', plan.add({ name: `accepts ${name}`, param: '', draft }))
  for (const explorer of drafter.explorers) planParam(plan, explorer)
  for (const rule of set.program.rules) planRule(plan, rule)
  if (set.program.strict) planStrict(plan)
  return plan
}
