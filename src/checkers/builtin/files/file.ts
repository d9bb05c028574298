import { Failure } from '../../../i18n/failure.js'
import { type Message, say, series } from '../../../i18n/message.js'
import { demand } from '../../core/bind-error.js'
import { bindInner, builtIn, type Checker } from '../../core/checker.js'
import { reshape, TEXT } from '../../core/target.js'
import { worded } from '../../core/wording.js'
import { measuring } from '../composing/parts.js'
import { type Identity, identify } from './identify.js'
import { isOfType } from './type-names.js'

export { fileSize } from './file-size.js'

/** The file's name passes this checker. */
export const fileName: (checker: Checker<string, unknown>) => Checker<File> = builtIn(
  'fileName',
  ['file'],
  ['checker: checker'],
  (target, checker) => {
    const step = bindInner(checker, reshape(target, TEXT))
    return {
      ...measuring<File>('fileName', say('part.fileName'), step, (file) => file.name),
      samples: (like) =>
        (step.behaviour.samples?.(like.name) ?? []).map(
          (name) => new File([like], name as string, { type: like.type }),
        ),
    }
  },
)

/** Why a file is of none of the wanted types. */
function explain({ content, extensions }: Identity, types: Message): Message {
  if (extensions.length > 0) {
    const endings = [...new Set(extensions)].map((extension) => `.${extension}`)
    return say('fileTypeIsOneOf.extension', { types, extensions: series('or', endings) })
  }
  if (content === undefined) return say('fileTypeIsOneOf.unrecognized', { types })
  return say('fileTypeIsOneOf.found', { types, found: content })
}

/**
 * The file is of one of these media types, judged by its content where the format has a signature.
 * For a format that has none, such as CSV, text with a fitting extension is enough.
 * @example param.fileTypeIsOneOf('image/png', 'image/jpeg')
 */
export const fileTypeIsOneOf: (...types: string[]) => Checker<File> = builtIn(
  'fileTypeIsOneOf',
  ['file'],
  ['...types: text'],
  (_target, ...given) => {
    demand(
      given.length > 0 && given.every((type) => /^[\w.+-]+\/(?:[\w.+-]+|\*)$/.test(type)),
      'needs media types such as "image/png" or "image/*"',
    )
    const types = given.map((type) => type.toLowerCase())
    const isListed = (type: string): boolean => types.some((wanted) => isOfType(type, wanted))
    const judge = (identity: Identity): true | Failure =>
      identity.types.some(isListed) || new Failure('fileTypeIsOneOf', explain(identity, series('or', types)))
    return {
      test: (file, scope) => scope.watch(identify(file, types, scope.signal)).then(judge),
      rule: worded('fileTypeIsOneOf', () => ({ types: series('or', types) })),
      choices: types.map((value) => ({ value })),
      samples: (like) => [
        new File(['text'], like.name, { type: types[0] }),
        new File(['\0'], like.name, { type: 'application/x-other' }),
      ],
    }
  },
)
