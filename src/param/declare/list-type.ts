import { say } from '../../i18n/message.js'
import { mismatch } from '../../types/contract.js'
import { jsonText } from '../describe/json-text.js'
import { amend } from './bind-checkers.js'
import { canonicalValue, type Declaration, type DeclaredType, isOfType, NONE } from './declaration.js'

const LIST = say('types.list')

function listType(value: Declaration): DeclaredType {
  const notList = mismatch(LIST)
  return {
    name: 'list',
    kind: 'other',
    description: LIST,
    schema: { type: 'array' },
    samples: { valid: [], invalid: [] },
    read: () => notList,
    format: (items) => jsonText(value, items),
    canonical: (items) => canonicalValue(value, items),
    is: (items) => items !== null && isOfType(value, items),
    structure: { kind: 'list', value, map: (change) => listType(change(value)) },
  }
}

/** A list as one value of a type that holds it, with its checkers, so that it can be the item of another. */
export function asItem(list: Declaration): Declaration {
  const inner = amend(list, {
    presence: 'required',
    default: undefined,
    nullable: false,
    sources: undefined,
    aliases: NONE,
    help: NONE,
    examples: NONE,
  })
  const none = { checkers: NONE, listCheckers: NONE, itemSteps: NONE, steps: NONE }
  return amend(list, { ...none, type: listType(inner), list: undefined, nullableItems: false })
}
