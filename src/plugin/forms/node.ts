import { mayStayBlank } from '../../help/inputs/input.js'
import { Failure } from '../../i18n/failure.js'
import { JsonSource } from '../../json/source.js'
import { amend, declare, itemOf } from '../../param/declare/bind-checkers.js'
import type { Declaration, Member, SetModel } from '../../param/declare/declaration.js'
import { isWholeBody } from '../../param/declare/sources.js'
import { jsonText } from '../../param/describe/json-text.js'
import { type Group, groupEntries, groupRows, unwrapJson } from '../../param/intake/elements.js'
import { growFields } from '../../param/intake/grow.js'
import { keyIndexOf } from '../../param/intake/key-index.js'
import { nestedKey, relativeKey } from '../../param/intake/key-path.js'
import { takeMembers } from '../../param/intake/members.js'
import { sortPositions } from '../../param/intake/positions.js'
import { isArray, itemsOf, membersOf, type Sent } from '../../param/intake/sent.js'
import { type Budget, type Fields, Node } from '../../param/intake/tree.js'
import { string } from '../../types/text/text.js'

// The reader drops blank rows and the fields of other branches, and stops at a failure. A form has to show all
// of those again, so this sorts what was sent with the reader's own parts, and judges none of it.

/** One place in a form, with what was sent for it. */
export interface FormNode {
  /** The name of its input, in bracket form. */
  readonly name: string
  readonly parent: FormNode | undefined
  readonly declaration: Declaration
  /** What other branches of a variant declare under the same name. */
  readonly rivals: readonly Declaration[]
  /** For a row or an entry, its index or name. */
  readonly step: string | number | undefined
  readonly sent: readonly Sent[]
  /** Whether `sent` stands for a default, since the client sent nothing. */
  readonly isDefault: boolean
  /** Whether it is inside something that need not be sent. */
  readonly mayBeLeftOut: boolean
  /** Whether it is read only if a variant's tag says so. */
  readonly isInBranch: boolean
}

/** The set of an object, or the several that the branches of a variant declare under one name. */
export function setsOf({ declaration, rivals }: FormNode): SetModel[] {
  return [declaration, ...rivals].flatMap(({ list, type: { structure } }) =>
    list === undefined && structure !== undefined && 'set' in structure ? [structure.set] : [],
  )
}

/** What was sent for an object, sorted by the parameters of one of its sets. */
export function sortObject({ sent, declaration }: FormNode, set: SetModel, budget: Budget): Fields {
  const { structure } = declaration.type
  // Positions past the tuple's end are no reason to lose the others.
  const positions = structure?.kind === 'tuple' && sortPositions(sent, Infinity, structure.separator, budget)
  const members = Array.isArray(positions)
    ? positions.map((one): Sent => ({ ...one, source: 'form' }))
    : sent.flatMap(({ value, rest }): Sent[] =>
        rest === ''
          ? takeMembers(membersOf(unwrapJson(value, budget)) ?? [], 'form', budget)
          : [{ value, source: 'form', key: relativeKey(rest), rest: '' }],
      )
  return growFields(keyIndexOf(set), members, new Node(undefined, declaration, undefined, ''), budget, false)
}

/** Whether a tuple came from inputs with its own name, which then have the errors of its positions. */
export function isSentWhole({ declaration: { type, list }, sent, isDefault }: FormNode): boolean {
  const isText = ({ value, rest }: Sent): boolean => (rest === '' || rest === '[]') && !isArray(value)
  return type.structure?.kind === 'tuple' && list === undefined && !isDefault && sent.every(isText)
}

/** The members of every branch, where an object is a variant. */
export function allBranches(fields: Fields): Fields {
  return fields.variant ?? fields
}

function defaultOf(declaration: Declaration): Sent[] {
  const { key, presence, type } = declaration
  if (presence !== 'default' || type.upload) return []
  return [
    { value: new JsonSource(jsonText(declaration, declaration.default)), source: 'form', key, rest: '' },
  ]
}

/** The members with a key, those that a form can feed first. */
function membersAt({ keyIndex }: Fields, key: string): Member[] {
  const rank = ({ index }: Member): number =>
    Number(!keyIndex.sourcesOf(index).some((source) => source === 'form' || source === 'query'))
  return keyIndex.members
    .filter(({ declaration }) => declaration.key === key)
    .sort((a, b) => rank(a) - rank(b))
}

/** The node of the parameter with a key. `inputs` holds the members of each set that the object may have. */
export function memberNode(parent: FormNode | undefined, inputs: readonly Fields[], key: string): FormNode {
  const found = inputs.flatMap((outer) =>
    (outer.variant ? [outer, outer.variant] : [outer]).flatMap((input) =>
      membersAt(input, key).map((member) => ({ member, input })),
    ),
  )
  const { member, input } = found[0] as (typeof found)[number]
  const { declaration } = member
  // A branch's own parameters follow the tag, in the variant and in the branch alike.
  const isInBranch = inputs
    .map(allBranches)
    .some(({ keyIndex: { tag } }) => tag !== undefined && member.index > tag.index)
  const { sent } = input.at(member)
  const isAtTop = parent === undefined || (isWholeBody(parent.declaration) && parent.parent === undefined)
  return {
    name: isAtTop ? key : nestedKey(parent.name, key),
    parent,
    declaration,
    rivals: [...new Set(found.map((one) => one.member.declaration))].slice(1),
    step: undefined,
    sent: sent.length > 0 ? sent : defaultOf(declaration),
    isDefault: sent.length === 0 || parent?.isDefault === true,
    mayBeLeftOut: parent !== undefined && (parent.mayBeLeftOut || mayStayBlank(parent.declaration)),
    isInBranch: isInBranch || parent?.isInBranch === true,
  }
}

/** What each row of a list, or each entry of a record or map, is; nothing for any other declaration. */
export function elementOf(declaration: Declaration): Declaration | undefined {
  const { key, list, type, secret } = declaration
  if (list !== undefined) return itemOf(declaration)
  if (type.structure?.kind === 'record') return type.structure.value
  return type.pairs && amend(declare(key, string.definition, secret), { presence: 'optional' })
}

/** The items of a list of plain values. Unlike rows, they may come under the list's own name, and blank. */
function groupItems(all: readonly Sent[]): Group[] {
  let next = 0
  return all.flatMap((sent) =>
    Array.from(isArray(sent.value) ? itemsOf(sent.value) : [sent.value], (value) => {
      const step = Number(/^(?:\[|\.)(\d{1,15})\]?$/.exec(sent.rest)?.[1] ?? next)
      next = Math.max(next, step + 1)
      return { step, sent: [{ ...sent, value, rest: '' }] }
    }),
  )
}

/** What was sent for each row or entry, by its index or name, blank ones included. */
export function groupsOf({ declaration, sent }: FormNode, budget: Budget): Group[] {
  const { list, type } = declaration
  const element = elementOf(declaration)
  if (element === undefined) return []
  if (list !== undefined && type.structure === undefined) return groupItems(sent)
  const groups = list
    ? groupRows(declaration, sent, budget)
    : groupEntries(declaration, element, sent, budget)
  return groups instanceof Failure ? [] : groups
}

/** The node of a row or an entry. One that was not sent is empty. */
export function elementNode(parent: FormNode, { step, sent }: Group): FormNode {
  return {
    name: `${parent.name}[${step}]`,
    parent,
    declaration: elementOf(parent.declaration) as Declaration,
    rivals: parent.rivals.flatMap((rival) => elementOf(rival) ?? rival),
    step,
    sent,
    isDefault: parent.isDefault,
    mayBeLeftOut: true,
    isInBranch: parent.isInBranch,
  }
}
