import { readFileSync, statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { causeOf } from '../../errors/catching.js'
import { utf8Text } from '../../platform/node.js'
import { decodeSavedText, splitMark } from '../../wire/charset.js'
import { errorAt } from '../config-error.js'

/** The most characters in one document. */
export const MAX_DOCUMENT_LENGTH: number = 2 ** 20

/** No encoding that is read takes more than three bytes for a UTF-16 unit. */
const MAX_FILE_SIZE = 3 * MAX_DOCUMENT_LENGTH + 3

/** A document starts with an ASCII character, so a zero byte beside it gives UTF-16 away. */
function unmarkedCharset([first, second]: Uint8Array): string | undefined {
  if (first === 0) return 'utf-16be'
  return second === 0 ? 'utf-16le' : undefined
}

/** What is wrong with bytes that {@link decodeText} cannot read. */
export const NOT_TEXT = 'this is not UTF-8 or UTF-16 text; save it as UTF-8'

/** The text in a file's bytes. A legacy code page gives nothing, since nothing says which one it is. */
export function decodeText(bytes: Uint8Array): string | undefined {
  return decodeSavedText(bytes, unmarkedCharset(bytes))
}

/** As {@link decodeText}, but it throws with the first line that cannot be read. */
export function decodeDocument(bytes: Uint8Array, file: string | undefined): string {
  const text = decodeText(bytes)
  if (text !== undefined) return text
  const isWide = (splitMark(bytes)[0] ?? unmarkedCharset(bytes))?.startsWith('utf-16')
  const lines = isWide ? [] : utf8Text(bytes).split(/\r\n?|\n/)
  const line = lines.findIndex((one) => one.includes('\ufffd') || one.includes('\0')) + 1 || 1
  throw errorAt('FST_PARAM_BAD_FILE', { file, line }, NOT_TEXT)
}

/** What messages call a file. */
export function fileName(path: string | URL): string {
  try {
    return typeof path === 'string' ? path : fileURLToPath(path)
  } catch {
    throw errorAt(
      'FST_PARAM_BAD_FILE',
      {},
      `only a local file: URL can be read, not this ${(path as URL).protocol} URL`,
    )
  }
}

/** A file's bytes, or nothing if there is no such file. `limit` is `maxSize` in words. */
export function readBytes(file: string, maxSize: number, limit: string): Uint8Array | undefined {
  const stats = statSync(file, { throwIfNoEntry: false })
  if (stats === undefined) return undefined
  // Docker makes a directory where the file that it was told to mount is missing.
  if (stats.isDirectory()) throw new Error('it is a directory and not a regular file')
  // Reading a pipe or a device might never end.
  if (!stats.isFile()) throw new Error('it is not a regular file')
  if (stats.size > maxSize) throw new Error(`it has more than ${limit}`)
  return readFileSync(file)
}

/** A file's text, or nothing if there is no such file. */
export function readSavedText(file: string): string | undefined {
  let bytes: Uint8Array | undefined
  try {
    bytes = readBytes(file, MAX_FILE_SIZE, `${MAX_DOCUMENT_LENGTH} characters`)
  } catch (error) {
    throw errorAt('FST_PARAM_BAD_FILE', { file }, `the file cannot be read: ${causeOf(error)}`)
  }
  return bytes && decodeDocument(bytes, file)
}
