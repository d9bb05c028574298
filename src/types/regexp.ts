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

const TOKEN = /\\[xpP]\{\w*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\{(\d{1,4})(?:,(\d{1,4})?)?\}|./gs

/** Roughly the program's size, so that `(abc…){1000}` is refused before the work of compiling it. */
function estimateSize(pattern: string): number {
  const outer: number[] = []
  let size = 0
  let last = 0
  for (const [token, min, max] of pattern.matchAll(TOKEN)) {
    if (token === '(') {
      outer.push(size)
      size = 0
    } else if (token === ')') {
      last = size
      size += outer.pop() ?? 0
    } else {
      last = min === undefined ? 1 : last * Math.max(0, Number(max ?? min) - 1)
      size += last
    }
  }
  return outer.reduce((sum, one) => sum + one, size)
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
      if (estimateSize(text) > maxProgramSize * 8) return tooLarge
      const matcher = compile(text)
      return matcher instanceof Failure || matcher.programSize() <= maxProgramSize ? matcher : tooLarge
    },
    format: (value) => value.source,
    is: (value) => value instanceof Matcher,
  })
}
