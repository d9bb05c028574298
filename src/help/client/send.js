import { encodePairs, headersOf } from './request.js'

/**
 * Whether a page may set this header. Chromium takes User-Agent, but then sends its own.
 * @param {string} name
 */
export function isSettable(name) {
  try {
    return !/^user-agent$/i.test(name) && new Request('/', { headers: [[name, 'x']] }).headers.has(name)
  } catch {
    return false
  }
}

/** @param {import('./request.js').Plan} plan */
function bodyOf({ fields, isMultipart, body }) {
  if (fields.length === 0) return body?.content
  if (!isMultipart) return new URLSearchParams(encodePairs(fields))
  const data = new FormData()
  for (const [key, value] of fields) data.append(key, value)
  return data
}

/**
 * Sets cookies for one URL's path alone, which leaves the reader's own for the site as they are.
 * @param {import('./request.js').Plan} plan
 * @returns {() => void} Takes them away again.
 */
function lendCookies({ cookies, url }) {
  /** @type {(pair: string, lifetime: string) => void} */
  const store = (pair, lifetime) => {
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on pages served over plain HTTP
    document.cookie = `${pair}; path=${new URL(url).pathname}; samesite=lax${lifetime}`
  }
  /** @type {(key: string) => string | undefined} */
  const visible = (key) => document.cookie.split('; ').find((pair) => pair.startsWith(`${key}=`))
  const before = cookies.map(([key]) => visible(key))
  for (const pair of cookies) store(pair.join('='), '; max-age=60')
  return () => {
    for (const [at, [key]] of cookies.entries()) {
      store(`${key}=`, '; max-age=0')
      // The reader's own cookie had the very same path, as it does for a route at the root.
      if (before[at] !== undefined && visible(key) === undefined) store(before[at], '')
    }
  }
}

/**
 * Sends the request, asking for the page's language and for the errors' short forms.
 * @param {import('./request.js').Plan} plan
 * @param {AbortSignal} signal
 */
export async function sendPlan(plan, signal) {
  const headers = new Headers()
  for (const [name, value] of headersOf(plan, document.documentElement.lang)) {
    // `fetch` sends one byte for each character, so UTF-8 has to be spelled out.
    headers.append(
      name,
      Array.from(new TextEncoder().encode(value), (byte) => String.fromCharCode(byte)).join(''),
    )
  }
  headers.set('Param-Messages', 'short')
  const takeBack = lendCookies(plan)
  try {
    return await fetch(plan.url, {
      method: plan.method,
      headers,
      body: bodyOf(plan),
      cache: 'no-store',
      signal,
    })
  } finally {
    takeBack()
  }
}
