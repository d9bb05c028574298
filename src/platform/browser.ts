/**
 * What stands in for `node.ts` in the build for browsers, from web standards alone. That file says what each export does.
 * @module
 */
import type * as node from './node.js'

const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
const strictDecoder = new TextDecoder('utf-8', { fatal: true })

/** RE2 would have to be loaded first, so a simple pattern stays on the browser's own engine for far longer. */
export const NATIVE_MATCH_LENGTH: number = 50_000

/** Whether the bytes are well-formed UTF-8. */
export const isUtf8: typeof node.isUtf8 = (bytes) => {
  try {
    strictDecoder.decode(bytes)
    return true
  } catch {
    return false
  }
}

/** The text of UTF-8 bytes. */
export const utf8Text: typeof node.utf8Text = (bytes, start, end) =>
  decoder.decode(bytes.subarray(start, end))

/** One character for each byte. A `TextDecoder` would read Windows-1252 instead. */
export const latin1Text: typeof node.latin1Text = (bytes, start, end) =>
  Array.from(bytes.subarray(start, end), (byte) => String.fromCharCode(byte)).join('')

/** The text in UTF-8. */
export const utf8Bytes: typeof node.utf8Bytes = (text) => encoder.encode(text)

/** How many bytes the text has in UTF-8. */
export const utf8Length: typeof node.utf8Length = (text) => encoder.encode(text).length

/** A function that writes as much of a text as fits into these bytes. */
export const utf8Writer: typeof node.utf8Writer = (bytes) => (text) => encoder.encodeInto(text, bytes).written

/** The bytes in base64 with padding, or in base64url without. */
export const toBase64: typeof node.toBase64 = (bytes, alphabet) => {
  const text = btoa(latin1Text(bytes))
  return alphabet === 'base64' ? text : text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

/** The bytes of text in either alphabet of base64. */
export const fromBase64: typeof node.fromBase64 = (text) => {
  const digits = text
    .replaceAll('-', '+')
    .replaceAll('_', '/')
    .replace(/[^a-z\d+/]/gi, '')
  // A last digit by itself holds no whole byte, and `atob` would throw.
  const whole = digits.length % 4 === 1 ? digits.slice(0, -1) : digits
  return Uint8Array.from(atob(whole), (char) => char.charCodeAt(0))
}

/** Waits until the event loop has served what else is ready. */
export const nextTurn: typeof node.nextTurn = () => new Promise((resolve) => setTimeout(resolve))

/** Clears a timer. */
export const cancelTimer: typeof node.cancelTimer = (timer) => clearTimeout(timer)

/** A browser sets no limit on listeners. */
export const allowManyListeners: typeof node.allowManyListeners = () => {}

/** Tells the app's developer of a mistake that does not stop the program. */
export const warn: typeof node.warn = (message, code) => console.warn(`[${code}] ${message}`)

/** Any value on one line. */
export const inspectValue: typeof node.inspectValue = (value) => {
  if (typeof value === 'string') return `'${value}'`
  try {
    return typeof value === 'object' ? JSON.stringify(value) : String(value)
  } catch {
    return Object.prototype.toString.call(value)
  }
}

function noFiles(): never {
  throw new Error('A browser has no local files, so localPath and saveTo work only on a server')
}

/** A browser has no files of its own, so each use throws. */
export const localFiles: typeof node.localFiles = {
  separator: '/',
  home: noFiles,
  absolute: noFiles,
  isDirectory: noFiles,
  isTaken: noFiles,
  demandAccess: noFiles,
  write: async () => noFiles(),
}

/** Calls `go` in a later task, by when all promise callbacks that are due have run. */
export const afterPromises: typeof node.afterPromises = (go) => void nextTurn().then(go)
