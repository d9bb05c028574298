import { Failure, failure } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { JsonDocument } from '../../json/document.js'
import { JsonSource } from '../../json/source.js'
import { mismatch } from '../../types/contract.js'
import { BARE, Upload } from '../../wire/entry.js'
import { overLimit } from '../../wire/fault.js'
import type { Declaration } from '../declare/declaration.js'
import { declarationsAt } from '../describe/tree.js'
import type { Input } from './input.js'
import { canonicalIndex, compareIndexes, entryStep, firstStep, isIndex, relativeKey } from './key-path.js'
import { REPEATED, tooMany } from './read-flat.js'
import { isNull, textOf } from './read-value.js'
import { isArray, isBlank, itemsOf, membersOf, type Sent } from './sent.js'

// Sorts what was sent for a list of objects into its rows, and what was sent for a record into its entries.

/** What was sent for one row or entry. `step` is the index as it was sent, or the name. */
export interface Group {
  readonly step: string | number
  readonly sent: Sent[]
}

/** The failure of a parameter that was sent both as one value and member by member. */
export const MIXED: Failure = failure('ambiguous.nested')

const NOT_JSON = mismatch(say('types.json'))
const NOT_ROWS = mismatch(say('types.rows'))

/** Whether a sent value says nothing: it is blank, or it is a `null` that counts as no value. */
export function isVoid({ value, rest }: Sent): boolean {
  return rest === '' && (value === BARE || isBlank(value) || isNull(value))
}

/** The object or array that a value holds as JSON text, be it a field, a JSON string or a file. Others stay as they are. */
export function unwrapJson(value: unknown, input: Input): unknown {
  const isText = typeof value === 'string' || (value instanceof JsonSource && value.kind === 'string')
  const found = value instanceof Upload ? value.text() : isText ? textOf(value) : undefined
  if (found instanceof Failure) return found
  const text = found?.trim()
  if (text === undefined || (text[0] !== '{' && text[0] !== '[')) return value
  const { jsonDepth } = input.limits
  const document = JsonDocument.parse(text, jsonDepth)
  if (document === 'tooDeep') input.root.fault ??= overLimit('jsonDepth', jsonDepth, 400)
  return typeof document === 'string' ? NOT_JSON : document
}

/** The one value that an object or record was sent as. Repeats must be alike, unless `onRepeat` picks one. */
export function onlyValue({ onRepeat }: Declaration, all: readonly Sent[]): Sent | Failure {
  const sent = (onRepeat === 'last' ? all.at(-1) : all[0]) as Sent
  const spelling = ({ value }: Sent): unknown => (value instanceof JsonSource ? value.text : value)
  return onRepeat !== undefined || all.every((other) => spelling(other) === spelling(sent)) ? sent : REPEATED
}

/** Whether a second value under these steps belongs to the same row, since it is one more item of a list. */
function takesMany({ type: { structure } }: Declaration, rest: string): boolean {
  if (rest.includes('[]')) return true
  if (/\[\d+\]$|\.\d+$/.test(rest)) return false
  if (structure?.kind === 'record') return structure.value.list !== undefined
  const found = structure === undefined ? [] : declarationsAt(structure.set, relativeKey(rest), true)
  return found.some(({ list }) => list !== undefined)
}

/** The rows of a list of objects: those with an index in its order, and then the others as they came. */
export function groupRows(declaration: Declaration, all: readonly Sent[], input: Input): Group[] | Failure {
  const max = declaration.list?.max ?? input.limits.listItems
  const takesPlain = declaration.type.structure?.kind === 'either'
  const indexed = new Map<string, Sent[]>()
  const others: Sent[][] = []
  /** The steps that the last row of the `items[][sku]` kind has. */
  let open: { readonly row: Sent[]; readonly seen: Set<string> } | undefined
  let hasWhole = false
  let hasSteps = false
  for (const sent of all) {
    const { source, key } = sent
    if (isVoid(sent)) continue
    if (sent.rest === '') {
      hasWhole = true
      const value = takesPlain ? sent.value : unwrapJson(sent.value, input)
      if (value instanceof Failure) return value
      for (const item of isArray(value) ? itemsOf(value) : [value]) {
        if (others.push([{ value: item, source, key, rest: '' }]) > max) return tooMany(max, declaration.list)
      }
      continue
    }
    const step = firstStep(sent.rest)
    if (step === undefined || (step.name !== '' && !isIndex(step.name))) return NOT_ROWS
    const inner = { value: sent.value, source, key, rest: step.rest }
    if (step.name === '' && isVoid(inner)) continue
    hasSteps = true
    if (step.name !== '') {
      const index = canonicalIndex(step.name)
      const row = indexed.get(index)
      if (row === undefined) indexed.set(index, [inner])
      else row.push(inner)
    } else if (step.rest === '') others.push([inner])
    else {
      if (open === undefined || (open.seen.has(step.rest) && !takesMany(declaration, step.rest))) {
        open = { row: [], seen: new Set() }
        others.push(open.row)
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
  return numbered.concat(others.map((sent, at) => ({ step: next + at, sent })))
}

/** The entries of a record, from keys with steps or else from one object. */
export function groupEntries(
  declaration: Declaration,
  value: Declaration,
  all: readonly Sent[],
  input: Input,
): Group[] | Failure {
  const max = input.limits.listItems
  const entries = new Map<string, Sent[]>()
  const add = (name: string, sent: Sent): boolean => {
    const entry = entries.get(name)
    if (entry === undefined) entries.set(name, [sent])
    else entry.push(sent)
    return entries.size <= max
  }
  const notRecord = mismatch(declaration.type.description)
  for (const { value: sentValue, source, key, rest } of all) {
    if (rest !== '') {
      const step = entryStep(rest, value)
      if (step === undefined || step.name === '') return notRecord
      if (!add(step.name, { value: sentValue, source, key, rest: step.rest })) return tooMany(max)
      continue
    }
    const object = unwrapJson(sentValue, input)
    const members = membersOf(object)
    if (members === undefined) return object instanceof Failure ? object : notRecord
    for (const [name, item] of members) {
      if (!input.count(1)) break
      if (!name.isWellFormed()) return failure('encoding')
      if (!add(name, { value: item, source, key, rest: '' })) return tooMany(max)
    }
  }
  return Array.from(entries, ([step, sent]) => ({ step, sent }))
}
