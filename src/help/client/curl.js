import { hasDotSegment, headersOf } from './request.js'

/**
 * Quotes one argument for a POSIX shell.
 * @param {string} text
 */
function quote(text) {
  return /^[\w%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}

/**
 * Where curl finds a file. To curl, a lone dash is its standard input.
 * @param {File} file
 */
function pathOf({ name }) {
  return name === '-' ? './-' : name
}

/** @param {string | File} content */
function bodyOption(content) {
  return typeof content === 'string'
    ? `--data-raw ${quote(content)}`
    : `--data-binary ${quote(`@${pathOf(content)}`)}`
}

/**
 * One part of a multipart body. Text goes by --form-string, since -F reads a file for a value
 * that starts with `@` or `<`.
 * @param {[string, string | File]} field
 */
function partOption([key, value]) {
  if (typeof value === 'string') return `--form-string ${quote(`${key}=${value}`)}`
  const name = pathOf(value).replace(/["\\]/g, '\\$&')
  const file = `${key}=@"${name}"${value.type && `;type=${value.type}`}`
  return `-F ${quote(file)}`
}

/**
 * One urlencoded field. curl encodes the value, but takes the name as it is.
 * @param {[string, string | File]} field
 */
function fieldOption([key, value]) {
  return `--data-urlencode ${quote(`${encodeURIComponent(key)}=${value}`)}`
}

/**
 * A shell command that sends the request.
 * @param {import('./request.js').Plan} plan
 * @param {string | undefined} language
 */
export function curlLine(plan, language) {
  const { method, url, cookies, fields, isMultipart, body } = plan
  const start = [
    'curl',
    method === 'HEAD' ? '--head' : method !== 'GET' && `-X ${quote(method)}`,
    /[[\]{}]/.test(url) && '--globoff',
    hasDotSegment(url) && '--path-as-is',
    quote(url),
  ]
  const headers = headersOf(plan, language)
  if (cookies.length > 0) headers.push(['Cookie', cookies.map((pair) => pair.join('=')).join('; ')])
  return [
    start.filter(Boolean).join(' '),
    ...headers.map((header) => `-H ${quote(header.join(': '))}`),
    ...fields.map(isMultipart ? partOption : fieldOption),
    ...(body === undefined ? [] : [bodyOption(body.content)]),
  ].join(' \\\n  ')
}
