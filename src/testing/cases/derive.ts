import { failure } from '../../i18n/failure.js'
import type { ParamSet } from '../../param/declare/set.js'
import { keysOf } from '../../param/run/key-index.js'
import type { Destination } from './destination.js'
import { planParam } from './param-cases.js'
import { Plan } from './plan.js'
import { RequestBuilder } from './request-builder.js'
import { planRule } from './rule-cases.js'

function planStrict(plan: Plan): void {
  const { compiled, base } = plan.builder
  const taken = compiled.members.flatMap((member) => keysOf(member.declaration))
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

/** All the cases of a set that a destination can deliver, starting with a valid request. */
export function derive(set: ParamSet<unknown>, destination: Destination): Plan {
  const builder = new RequestBuilder(set, destination)
  const plan = new Plan(builder)
  const requests = [
    ['a valid request', builder.base] as const,
    ...builder.examples.map((draft, at) => [`example ${at + 1} of the set`, draft] as const),
  ]
  for (const [name, draft] of requests)
    plan.miss(name, '', plan.add({ name: `accepts ${name}`, param: '', draft }))
  for (const finder of builder.finders) planParam(plan, finder)
  for (const rule of set.compiled.rules) planRule(plan, rule)
  if (set.compiled.strict) planStrict(plan)
  return plan
}
