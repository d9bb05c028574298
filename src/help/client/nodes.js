import { every, one } from './elements.js'

// The form is a tree of nodes, as src/help/html/node.ts writes it.

/**
 * The node's own inputs and errors, without those of the nodes inside it.
 * @param {HTMLElement} node
 */
export function fieldOf(node) {
  return one(node, ':scope > .row > .field')
}

/**
 * The nodes directly inside a form, an object, a list, a record or a branch. A pattern is none of them.
 * @param {HTMLElement} parent
 */
export function nodesIn(parent) {
  return every(parent, ':scope > .node, :scope > .members > .node:not(.pattern)')
}

/**
 * The key of a member in bracket form, as the server's errors have it.
 * @param {string | undefined} parent
 * @param {string} key
 */
export function nestedKey(parent, key) {
  if (parent === undefined) return key
  const open = key.endsWith(']') ? key.indexOf('[') : -1
  return open > 0 ? `${parent}[${key.slice(0, open)}]${key.slice(open)}` : `${parent}[${key}]`
}
