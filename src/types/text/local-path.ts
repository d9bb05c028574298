import { Failure, failure, MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { localFiles } from '../../platform/node.js'
import { mismatch, optionsFault, ParamType, SWITCH } from '../contract.js'

/** Options of `param.types.localPath`. */
export interface LocalPathOptions {
  /** Demands that something is at the path, or that it is a file or a directory. Links are followed. */
  exists?: boolean | 'file' | 'directory'
  /** Demands that nothing is at the path yet, not even a link that leads nowhere. */
  absent?: boolean
  /** Demands that this process may read what is at the path. */
  readable?: boolean
  /** Demands that this process may write to what is at the path, or else create it in a directory that exists. */
  writable?: boolean
}

const ANY_PATH = say('types.localPath')
const NOT_PATH = mismatch(ANY_PATH)
const OTHER_USER = failure('type.pathOfOtherUser')

function toAbsolute(text: string): string | Failure {
  if (/\p{Cc}/u.test(text)) return NOT_PATH
  if (text[0] !== '~') return localFiles.absolute(text)
  const isOwnHome = [undefined, '/', localFiles.separator].includes(text[1])
  return isOwnHome ? localFiles.absolute(localFiles.home() + text.slice(1)) : OTHER_USER
}

/** What a question to the system gives, or else the failure of this key with the system's code. */
function ask<T>(key: string, question: () => T): T | Failure {
  try {
    return question()
  } catch (error) {
    return failure(key, { systemErrorCode: (error as { code?: string }).code })
  }
}

function demandWritable(path: string): void {
  localFiles.demandAccess(localFiles.isTaken(path) ? path : localFiles.absolute(`${path}/..`), 'write')
}

function faultOf(options: LocalPathOptions): string | undefined {
  const fault = optionsFault(options, {
    exists: [
      (value) => typeof value === 'boolean' || value === 'file' || value === 'directory',
      'true, false, "file" or "directory"',
    ],
    absent: SWITCH,
    readable: SWITCH,
    writable: SWITCH,
  })
  if (fault !== undefined || !options.absent || !(options.exists || options.readable)) return fault
  return 'cannot have "absent" with "exists" or "readable", which need something at the path'
}

/** A path on the server's own machine, for settings. The value is absolute, with `~` expanded. */
export function localPath(options: LocalPathOptions = {}): ParamType<string> {
  const { exists = false, absent, readable, writable } = options
  const kind = exists === true ? 'existing' : exists || (absent && 'absent')
  const description = kind ? say(`types.localPath.${kind}`) : ANY_PATH
  const notThere = mismatch(description)
  const demandExisting = (path: string): string | Failure => {
    try {
      const isDirectory = localFiles.isDirectory(path)
      // A pipe or a device, such as /dev/stdin, serves as a file.
      return exists === true || isDirectory === (exists === 'directory') ? path : notThere
    } catch (error) {
      const { code } = error as { code?: string }
      return code === 'ENOENT' || code === 'ENOTDIR'
        ? notThere
        : failure('type.pathUnreachable', { systemErrorCode: code })
    }
  }
  const judge = (path: string): string | Failure => {
    const found = exists ? demandExisting(path) : path
    if (found instanceof Failure) return found
    const isTaken = absent && ask('type.pathUnreachable', () => localFiles.isTaken(path))
    if (isTaken) return isTaken === true ? notThere : isTaken
    return (
      (readable && ask('type.pathNotReadable', () => localFiles.demandAccess(path, 'read'))) ||
      (writable && ask('type.pathNotWritable', () => demandWritable(path))) ||
      path
    )
  }
  return new ParamType<string>({
    name: 'localPath',
    kind: 'text',
    description,
    schema: { type: 'string' },
    samples: { valid: exists === 'file' || absent || writable ? [] : ['/'], invalid: ['~someone/a'] },
    options,
    fault: faultOf(options),
    settingsOnly: true,
    read(text) {
      if (text.trim() === '') return MISSING
      const path = toAbsolute(text)
      return path instanceof Failure ? path : judge(path)
    },
    canonical(declared) {
      const path = typeof declared === 'string' && declared !== '' ? toAbsolute(declared) : undefined
      return path instanceof Failure ? undefined : path
    },
    format: (value) => value,
    is: (value) => typeof value === 'string' && toAbsolute(value) === value,
  })
}
