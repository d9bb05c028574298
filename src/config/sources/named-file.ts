import { homedir } from 'node:os'
import { basename, resolve } from 'node:path'
import { causeOf } from '../../errors/catching.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { asDiskFile } from '../../types/upload/disk-file.js'
import { isStoredOnDisk } from '../../types/upload/file.js'
import { Upload } from '../../wire/entry.js'
import { quote } from '../config-error.js'
import { decodeText, NOT_TEXT, readBytes } from '../document/saved-text.js'
import { readSent } from '../read-sent.js'
import { Unusable } from './source.js'

/** A secret may have been put where its path belongs, so the path of a secret is never shown. */
function refuse({ secret }: Declaration, path: string, cause: string): never {
  throw new Unusable(`${secret ? 'the file that it names' : quote(path)} cannot be read: ${cause}`)
}

function open(declaration: Declaration, written: string, folder: string): [path: string, bytes: Uint8Array] {
  // No shell has expanded a "~" that stands in a file or after "=".
  const path = resolve(
    folder,
    written.replace(/^~(?=[/\\]|$)/, () => homedir()),
  )
  let bytes: Uint8Array | undefined
  try {
    bytes = readBytes(path, DEFAULT_LIMITS.fileSize, `${DEFAULT_LIMITS.fileSize} bytes`)
  } catch (error) {
    // The system's own message holds the path.
    const { code } = error as NodeJS.ErrnoException
    refuse(declaration, path, code === undefined ? causeOf(error) : `the system answered ${code}`)
  }
  return [path, bytes ?? refuse(declaration, path, 'there is no such file')]
}

/** The text that `NAME_FILE` points at, without the line break and blank lines that editors put at its end. */
export function readVariableFile(declaration: Declaration, written: string): string {
  const [path, bytes] = open(declaration, written.trim(), '')
  const lines = (decodeText(bytes) ?? refuse(declaration, path, NOT_TEXT)).split(/\r\n?|\n/)
  const text = lines.slice(0, lines.findLastIndex((line) => line.trim() !== '') + 1).join('\n')
  // A secret that was mounted empty must not leave the default, or an empty password, in force.
  return text === '' ? refuse(declaration, path, 'it is empty') : text
}

/** Whether the value of a setting is a path on this machine. */
export function namesFiles({ type }: Declaration): boolean {
  return type.upload === true || type.settingsOnly === true
}

/** The paths given for such a setting: one, a list, `null`, or a failure. */
export function pathsIn(declaration: Declaration, sent: readonly unknown[]): unknown {
  return readSent({ ...declaration, type: NAMED_TYPES.string.definition, emptyAsMissing: true }, sent)
}

/** What such a setting is read from: its paths as seen from `folder`, or for a `file` the uploads of them. */
export function resolvePaths(declaration: Declaration, sent: readonly unknown[], folder: string): unknown[] {
  const resolveOne = (written: unknown): unknown => {
    if (typeof written !== 'string') return written
    if (!declaration.type.upload) return /^~|^\s*$/.test(written) ? written : resolve(folder, written)
    const [path, bytes] = open(declaration, written.trim(), folder)
    const upload = new Upload(new File([bytes as Uint8Array<ArrayBuffer>], basename(path)), bytes)
    // The file is the operator's, so `saveTo` copies it, where that of a request moves it.
    if (isStoredOnDisk(declaration.type))
      upload.stored = Object.defineProperty(asDiskFile(upload.file), 'path', { value: path })
    return upload
  }
  const paths = pathsIn(declaration, sent)
  return [Array.isArray(paths) ? paths.map(resolveOne) : resolveOne(paths)]
}
