import { hint } from '../../i18n/nearest.js'
import type { Member } from '../../param/declare/declaration.js'
import { bindCheck, type CrossCheck } from '../../param/declare/with-check.js'
import { quote } from '../config-error.js'
import { locating, type Node, refuse } from '../document/node.js'
import type { Context } from './context.js'
import { countIn, countOf, entriesOf, fieldsOf, scalarOf, textsOf, truthOf, wordsOf } from './fields.js'
import { FIELDS } from './format.js'

/** The name under which a file used a function, by the options of its check, which every copy of the check keeps. */
export const crossCheckNames: WeakMap<object, string> = new WeakMap()

/** The checks that the field `sees` lists by their numbers, from 1. `among` says in words which `checks` are. */
export function readSees(field: Node, checks: readonly CrossCheck[], among: string): symbol[] {
  return entriesOf(field, 'sees').map((node) => {
    const number =
      (node.kind === 'scalar' ? countIn(node.text) : undefined) ??
      refuse(node, '"sees" lists cross checks by number, as in [1, 2]; write [] for none')
    return (
      checks[number - 1]?.id ??
      refuse(node, `"sees" counts from 1, and there is no cross check ${number} ${among}`)
    )
  })
}

function readCrossCheck(node: Node, earlier: readonly CrossCheck[], context: Context): CrossCheck {
  const { crossChecks } = context.names
  const fields = fieldsOf(node, 'a cross check', FIELDS.crossCheck)
  for (const field of ['sees', 'replaces'] as const)
    if (fields[field]) context.version.demand(3, fields[field], `the field "${field}"`)
  const required = (field: 'name' | 'check'): string =>
    scalarOf(fields[field] ?? refuse(node, `a cross check needs a "${field}"`), field).text
  const [name, called] = [required('name'), required('check')]
  const known = [...crossChecks.keys()]
  const mend = known.length === 0 ? 'pass it in the option "crossChecks"' : hint(called, known)
  const check =
    crossChecks.get(called) ??
    refuse(fields.check as Node, `there is no cross check ${quote(called)}; ${mend}`)
  const { help, code, status } = fields
  const options = {
    ...(help && { help: wordsOf(help, 'help') }),
    ...(code && { code: scalarOf(code, 'code').text }),
    ...(status && { status: countOf(status, 'status') as number }),
  }
  const [uses, needed] = [textsOf(fields.uses, 'uses'), textsOf(fields.needs, 'needs')]
  const stranger = needed.find((one) => !uses.includes(one))
  if (stranger !== undefined)
    refuse(fields.needs as Node, `${quote(stranger)} is in "needs", so it must be in "uses" too`)
  crossCheckNames.set(options, called)
  return {
    name,
    uses,
    needed,
    check,
    options,
    id: Symbol(name),
    ...(fields.sees && { sees: readSees(fields.sees, earlier, 'before this one') }),
    ...(truthOf(fields.replaces, 'replaces') === false && { isUndone: true }),
  }
}

/** The checks in the field `crossChecks`, each with the means to report at its place that it does not fit a set. */
export function readCrossChecks(
  field: Node | undefined,
  context: Context,
): { check: CrossCheck; bind(members: readonly Member[]): void }[] {
  const earlier: CrossCheck[] = []
  return entriesOf(field, 'crossChecks').map((node) => {
    const check = readCrossCheck(node, earlier, context)
    earlier.push(check)
    return { check, bind: (members) => void locating(node, () => bindCheck(check, members)) }
  })
}
