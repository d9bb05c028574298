import { hint } from '../../i18n/nearest.js'
import type { Member } from '../../param/declare/declaration.js'
import { bindCheck, type CrossCheck } from '../../param/declare/with-check.js'
import { quote } from '../config-error.js'
import { locating, type Node, refuse } from '../document/node.js'
import { countOf, entriesOf, fieldsOf, scalarOf, textsOf, wordsOf } from './fields.js'
import { FIELDS, type Names } from './format.js'

/** The name under which a file used a function, by the options of its check, which every copy of the check keeps. */
export const crossCheckNames: WeakMap<object, string> = new WeakMap()

function readCrossCheck(node: Node, { crossChecks }: Names): CrossCheck {
  const fields = fieldsOf(node, 'a cross check', FIELDS.crossCheck)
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
  return { name, uses, needed, check, options, id: Symbol(name) }
}

/** The checks in the field `crossChecks`, each with the means to report at its place that it does not fit a set. */
export function readCrossChecks(
  field: Node | undefined,
  names: Names,
): { check: CrossCheck; bind(members: readonly Member[]): void }[] {
  return entriesOf(field, 'crossChecks').map((node) => {
    const check = readCrossCheck(node, names)
    return { check, bind: (members) => void locating(node, () => bindCheck(check, members)) }
  })
}
