import { Failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { InnerFaults } from '../../json/inner-faults.js'
import type { BoundRule, Member } from '../declare/declaration.js'
import type { Place } from '../intake/tree.js'
import { isInFile, nameOf, orderOf, pathOf, problemsAt, titleOf } from './place.js'
import { LAST, type Problem } from './report.js'

/** The object that a rule is judged on. */
export interface RuleSite {
  readonly parent: Place | undefined
  /** Its parameters, for a failure whose steps lead to one that the rule does not name. */
  readonly keyIndex?: { readonly members: readonly Member[] }
  at(member: Member): Place
  sourceFor(): Place['source']
}

/** The problems of a broken rule. Its steps, or the schema that it was made from, may name the fields at fault. */
export function problemsOfRule(
  { members, reportedOn }: BoundRule,
  site: RuleSite,
  failure: Failure,
): Problem[] {
  const { code, message, status, steps } = failure
  const named = (site.keyIndex?.members ?? members).find(({ name }) => name === steps[0])
  if (named !== undefined) return problemsAt(site.at(named), failure.inside(steps.slice(1)))
  if (message instanceof InnerFaults && message.faults.length > 0) {
    return message.faults.flatMap((fault) => {
      const [key, ...path] = fault.path
      const member = members.find(({ declaration }) => declaration.key === key) ?? (members[0] as Member)
      const inner = new InnerFaults(fault.message, [{ path, message: fault.message }], false)
      return problemsAt(site.at(member), new Failure(fault.code ?? code, inner, status))
    })
  }
  const { parent } = site
  const params = members.length > 0 ? members.map((member) => nameOf(site.at(member))) : undefined
  const at = reportedOn === undefined ? parent : site.at(reportedOn)
  const common = { param: at ? nameOf(at) : '', source: at?.source ?? site.sourceFor(), params }
  if (parent === undefined) return [{ ...common, order: LAST, title: '', failure }]
  // A rule's sentence names its own parameters, but not the row or object that they are in.
  const title = titleOf(parent)
  const placed = new Failure(code, say('nested.rule', { place: title, rule: message }, 'whole'), status)
  return [
    {
      ...common,
      order: orderOf(parent),
      isInFile: isInFile(parent),
      path: at?.parent && pathOf(at),
      title,
      failure: message.content.kind === 'app' ? failure : placed,
    },
  ]
}
