import { every, one } from './elements.js'
import { extraInput, inputsOf, valuesOf } from './fields.js'
import { fieldOf, nestedKey, nodesIn } from './nodes.js'

/**
 * What a node sends, before it is written as JSON or as pairs. `json` says how JSON writes a text. A list
 * `repeats` its key unless its items need an index, and `isPlain` if they are no objects.
 * @typedef {{ text: string, json?: string }} Text
 * @typedef {{ items: Value[], isPlain: boolean, repeats: boolean, separator?: string }} List
 * @typedef {{ entries: Entry[], isRecord?: boolean }} Members
 * @typedef {Text | List | Members | File | null} Value
 * @typedef {[key: string, value: Value]} Entry
 */

/**
 * What a node sends if its parent is sent, and whether the reader has entered anything in it. A parameter of
 * the type `either` has two values if both of its forms are filled in; the server then says what is wrong.
 * @typedef {{ values: Value[], isTouched: boolean }} Reading
 */

/**
 * @param {HTMLElement} field
 * @param {boolean} concealed
 * @returns {Reading}
 */
function readInputs(field, concealed) {
  const { kind, json, list, separator } = field.dataset
  const items = valuesOf(field).map((item) => {
    if (item instanceof File) return item
    return concealed && kind === 'password' ? { text: '***' } : { text: item, json }
  })
  const [input] = inputsOf(field)
  const isTouched = kind === 'checkbox' ? input?.checked !== input?.defaultChecked : items.length > 0
  if (list === undefined || items.length === 0) return { values: items, isTouched }
  // One input holds the whole list, separators and all.
  if (separator !== undefined && (kind === 'text' || kind === 'password')) return { values: items, isTouched }
  return { values: [{ items, isPlain: true, repeats: true, separator }], isTouched }
}

/**
 * The members of an object, with those of a variant's chosen branch.
 * @param {HTMLElement} parent
 * @returns {HTMLElement[]}
 */
function membersIn(parent) {
  return nodesIn(parent).flatMap((node) => [
    node,
    ...every(node, ':scope > .branch.chosen').flatMap(membersIn),
  ])
}

/**
 * A tuple from its positions. One that was left out before another is empty, so that none moves up.
 * @param {Entry[]} entries
 * @param {string | undefined} separator
 * @returns {List}
 */
function toTuple(entries, separator) {
  const byKey = new Map(entries)
  const length = Number(entries.at(-1)?.[0] ?? -1) + 1
  const items = Array.from({ length }, (_, at) =>
    byKey.has(`${at}`) ? (byKey.get(`${at}`) ?? null) : { text: '' },
  )
  const isJoined =
    separator !== undefined &&
    items.every(
      (item) =>
        item &&
        'text' in item &&
        !(item instanceof File) &&
        !item.text.includes(separator) &&
        !/^\s*[[{]/.test(item.text),
    )
  return { items, isPlain: false, repeats: isJoined, separator: isJoined ? separator : undefined }
}

/**
 * @param {HTMLElement} node
 * @param {string} name
 * @param {boolean} concealed
 * @returns {{ value: Value, isTouched: boolean } | undefined} Nothing if it holds no other nodes.
 */
function readInside(node, name, concealed) {
  const { holds } = node.dataset
  const { list } = fieldOf(node).dataset
  const isPlain = list === 'plain'
  if (holds === undefined)
    return list === undefined ? undefined : { value: { items: [], isPlain, repeats: true }, isTouched: false }
  if (holds === 'rows') {
    /** @type {Value[]} */
    const items = []
    for (const row of nodesIn(node)) {
      const { values } = readNode(row, `${name}[${items.length}]`, concealed)
      // A row that sends nothing takes no index.
      if (values.length === 0) readNode(row, `${name}[]`, concealed)
      items.push(...values)
    }
    return { value: { items, isPlain, repeats: false }, isTouched: items.length > 0 }
  }
  const isRecord = holds === 'entries'
  /** @type {Entry[]} */
  const entries = []
  let isTouched = false
  for (const member of membersIn(node)) {
    const field = fieldOf(member)
    const key = extraInput(field, 'entry-name')?.value.toWellFormed() ?? field.dataset.key ?? ''
    const reading = readNode(member, isRecord ? `${name}[${key}]` : nestedKey(name, key), concealed)
    if (isRecord && key === '' && !reading.isTouched) continue
    // An entry that has a name is sent, even if its value is empty.
    if (isRecord && reading.values.length === 0) entries.push([key, { text: '' }])
    for (const value of reading.values) entries.push([key, value])
    isTouched ||= isRecord ? entries.length > 0 : reading.isTouched
  }
  const { tuple, separator } = fieldOf(node).dataset
  return { value: tuple === undefined ? { entries, isRecord } : toTuple(entries, separator), isTouched }
}

/**
 * Reads a node, and notes on its field the name under which the server will report its errors.
 * @param {HTMLElement} node
 * @param {string} name
 * @param {boolean} concealed
 * @returns {Reading}
 */
function readNode(node, name, concealed) {
  const field = fieldOf(node)
  field.dataset.name = name
  if (node.matches('.item')) one(node, '.place').textContent = name
  const own = readInputs(field, concealed)
  const inside = readInside(node, name, concealed)
  if (extraInput(field, 'sendNull')?.checked) return { values: [null], isTouched: true }
  if (inside === undefined) return own
  if (inside.isTouched) return { values: [...own.values, inside.value], isTouched: true }
  if (own.values.length > 0) return own
  const isTouched = extraInput(field, 'sendEmpty')?.checked === true
  // A required object is sent even if it is empty, so that each missing field gets its own error.
  const { required, kind, list } = field.dataset
  const isNeeded = required !== undefined && kind === undefined && list === undefined
  return { values: isTouched || isNeeded ? [inside.value] : [], isTouched }
}

/**
 * All that a form sends, by top-level parameter.
 * @param {HTMLElement} form
 * @param {boolean} concealed Whether secrets are replaced, for showing it on the screen.
 */
export function readForm(form, concealed) {
  for (const field of every(form, '.field[data-name]')) delete field.dataset.name
  return membersIn(form).flatMap((node) => {
    const { key = '', segment = key, source } = fieldOf(node).dataset
    return readNode(node, key, concealed).values.map((value) => ({ key: segment, source, value }))
  })
}
