import { every } from './elements.js'
import { setSentence } from './sentence.js'

/**
 * The inputs of a field. A select and a textarea have all that is used of an input.
 * @param {HTMLElement} field
 * @returns {[HTMLInputElement, ...HTMLInputElement[]]}
 */
export function inputsOf(field) {
  return /** @type {[HTMLInputElement]} */ (every(field, 'input, select, textarea'))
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
  return [kind === 'datetime-local' && zone === undefined ? value + offsetAt(value) : value]
}

/**
 * The values that a field sends: none if it is untouched.
 * @param {HTMLElement} field
 * @returns {(string | File)[]}
 */
export function valuesOf(field) {
  const { separator, kind } = field.dataset
  const items = itemsOf(field).map((item) => (typeof item === 'string' ? item.toWellFormed() : item))
  return separator === undefined || kind === 'file' || items.length === 0 ? items : [items.join(separator)]
}

/**
 * Enters an example's values for a field, or empties it. No example has a secret or a file, so those stay.
 * @param {HTMLElement} field
 * @param {{ name: string, value: string }[]} example
 */
export function enterExample(field, example) {
  const { key, kind, separator, zone, pairs } = field.dataset
  const texts = example.flatMap(({ name, value }) => {
    if (name === key) return value
    if (!name.startsWith(`${key}[`)) return []
    const subscript = name.slice(`${key}[`.length, -1)
    if (pairs !== undefined) return subscript + pairs + value
    return /^\d*$/.test(subscript) ? value : []
  })
  if (kind === 'password' || kind === 'file') return
  const [first] = texts
  const items = separator === undefined ? texts : texts.flatMap((text) => text.split(separator))
  const inputs = inputsOf(field)
  const [input] = inputs
  if (input instanceof HTMLSelectElement)
    input.selectedIndex = Math.max(
      0,
      [...input.options].findLastIndex((option) => option.value === first),
    )
  else if (kind === 'boxes') for (const box of inputs) box.checked = items.includes(box.value)
  else if (kind === 'checkbox')
    input.checked = first === undefined ? input.defaultChecked : !/^(?:false|f|no|n|off|0)$/i.test(first)
  else if (kind === 'lines') input.value = items.join('\n')
  else if (kind === 'datetime-local') input.value = toClockTime(first ?? '', zone)
  else input.value = texts.join(separator ?? ',')
}

/**
 * Shows messages in an error box, in place of those it had.
 * @param {HTMLElement} box
 * @param {string[]} messages
 */
export function showMessages(box, messages) {
  box.replaceChildren(...messages.map((message) => setSentence(document.createElement('bdi'), message)))
}
