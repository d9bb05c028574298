import { every } from './elements.js'
import { setSentence } from './sentence.js'

/**
 * The inputs of a field. A select and a textarea have all that is used of an input.
 * @param {HTMLElement} field
 * @returns {HTMLInputElement[]} None if its value is made of other fields.
 */
export function inputsOf(field) {
  return /** @type {HTMLInputElement[]} */ (every(field, '.control :is(input, select, textarea)'))
}

/**
 * One of the inputs that only some fields have.
 * @param {HTMLElement} field
 * @param {'sendNull' | 'sendEmpty' | 'entry-name'} name
 * @returns {HTMLInputElement | null}
 */
export function extraInput(field, name) {
  return field.querySelector(`.${name}`)
}

/**
 * The browser's offset from UTC at a local time, such as `+02:00`.
 * @param {string} local
 */
function offsetAt(local) {
  const minutes = -Math.round(new Date(local).getTimezoneOffset())
  const clock = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)
  return `${minutes < 0 ? '-' : '+'}${clock}`
}

/**
 * An instant as a clock in a zone shows it, in the form of a datetime-local input.
 * @param {string} text
 * @param {string | undefined} timeZone The browser's own if absent.
 */
function toClockTime(text, timeZone) {
  const instant = new Date(text)
  if (!/(?:Z|[+-]\d\d:\d\d)$/.test(text) || Number.isNaN(instant.getTime())) return text
  // Swedish writes dates and times in the order of ISO 8601.
  const clock = instant.toLocaleString('sv-SE', { timeZone }).replace(' ', 'T')
  return clock + instant.toISOString().slice(19, 23)
}

/**
 * What is entered in a field, item by item.
 * @param {HTMLElement} field
 * @returns {(string | File)[]}
 */
function itemsOf(field) {
  const inputs = inputsOf(field)
  const [input] = inputs
  if (input === undefined) return []
  const { kind, zone, required } = field.dataset
  const { value } = input
  if (input instanceof HTMLSelectElement) return input.selectedIndex > 0 ? [value] : []
  if (kind === 'file') return [...(input.files ?? [])]
  if (kind === 'boxes') return inputs.filter((box) => box.checked).map((box) => box.value)
  if (kind === 'lines') return value.split('\n').filter((line) => line !== '')
  if (kind === 'checkbox')
    return required !== undefined || input.checked !== input.defaultChecked ? [String(input.checked)] : []
  if (value === '') return []
  // A parameter with a zone of its own reads a bare time in that zone.
  return [input.type === 'datetime-local' && zone === undefined ? value + offsetAt(value) : value]
}

/**
 * The items that a field sends. Only a required checkbox sends one without being touched.
 * @param {HTMLElement} field
 * @returns {(string | File)[]}
 */
export function valuesOf(field) {
  return itemsOf(field).map((item) => (typeof item === 'string' ? item.toWellFormed() : item))
}

/**
 * Gives a field that `enterTexts` made a text input its own kind of input back.
 * @param {HTMLElement} field
 */
export function restoreInput(field) {
  const [input] = inputsOf(field)
  if (input?.type === 'text') input.type = field.dataset.kind ?? 'text'
}

/**
 * Enters texts in a field, or empties it. No example has a secret or a file, so those stay.
 * @param {HTMLElement} field
 * @param {string[]} texts
 */
export function enterTexts(field, texts) {
  const { kind, separator, zone, pairs, list } = field.dataset
  const inputs = inputsOf(field)
  const [input] = inputs
  if (input === undefined || kind === 'password' || kind === 'file') return
  const [first] = texts
  const items = separator === undefined ? texts : texts.flatMap((text) => text.split(separator))
  if (input instanceof HTMLSelectElement)
    input.selectedIndex = Math.max(
      0,
      [...input.options].findLastIndex((option) => option.value === first),
    )
  else if (kind === 'boxes') for (const box of inputs) box.checked = items.includes(box.value)
  else if (kind === 'checkbox')
    input.checked = first === undefined ? input.defaultChecked : !/^(?:false|f|no|n|off|0)$/i.test(first)
  else if (kind === 'lines') input.value = items.join('\n')
  else {
    const text = (pairs ?? list) === undefined ? (first ?? '') : texts.join(separator ?? ',')
    restoreInput(field)
    input.value = kind === 'datetime-local' ? toClockTime(text, zone) : text
    // A picker or a number input drops a spelling that only the server knows, such as 31.12.2024.
    if (input.value === '' && text !== '') Object.assign(input, { type: 'text', value: text })
  }
}

/**
 * Shows messages in an error box, in place of those it had.
 * @param {HTMLElement} box
 * @param {string[]} messages
 */
export function showMessages(box, messages) {
  box.replaceChildren(...messages.map((message) => setSentence(document.createElement('bdi'), message)))
}
