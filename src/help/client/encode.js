import { nestedKey } from './nodes.js'

/** @typedef {import('./tree.js').Value} Value */

const LITERAL = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/

/** The names of entries that brackets, a multipart header or curl's options would not carry unchanged. */
const AWKWARD_NAME = /^$|[[\]="]/

/**
 * A value as JSON. It is written as text throughout, so that a large number stays exact.
 * @param {Value} value
 * @returns {string}
 */
export function jsonText(value) {
  if (value === null || value instanceof File) return 'null'
  if ('items' in value) return `[${value.items.map(jsonText)}]`
  if ('entries' in value)
    return `{${value.entries.map(([key, item]) => `${JSON.stringify(key)}:${jsonText(item)}`)}}`
  const { text, json } = value
  return json === 'raw' || (json === 'literal' && LITERAL.test(text)) ? text : JSON.stringify(text)
}

/**
 * A value as the pairs of a query or form, in bracket form. What brackets cannot say goes as JSON text.
 * @param {string} key
 * @param {Value} value
 * @returns {[string, string | File][]}
 */
export function pairsOf(key, value) {
  if (value === null || value instanceof File) return [[key, value ?? '']]
  if ('text' in value) return [[key, value.text]]
  if ('items' in value) {
    const { items, isPlain, repeats, separator } = value
    if (items.length === 0) return [isPlain ? [`${key}[]`, ''] : [key, '[]']]
    const pairs = items.flatMap((item, at) => pairsOf(repeats ? key : `${key}[${at}]`, item))
    const isJoined = separator !== undefined && !(items[0] instanceof File)
    return isJoined ? [[key, pairs.map(([, text]) => text).join(separator)]] : pairs
  }
  const { entries, isRecord } = value
  const pairs = entries.flatMap(([name, item]) =>
    pairsOf(isRecord ? `${key}[${name}]` : nestedKey(key, name), item),
  )
  if (pairs.some(([, item]) => item instanceof File)) return pairs
  // The server takes an object whose values are all blank for one that was not sent.
  const isBlank = pairs.every(([, text]) => String(text).trim() === '')
  const isAwkward = isRecord && entries.some(([name]) => AWKWARD_NAME.test(name))
  return isBlank || isAwkward ? [[key, jsonText(value)]] : pairs
}

/**
 * A value as texts under one key, for a path segment, a header or a cookie.
 * @param {string} key
 * @param {Value} value
 * @returns {[string, string][]}
 */
export function flatten(key, value) {
  const isNested = value !== null && ('entries' in value || ('items' in value && !value.repeats))
  return isNested ? [[key, jsonText(value)]] : pairsOf(key, value).map(([, text]) => [key, String(text)])
}
