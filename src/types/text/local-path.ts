import { Failure, failure, MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { localFiles } from '../../platform/node.js'
import { mismatch, optionsFault, ParamType } from '../contract.js'

/** Options of `param.types.localPath`. */
export interface LocalPathOptions {
  /** Demands that something is at the path, or that it is a file or a directory. Links are followed. */
  exists?: boolean | 'file' | 'directory'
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

/** A path on the server's own machine, for settings. The value is absolute, with `~` expanded. */
export function localPath(options: LocalPathOptions = {}): ParamType<string> {
  const { exists = false } = options
  const description = exists ? say(`types.localPath.${exists === true ? 'existing' : exists}`) : ANY_PATH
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
  return new ParamType<string>({
    name: 'localPath',
    kind: 'text',
    description,
    schema: { type: 'string' },
    samples: { valid: exists === 'file' ? [] : ['/'], invalid: ['~someone/a'] },
    options,
    fault: optionsFault(options, {
      exists: [
        (value) => typeof value === 'boolean' || value === 'file' || value === 'directory',
        'true, false, "file" or "directory"',
      ],
    }),
    settingsOnly: true,
    read(text) {
      if (text.trim() === '') return MISSING
      const path = toAbsolute(text)
      return path instanceof Failure || !exists ? path : demandExisting(path)
    },
    canonical(declared) {
      const path = typeof declared === 'string' && declared !== '' ? toAbsolute(declared) : undefined
      return path instanceof Failure ? undefined : path
    },
    format: (value) => value,
    is: (value) => typeof value === 'string' && toAbsolute(value) === value,
  })
}
