import { CONCEALED } from '../../checkers/core/wording.js'
import { Failure, MISSING } from '../../i18n/failure.js'
import { hint } from '../../i18n/nearest.js'
import { branchOf, type Declaration, type Member, type SetModel } from '../../param/declare/declaration.js'
import { keysOf } from '../../param/intake/key-index.js'
import { errorAt, quote } from '../config-error.js'
import { isNull, type MapNode, type Node, placeOf } from '../document/node.js'
import { byPosition, split } from '../document/positions.js'
import { toSent } from '../document/sent.js'
import { describeFailure, readSent } from '../read-sent.js'
import { asPlain, insideOf, separatorOf } from '../sources/path.js'
import { itemsOf } from './fields.js'
import type { Version } from './version.js'

const CODES = {
  default: 'FST_PARAM_BAD_DEFAULT',
  example: 'FST_PARAM_BAD_EXAMPLE',
  choice: 'FST_PARAM_BAD_CHECKER',
} as const

const byKeys = new WeakMap<SetModel, ReadonlyMap<string, Member>>()

/** A set's parameters by key, and by alias or name where that is no key. */
function membersByKey(set: SetModel): ReadonlyMap<string, Member> {
  const known = byKeys.get(set)
  if (known !== undefined) return known
  const keys = set.members.flatMap((member) =>
    keysOf(member.declaration).map((key) => [key, member] as const),
  )
  const members = new Map([...set.members.map((member) => [member.name, member] as const), ...keys])
  byKeys.set(set, members)
  return members
}

/** Reads the default, an example or a choice of one parameter. `name` is that of the part at hand, as in `db.host`. */
class ValueReader {
  readonly #key: string
  readonly #role: keyof typeof CODES

  constructor(key: string, role: keyof typeof CODES) {
    this.#key = key
    this.#role = role
  }

  read(declaration: Declaration, whole: Node, name: string): unknown {
    // This comes first, since looking inside a named set needs it to be complete.
    const { structure, table } = declaration.type
    if ((structure ?? table) && declaration.nullable && isNull(whole)) return null
    if (table !== undefined)
      return itemsOf(whole).map((row, at) => this.read(table.row, row, `${name}.${at}`))
    const inside = insideOf(declaration)
    if (inside === undefined) return this.#plain(declaration, whole, name)
    const node = split(whole, separatorOf(declaration))
    if (inside.kind === 'member' && inside.isTuple) {
      const { length } = inside.set.members
      if (node.kind !== 'list' || node.items.length > length)
        this.#refuse(
          node,
          `cannot be read: ${name} needs a list with no more values than its ${length} positions`,
        )
      return Object.values(this.#object(inside.set, byPosition(node), name))
    }
    if (inside.kind === 'row')
      return itemsOf(node).map((item, at) => this.read(inside.declaration, item, `${name}.${at}`))
    const plain = asPlain(declaration)
    if (node.kind !== 'map') {
      if (plain.type.structure === undefined) return this.#plain(plain, node, name)
      return this.#refuse(node, `cannot be read: ${name} needs a map of names and values`)
    }
    if (inside.kind === 'member') return this.#object(inside.set, node, name)
    return Object.fromEntries(
      Array.from(node.fields, ([entry, { value }]) => [
        entry,
        this.read(inside.declaration, value, `${name}.${declaration.secret ? CONCEALED : entry}`),
      ]),
    )
  }

  #refuse(node: Node, cause: string): never {
    throw errorAt(CODES[this.#role], placeOf(node), `its ${this.#role} ${cause}`, this.#key)
  }

  #plain(declaration: Declaration, node: Node, name: string): unknown {
    const value = readSent(declaration, [toSent({ ...declaration, key: name }, node)])
    if (!(value instanceof Failure)) return value
    const item = node.kind === 'list' && value.index !== undefined ? node.items[value.index] : undefined
    const empty = name === this.#key ? 'is empty' : `has an empty ${name}`
    return this.#refuse(
      item ?? node,
      value === MISSING ? empty : `cannot be read: ${describeFailure(name, value)}`,
    )
  }

  #object(set: SetModel, node: MapNode, name: string): Record<string, unknown> {
    const { tag } = set
    if (tag?.branches !== undefined) {
      const given = keysOf(tag.declaration).flatMap((key) => node.fields.get(key)?.value ?? [])[0]
      const tagName = `${name}.${tag.declaration.key}`
      const choice =
        given === undefined ? tag.declaration.default : this.read(tag.declaration, given, tagName)
      const branch = branchOf(tag, choice)
      if (branch !== undefined) return this.#object(branch, node, name)
      this.#refuse(
        given ?? node,
        `cannot be read: ${tagName} must be one of ${[...tag.branches.keys()].filter(Boolean).join(', ')}`,
      )
    }
    const members = membersByKey(set)
    const values = new Map<string, unknown>()
    for (const [written, { key, value }] of node.fields) {
      const member = members.get(written)
      if (member === undefined)
        this.#refuse(
          key,
          `cannot be read: ${name} has no ${quote(written)}; ${hint(written, [...members.keys()])}`,
        )
      if (values.has(member.name))
        this.#refuse(key, `gives ${name}.${member.declaration.key} twice; keep one`)
      values.set(member.name, this.read(member.declaration, value, `${name}.${written}`))
    }
    return Object.fromEntries(values)
  }
}

/** A value of the declared type, read as a client's would be. */
export function readValue(
  declaration: Declaration,
  node: Node,
  role: keyof typeof CODES,
  version: Version,
): unknown {
  const value = new ValueReader(declaration.key, role).read(declaration, node, declaration.key)
  // The items of a list in brackets are not split at its separator.
  const item = node.kind === 'list' ? { ...declaration, list: undefined } : declaration
  for (const one of itemsOf(node)) if (one.kind === 'scalar') version.checkValue(one, item, one.text)
  return value
}
