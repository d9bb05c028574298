/**
 * The element that the page is known to have.
 * @template {Element} [E=HTMLElement]
 * @param {ParentNode} root
 * @param {string} selector
 * @param {new () => E} [type]
 * @returns {E}
 */
export function one(root, selector, type) {
  const element = root.querySelector(selector)
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`The help page has no ${selector}`)
  return /** @type {E} */ (element)
}

/**
 * Every element that matches.
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
export function every(root, selector) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)])
}
