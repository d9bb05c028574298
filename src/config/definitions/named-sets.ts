import { hint } from '../../i18n/nearest.js'
import { declare } from '../../param/declare/bind-checkers.js'
import { objectType } from '../../param/declare/object-type.js'
import { ParamSet } from '../../param/declare/set.js'
import { quote } from '../config-error.js'
import { locating, type Node, refuse } from '../document/node.js'
import type { Context } from './context.js'
import { fieldsOf, isBlank, scalarOf } from './fields.js'
import { FIELDS, MAX_ENTRIES } from './format.js'

/** The sets under `sets`. Each is read when it is first needed, so they may hold themselves and each other. */
export class NamedSets {
  readonly #sets = new Map<string, ParamSet<unknown>>()

  /** Reads them all, so that one which nothing refers to has its errors too. */
  read(node: Node | undefined, context: Context): void {
    if (node === undefined) return
    if (node.kind !== 'map')
      refuse(node, '"sets" must map each name to its fields, as in comment: { parameters: … }')
    if (node.fields.size > MAX_ENTRIES) refuse(node, `"sets" has more than ${MAX_ENTRIES} entries`)
    for (const [name, { value }] of node.fields) {
      let isBegun = false
      const resolve = (): ParamSet<unknown> => {
        if (isBegun)
          refuse(
            value,
            `the set ${quote(name)} is needed before it is complete; inside itself, give it no default or example but [] or null`,
          )
        isBegun = true
        const fields = isBlank(value) ? {} : fieldsOf(value, 'a set', FIELDS.set)
        return new ParamSet(context.readSet(value, fields, { ...context, depth: 1 }))
      }
      this.#sets.set(name, new ParamSet(resolve))
    }
    for (const [name, { key, value }] of node.fields)
      locating(value, () => context.budget.noteTree(declare(name, objectType(this.find(key)))))
  }

  /** The set that a node names. */
  find(node: Node): ParamSet<unknown> {
    const { text } = scalarOf(node, 'set')
    const known = [...this.#sets.keys()]
    const mend = known.length > 0 ? hint(text, known) : 'declare it under "sets" at the top level'
    return this.#sets.get(text) ?? refuse(node, `there is no set ${quote(text)}; ${mend}`)
  }
}
