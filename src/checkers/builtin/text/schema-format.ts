import { say } from '../../../i18n/message.js'
import { hint } from '../../../i18n/nearest.js'
import { describeFormat, isTextFormat, TEXT_FORMATS, type TextFormat } from '../../../json/formats.js'
import lazy from '../../../lazy/modules.cjs'
import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import { isJsonType } from '../../core/target.js'

type Judge = RegExp | ((text: string) => boolean)

/** Some formats are backtracking patterns, whose work this bounds. Base64 is data, and may be of any length. */
const MAX_LENGTH = 8192

function judgeOf(format: TextFormat): (text: string) => boolean {
  const found = lazy.formats().fullFormats[format] as Judge | { validate: Judge }
  const judge = 'validate' in found ? found.validate : found
  return judge instanceof RegExp ? (text) => judge.test(text) : judge
}

/**
 * Has one of JSON Schema's formats, as Fastify's validator judges it. The value stays text.
 * @example param.textHasFormat('date-time')
 */
export const textHasFormat: (format: TextFormat) => Checker<string> = builtIn(
  'textHasFormat',
  ['text'],
  ['format: text'],
  (target, format) => {
    demand(
      isTextFormat(format),
      `has no format "${format}"; ${hint(String(format), Object.keys(TEXT_FORMATS))}`,
    )
    const judge = judgeOf(format)
    return {
      test: (text: string) => (text.length <= MAX_LENGTH || format === 'byte') && judge(text),
      rule: (negated) =>
        negated ? say('not.textHasFormat', { formatName: format }) : describeFormat(format),
      keywords: () => (isJsonType(target, 'string') ? { format } : undefined),
      loose: true,
      samples: () => [TEXT_FORMATS[format], '{(~'],
    }
  },
)
