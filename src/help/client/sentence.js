const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}]/u

/** Latin words, numbers and marks, with the spaces between them. */
const LATIN_RUN = /([!-~–]+(?: +[!-~–]+)*)/

/**
 * Splits a run into what belongs to the sentence before it, the value, and what belongs to the sentence after it.
 * @param {string} run
 */
function peel(run) {
  // A bracket without its partner in the run pairs with one elsewhere in the sentence.
  const isBalanced = run.split('(').length === run.split(')').length
  const marks = isBalanced ? /^([:;.] |)(.*?)([:;.]?)$/ : /^([():;. ]*)(.*?)([():;. ]*)$/
  return marks.exec(run)?.slice(1) ?? []
}

/**
 * Sets an element's text. Inside a right-to-left sentence a value is kept left to right; a browser
 * would otherwise show 2024-03-31 as 31-03-2024, and shuffle a pattern.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setSentence(element, text) {
  const parts = RIGHT_TO_LEFT.test(text) ? text.split(LATIN_RUN) : [text]
  const nodes = parts.flatMap((part, at) => {
    if (at % 2 === 0) return part
    const [before = '', textContent, after = ''] = peel(part)
    return [before, Object.assign(document.createElement('span'), { dir: 'ltr', textContent }), after]
  })
  element.replaceChildren(...nodes)
  return element
}
