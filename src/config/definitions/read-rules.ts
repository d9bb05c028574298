import { type AnyRule, Rule } from '../../param/declare/rules.js'
import type { CrossCheck } from '../../param/declare/with-check.js'
import { type Node, refuse } from '../document/node.js'
import { buildRules } from '../expression/build.js'
import type { Context } from './context.js'
import { fieldsOf, itemsOf, scalarOf } from './fields.js'
import { FIELDS, MAX_ENTRIES } from './format.js'
import { callTexts } from './read-checks.js'
import { readSees } from './read-cross-checks.js'

/** Any other map is likely a text that holds ": " and lacks its quotes. */
function hasFields(node: Node): boolean {
  return node.kind === 'map' && FIELDS.rule.some((name) => node.fields.has(name))
}

function readEntry(
  node: Node,
  checks: readonly CrossCheck[],
  context: Context,
): { text: Node; sees?: symbol[] } {
  if (!hasFields(node)) return { text: node }
  context.version.demand(3, node, 'a rule with "sees"')
  const { rule, sees } = fieldsOf(node, 'a rule', FIELDS.rule)
  if (rule === undefined || sees === undefined) refuse(node, 'a rule that is a map needs "rule" and "sees"')
  return { text: scalarOf(rule, 'rule'), sees: readSees(sees, checks, 'beside these rules') }
}

/** The rules in the field `rules`, each with its place. `checks` are those that stand beside them. */
export function readRules(
  field: Node | undefined,
  checks: readonly CrossCheck[],
  context: Context,
): { rule: AnyRule; node: Node }[] {
  const entries = itemsOf(field).map((item) => readEntry(item, checks, context))
  const texts: Node | undefined =
    field && entries.some(({ sees }) => sees)
      ? { ...field, kind: 'list', flow: false, items: entries.map(({ text }) => text) }
      : field
  let count = 0
  return callTexts(texts, 'rules', 'FST_PARAM_BAD_RULE').flatMap(({ node, fail }, at) => {
    const rules = buildRules(node.text, context.names.rules, fail)
    for (const rule of rules) context.version.checkRule(node, rule)
    count += rules.length
    if (count > MAX_ENTRIES) refuse(node, `"rules" has more than ${MAX_ENTRIES} entries`)
    const sees = entries[at]?.sees
    return rules.map((rule) => ({
      rule: sees ? new Rule(rule.recipe, rule.overrides, { sees }) : rule,
      node,
    }))
  })
}
