import { say } from '../../../i18n/message.js'
import { bindInner, builtIn, type Checker } from '../../core/checker.js'
import { COUNT, isJsonType, reshape } from '../../core/target.js'
import { countCodePoints, resize } from '../collections/length.js'
import { measuring, sizeKeywords, sizeSamples } from '../composing/parts.js'

/**
 * The number of characters (code points) passes this checker.
 * @example param.textLength(param.valueIsOneOf(10, 13))
 */
export const textLength: (checker: Checker<number, unknown>) => Checker<string> = builtIn(
  'textLength',
  ['text'],
  ['checker: checker'],
  (target, checker) => {
    const step = bindInner(checker, reshape(target, COUNT))
    return {
      ...measuring<string>('textLength', say('part.characters'), step, countCodePoints),
      ...(isJsonType(target, 'string') && sizeKeywords(step, 'Length')),
      samples: (like) =>
        sizeSamples(step, countCodePoints(like), 2 ** 24).map((length) => resize(like, length)),
    }
  },
)
