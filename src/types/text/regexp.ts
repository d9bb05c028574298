import { Failure, failure, MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { estimateCompileTime, estimateSize } from '../../regex/cost.js'
import { Matcher } from '../../regex/matcher.js'
import { mismatch, optionsFault, ParamType } from '../contract.js'

/** Options of `param.types.regexp`. */
export interface RegexpOptions {
  /** The longest pattern, in characters. Default 500. */
  maxLength?: number
  /** The most instructions it may compile to, which bounds the work per character. Default 1,500. */
  maxProgramSize?: number
}

const REGEXP = say('types.regexp')
const NOT_REGEXP = mismatch(REGEXP)
const COUNT = [
  (value: unknown): boolean => Number.isInteger(value) && (value as number) > 0,
  'a whole number from 1 up',
] as const

/** A client's own pattern, on RE2. */
export function regexp(options: RegexpOptions = {}): ParamType<Matcher> {
  const { maxLength = 500, maxProgramSize = 1500 } = options
  // The estimate is rough, so only a pattern far beyond the limit is refused without compiling it.
  const maxEstimate = maxProgramSize * 8
  const tooLong = failure('limit.patternLength', { max: maxLength })
  const tooLarge = failure('limit.patternSize', { max: maxProgramSize })
  const compile = (text: string): Matcher | Failure => {
    try {
      return new Matcher(text, { fromClient: true })
    } catch {
      return NOT_REGEXP
    }
  }
  return new ParamType<Matcher>({
    name: 'regexp',
    kind: 'other',
    description: REGEXP,
    schema: { type: 'string', maxLength },
    samples: { valid: ['^a'], invalid: ['('] },
    options,
    fault: optionsFault(options, { maxLength: COUNT, maxProgramSize: COUNT }),
    cost(text) {
      // A pattern that `read` refuses uncompiled keeps that more exact error.
      if (text.length > maxLength) return 0
      const size = estimateSize(text)
      return size > maxEstimate ? text.length / 4 : estimateCompileTime(text, size)
    },
    read(text) {
      if (text === '') return MISSING
      if (text.length > maxLength) return tooLong
      if (estimateSize(text) > maxEstimate) return tooLarge
      const matcher = compile(text)
      return matcher instanceof Failure || matcher.programSize() <= maxProgramSize ? matcher : tooLarge
    },
    format: (value) => value.source,
    is: (value) => value instanceof Matcher,
  })
}
