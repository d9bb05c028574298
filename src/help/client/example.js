import { every } from './elements.js'
import { enterTexts, extraInput } from './fields.js'
import { fieldOf, nestedKey, nodesIn } from './nodes.js'
import { addRow, fold, unfold } from './rows.js'

/** @typedef {{ name: string, value: string }[]} Example Its names are in bracket form. */

/**
 * The values of an example that are inside a parameter, each with its first step: an index or an entry's name.
 * @param {Example} example
 * @param {string} parent
 */
function stepsIn(example, parent) {
  return example.flatMap(({ name, value }) => {
    if (!name.startsWith(`${parent}[`)) return []
    const [, step = '', rest] = /^\[(.*?)\](\[.*)?$/s.exec(name.slice(parent.length)) ?? []
    return { step, value, isLast: rest === undefined }
  })
}

/**
 * @param {HTMLElement} parent A form, an object or a branch.
 * @param {string | undefined} name
 * @param {Example} example
 */
function enterMembers(parent, name, example) {
  for (const node of nodesIn(parent)) {
    enterNode(node, nestedKey(name, fieldOf(node).dataset.key ?? ''), example)
    for (const branch of every(node, ':scope > .branch')) enterMembers(branch, name, example)
  }
}

/**
 * @param {HTMLElement} node
 * @param {string} name
 * @param {Example} example
 */
function enterNode(node, name, example) {
  const field = fieldOf(node)
  const { holds } = node.dataset
  const { pairs, list } = field.dataset
  const whole = example.filter((one) => one.name === name).map(({ value }) => value)
  const steps = stepsIn(example, name)
  const isEmptyList = steps.length === 1 && steps[0]?.step === '' && steps[0].value === ''
  const isEmpty = isEmptyList || (holds !== undefined && (whole[0] === '{}' || whole[0] === '[]'))
  const inner = isEmptyList ? [] : steps
  const items = inner.flatMap(({ step, value, isLast }) => {
    if (pairs !== undefined && list === undefined) return step + pairs + value
    return holds === undefined && isLast && /^\d*$/.test(step) ? value : []
  })
  enterTexts(field, isEmpty ? [] : [...whole, ...items])
  Object.assign(extraInput(field, 'sendNull') ?? {}, { checked: whole[0] === '' })
  Object.assign(extraInput(field, 'sendEmpty') ?? {}, { checked: isEmpty })
  if (inner.length > 0) unfold(node)
  else fold(node)
  if (holds === 'members') enterMembers(node, name, example)
  else if (holds !== undefined) {
    for (const row of nodesIn(node)) row.remove()
    for (const step of new Set(inner.map((one) => one.step))) {
      const row = addRow(node)
      Object.assign(extraInput(fieldOf(row), 'entry-name') ?? {}, { value: step })
      enterNode(row, `${name}[${step}]`, example)
    }
  }
}

/**
 * Fills a form with an example, in place of what it held.
 * @param {HTMLElement} form
 * @param {Example} example
 */
export function enterExample(form, example) {
  enterMembers(form, undefined, example)
}
