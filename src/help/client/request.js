import { every } from './elements.js'
import { valuesOf } from './fields.js'

/**
 * A request, as both `fetch` and the curl line take it.
 * @typedef {object} Plan
 * @property {string} method
 * @property {string} url
 * @property {[string, string][]} headers
 * @property {[string, string][]} cookies Their values are percent-encoded.
 * @property {[string, string | File][]} fields
 * @property {string | undefined} json
 */

/** @typedef {string | { key: string, optional: boolean }} PathPart */

/** Where the app's URLs start: the origin, and whatever path a proxy has put before the help route's own. */
function appRoot() {
  const segments = location.pathname.split('/').filter(Boolean)
  const added = segments.slice(0, segments.length - Number(document.body.dataset.depth))
  return [location.origin, ...added].join('/')
}

/**
 * @param {PathPart[]} parts
 * @param {Map<string, string>} segments
 */
function fillSegments(parts, segments) {
  let path = ''
  for (const part of parts) {
    if (typeof part === 'string') path += part
    else {
      const text = encodeURIComponent(segments.get(part.key) ?? '')
      if (part.key === '*') path += text.replaceAll('%2F', '/')
      else if (text === '' && part.optional) path = path.replace(/(?<=.)\/$/, '')
      else path += text || `:${part.key}`
    }
  }
  return path
}

/**
 * Percent-encodes pairs, leaving the commas and colons that make a URL easier to read.
 * @param {[string, string | File][]} pairs
 */
export function encodePairs(pairs) {
  return pairs
    .map((pair) => pair.map((text) => encodeURIComponent(String(text))).join('='))
    .join('&')
    .replace(/%2C|%3A/g, decodeURIComponent)
}

/**
 * Adds form fields to a JSON object by its text, so that nothing typed is changed by parsing.
 * @param {string} json
 * @param {[string, string | File][]} fields
 */
function withMembers(json, fields) {
  const members = [...new Set(fields.map(([key]) => key))].map((key) => {
    const values = fields.filter(([other]) => other === key).map(([, value]) => value)
    return `${JSON.stringify(key)}:${JSON.stringify(values.length === 1 ? values[0] : values)}`
  })
  if (members.length === 0) return json
  return json.replace(/^\{(\s*\})?/, (_, end) => `{${members.join(',')}${end ?? ','}`)
}

/**
 * @param {HTMLElement} form
 * @param {string} name
 */
function editorText(form, name) {
  const editor = form.querySelector(`textarea.${name}`)
  return editor instanceof HTMLTextAreaElement ? editor.value.trim() : ''
}

/**
 * The request that a form stands for.
 * @param {HTMLElement} form
 * @param {boolean} concealed Whether secrets are replaced, for showing it on the screen.
 * @returns {Plan}
 */
export function planOf(form, concealed) {
  const entries = every(form, '.field').flatMap((field) => {
    const { key = '', segment = key, source, kind } = field.dataset
    const isMasked = concealed && kind === 'password'
    return valuesOf(field).map((value) => ({ key: segment, source, value: isMasked ? '***' : value }))
  })
  /** @type {(source: string) => [string, string | File][]} */
  const from = (source) =>
    entries.filter((one) => one.source === source).map(({ key, value }) => [key, value])
  /** @type {(source: string) => [string, string][]} */
  const textsFrom = (source) => from(source).map(([key, value]) => [key, String(value)])

  /** @type {[string, string][]} */
  const otherHeaders = Array.from(
    editorText(form, 'otherHeaders').matchAll(/^ *([^\s:]+) *:(.*)$/gm),
    ([, name = '', value = '']) => [name, value.trim()],
  )
  const path = fillSegments(JSON.parse(form.dataset.path ?? '[]'), new Map(textsFrom('path')))
  const query = encodePairs(from('query'))
  const fields = from('form')
  const body = editorText(form, 'body')
  const isJson = body !== '' && !fields.some(([, value]) => value instanceof File)
  return {
    method: form.dataset.method ?? 'GET',
    url: appRoot() + path + (query && `?${query}`),
    headers: [...textsFrom('header'), ...otherHeaders],
    cookies: textsFrom('cookie').map(([key, value]) => [key, encodeURIComponent(value)]),
    fields: isJson ? [] : fields,
    json: isJson ? withMembers(body, fields) : undefined,
  }
}

/**
 * Whether a browser would resolve a `.` or `..` in a URL's path, and so ask for another route.
 * @param {string} url
 */
export function hasDotSegment(url) {
  return /^[^?]*\/\.\.?(?:[/?]|$)/.test(url)
}

/**
 * The headers of a plan, with its content type and the language unless it sets those itself.
 * @param {Plan} plan
 * @param {string | undefined} language
 * @returns {[string, string][]}
 */
export function headersOf({ headers, json }, language) {
  const implied = { 'Content-Type': json && 'application/json', 'Accept-Language': language }
  const all = [...headers]
  for (const [name, value] of Object.entries(implied)) {
    if (value && !headers.some(([own]) => own.toLowerCase() === name.toLowerCase())) all.push([name, value])
  }
  return all
}
