import { every, one } from './elements.js'
import { inputsOf } from './fields.js'
import { fieldOf } from './nodes.js'

const ID_ATTRIBUTES = ['id', 'for', 'href', 'aria-labelledby', 'aria-describedby']

let copies = 0

/**
 * Adds a row to a list, or an entry to a record, as a copy of its pattern.
 * @param {HTMLElement} node
 */
export function addRow(node) {
  const pattern = one(node, ':scope > .members > .pattern')
  const row = /** @type {HTMLElement} */ (pattern.cloneNode(true))
  row.classList.remove('pattern')
  const id = `${pattern.id}${++copies}`
  for (const element of [row, ...every(row, '*')]) {
    for (const name of ID_ATTRIBUTES) {
      const value = element.getAttribute(name)
      if (value?.includes(pattern.id)) element.setAttribute(name, value.replaceAll(pattern.id, id))
    }
  }
  one(node, ':scope > .members > .add').before(row)
  return row
}

/**
 * Takes all rows and entries off a form, and gives each required list or record its first.
 * @param {HTMLElement} form
 */
export function resetRows(form) {
  for (const row of every(form, '.item:not(.pattern)')) row.remove()
  for (const button of every(form, '[data-starts-filled]')) editRows(button, false)
}

/**
 * Does what an Add or Remove button stands for, and says whether it was one.
 * @param {HTMLElement} button
 */
export function editRows(button, movesFocus = true) {
  const node = button.closest('.node')
  if (!(node instanceof HTMLElement) || !button.matches('.add, .remove')) return false
  if (button.matches('.add')) {
    const inputs = every(addRow(node), 'input, select, textarea')
    if (movesFocus) inputs.find((input) => input.checkVisibility())?.focus()
  } else {
    one(node.parentElement ?? node, ':scope > .add').focus()
    node.remove()
  }
  return true
}

/**
 * Gives each variant the inputs of the branch that its tag chooses. The others fold up, and can still be read.
 * @param {HTMLElement} form
 */
export function showBranches(form) {
  for (const node of every(form, '.node:has(> .branch)')) {
    const field = fieldOf(node)
    const tag = inputsOf(field)[0]?.value || (field.dataset.default ?? '')
    if (tag === node.dataset.shown) continue
    node.dataset.shown = tag
    for (const branch of every(node, ':scope > .branch')) {
      const isChosen = branch.classList.toggle('chosen', branch.dataset.tag === tag)
      branch.toggleAttribute('open', isChosen || tag === '')
    }
  }
}
