import { BAD_ENCODING, Failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { JsonDocument } from '../../json/document.js'
import { JsonSource } from '../../json/source.js'
import { mismatch } from '../../types/contract.js'
import { Upload } from '../../wire/entry.js'
import type { Declaration } from '../declare/declaration.js'
import { declarationsAt } from '../describe/tree.js'
import { MIXED, NOT_LIST, NOT_ROWS, tooMany } from './faults.js'
import { itemsIn } from './items.js'
import { canonicalIndex, compareIndexes, entryStep, firstStep, isIndex, relativeKey } from './key-path.js'
import { isArray, isString, isVoid, membersOf, type Sent, textOf } from './sent.js'
import type { Budget } from './tree.js'

// Sorts what was sent for a list of objects into its rows, and what was sent for a record into its entries.

/** What was sent for one row or entry. `step` is the index as it was sent, or the name. */
export interface Group {
  readonly step: string | number
  readonly sent: Sent[]
  /** For a row that came without a key of its own, whether it was an item of an array or of text with a separator, or stood alone. */
  readonly came?: 'inArray' | 'inText' | 'alone'
}

const NOT_JSON = mismatch(say('types.json'))

/** Microseconds to unescape, parse and scan one character of JSON text. */
const COST_OF_CHARACTER = 0.02

/** The object or array that a value holds as JSON text, be it a field, a JSON string or a file. Others stay as they are. */
export function unwrapJson(value: unknown, budget: Budget): unknown {
  const found = value instanceof Upload ? value.text() : isString(value) ? textOf(value) : undefined
  if (found instanceof Failure) return found
  const text = found?.trim()
  if (text === undefined || (text[0] !== '{' && text[0] !== '[')) return value
  // Text inside JSON can hold the next such text, so that each level would parse nearly the whole body again.
  const tooCostly = value instanceof JsonSource && budget.spend(text.length * COST_OF_CHARACTER)
  if (tooCostly) return tooCostly
  const document = JsonDocument.parse(text, budget.limits.jsonDepth)
  if (document === 'tooDeep') budget.pass('jsonDepth')
  return typeof document === 'string' ? NOT_JSON : document
}

/** Whether a second value under these steps belongs to the same row, since it is one more item of a list. */
function takesMany({ type: { structure } }: Declaration, rest: string): boolean {
  if (rest.includes('[]')) return true
  if (/\[\d+\]$|\.\d+$/.test(rest)) return false
  if (structure !== undefined && 'value' in structure) return structure.value.list !== undefined
  const found = structure === undefined ? [] : declarationsAt(structure.set, relativeKey(rest), true)
  return found.some(({ list }) => list !== undefined)
}

/** The rows of a list of objects: those with an index in its order, and then the others as they came. */
export function groupRows(declaration: Declaration, all: readonly Sent[], budget: Budget): Group[] | Failure {
  const max = declaration.list?.max ?? budget.limits.listItems
  const kind = declaration.type.structure?.kind
  const takesPlain = kind === 'either'
  const indexed = new Map<string, Sent[]>()
  const others: Omit<Group, 'step'>[] = []
  /** The steps that the last row of the `items[][sku]` kind has. */
  let open: { readonly row: Sent[]; readonly seen: Set<string> } | undefined
  let hasWhole = false
  let hasSteps = false
  for (const sent of all) {
    const { source, key } = sent
    if (isVoid(sent)) continue
    if (sent.rest === '') {
      hasWhole = true
      const value = takesPlain ? sent.value : unwrapJson(sent.value, budget)
      if (value instanceof Failure) return value
      for (const item of itemsIn({ ...sent, value }, declaration.list?.separator)) {
        const came = isArray(value) ? 'inArray' : item.value === value ? 'alone' : 'inText'
        if (others.push({ sent: [item], came }) > max) return tooMany(max, declaration.list)
      }
      continue
    }
    const step = firstStep(sent.rest)
    if (step === undefined || (step.name !== '' && !isIndex(step.name)))
      return kind === 'list' || kind === 'tuple' ? NOT_LIST : NOT_ROWS
    const inner = { value: sent.value, source, key, rest: step.rest, encoded: sent.encoded }
    if (step.name === '' && isVoid(inner)) continue
    hasSteps = true
    if (step.name !== '') {
      const index = canonicalIndex(step.name)
      const row = indexed.get(index)
      if (row === undefined) indexed.set(index, [inner])
      else row.push(inner)
    } else if (step.rest === '') others.push({ sent: [inner] })
    else {
      if (open === undefined || (open.seen.has(step.rest) && !takesMany(declaration, step.rest))) {
        open = { row: [], seen: new Set() }
        others.push({ sent: open.row })
      }
      open.seen.add(step.rest)
      open.row.push(inner)
    }
  }
  if (hasWhole && hasSteps) return MIXED
  const numbered = [...indexed]
    .sort(([a], [b]) => compareIndexes(a, b))
    .map(([index, sent]): Group => ({ step: index.length <= 15 ? Number(index) : index, sent }))
  const next = numbered.reduce((after, { step }) => (typeof step === 'number' ? step + 1 : after), 0)
  return numbered.concat(others.map(({ sent, came }, at) => ({ step: next + at, sent, came })))
}

/** The entries of a record, from keys with steps or else from one object. */
export function groupEntries(
  declaration: Declaration,
  value: Declaration,
  all: readonly Sent[],
  budget: Budget,
): Group[] | Failure {
  const max = budget.limits.listItems
  const entries = new Map<string, Sent[]>()
  const add = (name: string, sent: Sent): boolean => {
    const entry = entries.get(name)
    if (entry === undefined) entries.set(name, [sent])
    else entry.push(sent)
    return entries.size <= max
  }
  const notRecord = mismatch(declaration.type.description)
  for (const { value: sentValue, source, key, rest, encoded } of all) {
    if (rest !== '') {
      const step = entryStep(rest, value)
      if (step === undefined || step.name === '') return notRecord
      if (!step.name.isWellFormed()) return BAD_ENCODING
      if (!add(step.name, { value: sentValue, source, key, rest: step.rest, encoded })) return tooMany(max)
      continue
    }
    const object = unwrapJson(sentValue, budget)
    const members = membersOf(object)
    if (members === undefined) return object instanceof Failure ? object : notRecord
    for (const { 0: name, 1: item, encoded } of members) {
      if (!budget.count(1)) break
      if (!name.isWellFormed()) return BAD_ENCODING
      if (!add(name, { value: item, source, key, rest: '', encoded })) return tooMany(max)
    }
  }
  return Array.from(entries, ([step, sent]) => ({ step, sent }))
}
