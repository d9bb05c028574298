/**
 * All that the core (`param`, `checkers`, `types`, `i18n` and what they import) takes from Node, so that
 * a build for a browser replaces this one file.
 *
 * In the core, import from here what would need a `node:` module, `Buffer` or `process`, and use a web
 * standard wherever one is as fast. An export takes and gives only web-standard types, and each but
 * {@link localFiles} has a plain counterpart in a browser.
 * @module
 */
import { Buffer, isUtf8 as isWellFormedUtf8 } from 'node:buffer'
import { setMaxListeners } from 'node:events'
import { accessSync, constants, lstatSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { resolve, sep } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { inspect } from 'node:util'

/** The longest text for a simple pattern on V8, which keeps a backtracking entry per repeated character. RE2 takes the rest. */
export const NATIVE_MATCH_LENGTH: number = 256

function asBuffer(bytes: Uint8Array): Buffer {
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

/** Whether the bytes are well-formed UTF-8. */
export function isUtf8(bytes: Uint8Array): boolean {
  return isWellFormedUtf8(bytes)
}

/** The text of UTF-8 bytes, with U+FFFD for those that {@link isUtf8} would refuse. A byte-order mark is kept. */
export function utf8Text(bytes: Uint8Array, start?: number, end?: number): string {
  return asBuffer(bytes).toString(undefined, start, end)
}

/** One character for each byte, which is the quickest way to the text of ASCII. */
export function latin1Text(bytes: Uint8Array, start?: number, end?: number): string {
  return asBuffer(bytes).toString('latin1', start, end)
}

/** The text in UTF-8, with U+FFFD for a lone surrogate. Its memory may be shared, so cut it only with `subarray`. */
export function utf8Bytes(text: string): Uint8Array {
  return Buffer.from(text)
}

/** How many bytes the text has in UTF-8. */
export function utf8Length(text: string): number {
  return Buffer.byteLength(text)
}

/** A function that writes as much of a text as fits into these bytes, as UTF-8, and gives the number written. */
export function utf8Writer(bytes: Uint8Array): (text: string) => number {
  const buffer = asBuffer(bytes)
  return (text) => buffer.write(text)
}

/** The bytes in base64 with padding, or in base64url without. */
export function toBase64(bytes: Uint8Array, alphabet: 'base64' | 'base64url'): string {
  return asBuffer(bytes).toString(alphabet)
}

/** The bytes of text in either alphabet of base64. Any other text gives bytes that mean nothing. */
export function fromBase64(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, 'base64'))
}

/** Waits until the event loop has served what else is ready. */
export function nextTurn(): Promise<void> {
  return setImmediate()
}

/** Calls `go` when all promise callbacks that are due have run, and all that they set off. */
export function afterPromises(go: () => void): void {
  Promise.resolve().then(() => process.nextTick(go))
}

/** Clears a timer. For one that is unreferenced, Node keeps its list of such timers and need not make it again for the next. */
export function cancelTimer(timer: ReturnType<typeof setTimeout>): void {
  // The timers of a test environment such as jsdom are numbers.
  timer.unref?.()
  clearTimeout(timer)
}

/** Lets any number of listeners wait on a signal without a warning about a leak. */
export function allowManyListeners(signal: AbortSignal): void {
  setMaxListeners(0, signal)
}

/** Tells the app's developer of a mistake that does not stop the program. */
export function warn(message: string, code: string): void {
  process.emitWarning(message, { code })
}

/** Any value on one line, for an error that the app's developer reads. */
export function inspectValue(value: unknown): string {
  return inspect(value, { breakLength: Infinity })
}

/** The machine's own files, which only `localPath` and `saveTo` need. */
export const localFiles = {
  separator: sep as string,
  home: (): string => homedir(),
  absolute: (path: string | URL): string => (typeof path === 'string' ? resolve(path) : fileURLToPath(path)),
  /** Follows links, and throws an error with the system's `code` if nothing can be found. */
  isDirectory: (path: string): boolean => statSync(path).isDirectory(),
  /** Whether anything is at the path, even a link that leads nowhere. It throws if that cannot be known. */
  isTaken: (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined,
  /** Throws an error with the system's `code` unless this process may do that with a file, or within a directory. */
  demandAccess(path: string, access: 'read' | 'write'): void {
    const entry = statSync(path).isDirectory() ? constants.X_OK : 0
    accessSync(path, entry | (access === 'read' ? constants.R_OK : constants.W_OK))
  },
  /** Writes a file that only its owner may read. */
  async write(path: string, content: Blob): Promise<void> {
    const { writeFile } = await import('node:fs/promises')
    await writeFile(path, content.stream(), { mode: 0o600 })
  },
}
