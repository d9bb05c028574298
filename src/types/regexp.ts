import { Failure, failure, MISSING } from '../i18n/failure.js'
import { say } from '../i18n/message.js'
import { Matcher } from '../regex/matcher.js'
import { mismatch, optionsFault, ParamType } from './contract.js'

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

/** A floor for the program's size, so that `a{1000}b{1000}…` is refused before it is compiled. */
function countRepeats(pattern: string): number {
  let sum = 0
  for (const [, min, max] of pattern.matchAll(/\\[xpP]\{\w*\}|\\.|\{(\d{1,4})(?:,(\d{1,4})?)?\}/g)) {
    const count = Number(max ?? min ?? 0)
    if (count <= 1000) sum += count
  }
  return sum
}

/** A client's own pattern, on RE2. */
export function regexp(options: RegexpOptions = {}): ParamType<Matcher> {
  const { maxLength = 500, maxProgramSize = 1500 } = options
  const tooLong = failure('limit.patternLength', { max: maxLength })
  const tooLarge = failure('limit.patternSize', { max: maxProgramSize })
  const compile = (text: string): Matcher | Failure => {
    try {
      return new Matcher(text)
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
    read(text) {
      if (text === '') return MISSING
      if (text.length > maxLength) return tooLong
      if (countRepeats(text) > maxProgramSize) return tooLarge
      const matcher = compile(text)
      return matcher instanceof Failure || matcher.programSize() <= maxProgramSize ? matcher : tooLarge
    },
    format: (value) => value.source,
    is: (value) => value instanceof Matcher,
  })
}
