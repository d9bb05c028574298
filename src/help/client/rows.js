import { every, one } from './elements.js'
import { inputsOf } from './fields.js'
import { fieldOf } from './nodes.js'

const ID_ATTRIBUTES = ['id', 'for', 'href', 'aria-labelledby', 'aria-describedby']

let copies = 0

/**
 * For each form, the fields that a tree repeats, as they were before anything was entered.
 * @type {WeakMap<Element, Map<string | undefined, HTMLElement>>}
 */
const anchors = new WeakMap()

/**
 * A copy in which the ids that start with `from` start with `to`.
 * @param {HTMLElement} original
 * @param {string} from
 * @param {string} to
 */
function copyOf(original, from, to) {
  const copy = /** @type {HTMLElement} */ (original.cloneNode(true))
  for (const element of [copy, ...every(copy, '*')]) {
    for (const name of ID_ATTRIBUTES) {
      const value = element.getAttribute(name)
      if (value?.includes(from)) element.setAttribute(name, value.replaceAll(from, to))
    }
  }
  return copy
}

/**
 * Keeps the fields that a tree repeats. It must run before any row is added.
 * @param {HTMLElement} form
 */
export function keepAnchors(form) {
  const nodes = every(form, '[data-anchor]')
  anchors.set(form, new Map(nodes.map((node) => [node.dataset.anchor, copyOf(node, node.id, node.id)])))
}

/**
 * Gives an object of a tree its fields, if it has none yet.
 * @param {HTMLElement} node
 */
export function unfold(node) {
  const anchor = anchors.get(node.closest('form') ?? node)?.get(node.dataset.repeats)
  if (anchor === undefined || node.matches('.unfolded')) return
  node.classList.add('unfolded')
  const { children } = copyOf(one(anchor, ':scope > .members'), anchor.id, `${node.id}-in`)
  one(node, ':scope > .members').append(...children)
}

/**
 * Takes the fields off an object of a tree again.
 * @param {HTMLElement} node
 */
export function fold(node) {
  if (!node.matches('.unfolded')) return
  node.classList.remove('unfolded')
  for (const child of every(node, ':scope > .members > :not(.unfold)')) child.remove()
}

/**
 * Adds a row to a list, or an entry to a record, as a copy of its pattern.
 * @param {HTMLElement} node
 */
export function addRow(node) {
  const pattern = one(node, ':scope > .members > .pattern')
  const row = copyOf(pattern, pattern.id, `${pattern.id}${++copies}`)
  row.classList.remove('pattern')
  one(node, ':scope > .members > .add').before(row)
  unfold(row)
  return row
}

/**
 * Takes all rows and entries off a form, and gives each required list or record its first.
 * @param {HTMLElement} form
 */
export function resetRows(form) {
  for (const row of every(form, '.item:not(.pattern)')) row.remove()
  for (const node of every(form, '.unfolded')) fold(node)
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
    if (button.matches('.unfold')) unfold(node)
    const added = button.matches('.unfold') ? one(node, ':scope > .members') : addRow(node)
    const inputs = every(added, 'input, select, textarea')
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
    const branches = every(node, ':scope > .branch')
    // The branch without a tag of its own is for any that names no other.
    const chosen = branches.some((branch) => branch.dataset.tag === tag) ? tag : ''
    for (const branch of branches) {
      const isChosen = branch.classList.toggle('chosen', tag !== '' && branch.dataset.tag === chosen)
      branch.toggleAttribute('open', isChosen || tag === '')
    }
  }
}
