import { flatten, jsonText, pairsOf } from './encode.js'
import { readForm } from './tree.js'

/**
 * A request, as both `fetch` and the curl line take it.
 * @typedef {object} Plan
 * @property {string} method
 * @property {string} url
 * @property {[string, string][]} headers
 * @property {[string, string][]} cookies Their values are percent-encoded.
 * @property {[string, string | File][]} fields
 * @property {boolean} isMultipart Whether the fields go as a multipart body.
 * @property {{ content: string | File, mediaType: string } | undefined} body The body, if it is not made of `fields`.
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
 * @param {import('./tree.js').Entry[]} entries
 */
function withMembers(json, entries) {
  if (entries.length === 0) return json
  return json.replace(/^\{(\s*\})?/, (_, end) => jsonText({ entries }).slice(0, -1) + (end ?? ','))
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
 * @param {HTMLElement} form
 * @param {import('./tree.js').Entry[]} entries The form's fields.
 * @param {import('./tree.js').Value | undefined} whole The value of a parameter that is the whole body.
 * @returns {Pick<Plan, 'fields' | 'isMultipart' | 'body'>}
 */
function bodyOf(form, entries, whole) {
  const options = [...form.querySelectorAll('option[data-as]')].filter(
    (one) => one instanceof HTMLOptionElement,
  )
  const chosen = options.find(({ selected }) => selected)
  const { as = 'urlencoded' } = chosen?.dataset ?? {}
  /** @type {(content: string | File, mediaType: string) => ReturnType<typeof bodyOf>} */
  const single = (content, mediaType) => ({ fields: [], isMultipart: false, body: { content, mediaType } })
  if (whole instanceof File) return single(whole, chosen?.text || whole.type || 'application/octet-stream')
  if (as === 'raw' && whole && 'text' in whole) return single(whole.text, chosen?.text ?? '')

  const members = whole && 'entries' in whole ? whole.entries : entries
  const fields = members.flatMap(([key, value]) => pairsOf(key, value))
  if (fields.some(([, value]) => value instanceof File)) return { fields, isMultipart: true, body: undefined }
  const typed = editorText(form, 'body')
  const jsonOption = as === 'json' ? chosen : options.find(({ dataset }) => dataset.as === 'json')
  const jsonType = jsonOption?.text ?? 'application/json'
  if (typed !== '') return single(withMembers(typed, entries), jsonType)
  // A form cannot say null, a plain value or an empty object as its whole self.
  if (whole !== undefined && (as === 'json' || fields.length === 0)) return single(jsonText(whole), jsonType)
  if (as === 'json' && entries.length > 0) return single(jsonText({ entries }), jsonType)
  return { fields, isMultipart: as === 'multipart', body: undefined }
}

/**
 * The request that a form stands for.
 * @param {HTMLElement} form
 * @param {boolean} concealed Whether secrets are replaced, for showing it on the screen.
 * @returns {Plan}
 */
export function planOf(form, concealed) {
  const all = readForm(form, concealed)
  /** @type {(source: string) => import('./tree.js').Entry[]} */
  const from = (source) => all.filter((one) => one.source === source).map(({ key, value }) => [key, value])
  /** @type {(source: string) => [string, string][]} */
  const textsFrom = (source) => from(source).flatMap(([key, value]) => flatten(key, value))

  /** @type {[string, string][]} */
  const otherHeaders = Array.from(
    editorText(form, 'otherHeaders').matchAll(/^ *([^\s:]+) *:(.*)$/gm),
    ([, name = '', value = '']) => [name, value.trim()],
  )
  const path = fillSegments(JSON.parse(form.dataset.path ?? '[]'), new Map(textsFrom('path')))
  const query = encodePairs(from('query').flatMap(([key, value]) => pairsOf(key, value)))
  return {
    method: form.dataset.method ?? 'GET',
    url: appRoot() + path + (query && `?${query}`),
    headers: [...textsFrom('header'), ...otherHeaders],
    cookies: textsFrom('cookie').map(([key, value]) => [key, encodeURIComponent(value)]),
    ...bodyOf(form, from('form'), from('body')[0]?.[1]),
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
export function headersOf({ headers, body }, language) {
  const implied = { 'Content-Type': body?.mediaType, 'Accept-Language': language }
  const all = [...headers]
  for (const [name, value] of Object.entries(implied)) {
    if (value && !headers.some(([own]) => own.toLowerCase() === name.toLowerCase())) all.push([name, value])
  }
  return all
}
