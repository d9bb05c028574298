import { homedir } from 'node:os'
import { basename, resolve } from 'node:path'
import { Failure } from '../../i18n/failure.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import type { Declaration } from '../../param/declare/declaration.js'
import { NAMED_TYPES } from '../../types/registry.js'
import { Upload } from '../../wire/entry.js'
import { causeOf, quote } from '../config-error.js'
import { decodeText, NOT_TEXT, readBytes } from '../document/saved-text.js'
import { readSent } from '../read-sent.js'

/** A file that a setting names cannot be used. The message says why. */
export class UnusableFile extends Error {}

/** A secret may have been put where its path belongs, so the path of a secret is never shown. */
function refuse({ secret }: Declaration, path: string, cause: string): never {
  throw new UnusableFile(`${secret ? 'the file that it names' : quote(path)} cannot be read: ${cause}`)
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

/** The text that `NAME_FILE` points at, without the line breaks that editors and `echo` put at its end. */
export function readVariableFile(declaration: Declaration, written: string): string {
  const [path, bytes] = open(declaration, written.trim(), '')
  const lines = (decodeText(bytes) ?? refuse(declaration, path, NOT_TEXT)).split(/\r\n?|\n/)
  const text = lines.slice(0, lines.findLastIndex((line) => line !== '') + 1).join('\n')
  // A secret that was mounted empty must not leave the default, or an empty password, in force.
  return text === '' ? refuse(declaration, path, 'it is empty') : text
}

/** The paths given for a `file` setting: one, a list, or a failure. */
export function pathsIn(declaration: Declaration, sent: readonly unknown[]): unknown {
  return readSent({ ...declaration, type: NAMED_TYPES.string.definition, emptyAsMissing: true }, sent)
}

/** The files at the paths given for a `file` setting, as a client would upload them. */
export function uploadsFor(declaration: Declaration, sent: readonly unknown[], folder = ''): unknown[] {
  const upload = (written: string): Upload => {
    const [path, bytes] = open(declaration, written.trim(), folder)
    return new Upload(new File([bytes as Uint8Array<ArrayBuffer>], basename(path)), bytes)
  }
  const paths = pathsIn(declaration, sent)
  if (paths instanceof Failure) return [paths]
  return [Array.isArray(paths) ? paths.map(upload) : upload(paths as string)]
}
