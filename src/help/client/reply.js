import { every, one } from './elements.js'
import { inputsOf, showMessages } from './fields.js'

/** A longer reply is offered as a download. */
const MAX_SHOWN_BYTES = 1_000_000

/** @typedef {{ param?: unknown, in?: unknown, message: string, short?: unknown }} Issue */

/**
 * Indents JSON by its tokens, since parsing it would round large integers.
 * @param {string} json
 */
function indentJson(json) {
  let depth = 0
  const newLine = () => `\n${'  '.repeat(depth)}`
  return json.replace(/"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g, (token) => {
    if (token === '{' || token === '[') depth++
    else if (token === '}' || token === ']') {
      depth--
      return newLine() + token
    } else if (token !== ',') return token === ':' ? ': ' : token.trim()
    return token + newLine()
  })
}

/**
 * @param {string} text
 * @returns {{ errors?: unknown } | null | undefined} Nothing if it is not JSON.
 */
function parseJson(text) {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/**
 * @param {Blob} body
 * @returns {Promise<string | undefined>} Nothing if it is too long to show, or is not UTF-8.
 */
async function textOf(body) {
  if (body.size > MAX_SHOWN_BYTES) return undefined
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(await body.arrayBuffer())
  } catch {
    return undefined
  }
}

/**
 * Shows a field's errors beside it, or with none marks it as in order.
 * @param {HTMLElement} field
 * @param {Issue[]} issues
 */
export function markField(field, issues) {
  showMessages(
    one(field, '.error'),
    // An error of something inside the field keeps the sentence that says what that is.
    issues.map(({ param, message, short }) =>
      typeof short === 'string' && param === field.dataset.name ? short : message,
    ),
  )
  for (const input of inputsOf(field)) input.ariaInvalid = issues.length > 0 ? 'true' : null
}

/**
 * Takes the last reply and its errors off a form.
 * @param {HTMLElement} form
 */
export function clearReply(form) {
  for (const field of every(form, '.field')) markField(field, [])
  showMessages(one(form, '.general'), [])
  one(form, '.reply').hidden = true
  URL.revokeObjectURL(one(form, '.download', HTMLAnchorElement).href)
}

/**
 * The field that an error is about, or else the nearest one around that. Its source tells apart two on one key.
 * @param {HTMLElement[]} fields
 * @param {Issue} issue
 */
function fieldFor(fields, issue) {
  const param = String(issue.param)
  const around = fields.filter(({ dataset: { name } }) => param === name || param.startsWith(`${name}[`))
  /** @param {HTMLElement} field */
  const rank = ({ dataset: { name = '', sources = '' } }) =>
    name.length * 2 + Number(sources.split(' ').includes(String(issue.in)))
  return around.sort((a, b) => rank(b) - rank(a))[0]
}

/**
 * @param {HTMLElement} form
 * @param {Issue[]} issues
 */
function showIssues(form, issues) {
  const fields = every(form, '.field[data-name]')
  const places = issues.map((issue) => fieldFor(fields, issue))
  for (const field of fields)
    markField(
      field,
      issues.filter((_, at) => places[at] === field),
    )
  showMessages(
    one(form, '.general'),
    issues.filter((_, at) => places[at] === undefined).map(({ message }) => message),
  )
  for (const branch of every(form, '.branch:has(.error:not(:empty))')) branch.toggleAttribute('open', true)
}

/**
 * Shows a reply under its form, and each of a refusal's errors beside its field.
 * @param {HTMLElement} form
 * @param {Response} response
 * @param {Blob} body
 */
export async function showReply(form, response, body) {
  const text = await textOf(body)
  const json = parseJson(text ?? '')
  clearReply(form)
  const reply = one(form, '.reply')
  reply.hidden = false
  reply.dataset.outcome = response.ok ? 'good' : 'bad'
  one(reply, '.status').textContent = `${response.status} ${response.statusText}`.trim()
  one(reply, '.reply-headers').textContent = Array.from(response.headers, (pair) => pair.join(': ')).join(
    '\n',
  )
  Object.assign(one(reply, '.reply-body'), {
    hidden: !text,
    textContent: json === undefined ? text : indentJson(text ?? ''),
  })
  const download = one(reply, '.download', HTMLAnchorElement)
  download.hidden = text !== undefined
  // As plain bytes, a reply that is opened rather than saved cannot run as a page of this origin.
  if (text === undefined)
    download.href = URL.createObjectURL(new Blob([body], { type: 'application/octet-stream' }))
  if (!response.ok && Array.isArray(json?.errors))
    showIssues(
      form,
      json.errors.filter((issue) => typeof issue?.message === 'string'),
    )
  const [invalid] = every(form, '[aria-invalid], .field .error:not(:empty)').filter((one) =>
    one.checkVisibility(),
  )
  if (invalid === undefined) reply.scrollIntoView({ block: 'nearest' })
  else invalid.focus()
}
