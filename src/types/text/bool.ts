import { say } from '../../i18n/message.js'
import { mismatch, optionsFault, ParamType, SWITCH, trimmed } from '../contract.js'
import { asciiDigitsAndSigns } from '../numbers/digits.js'

/** Options of `param.types.bool`. */
export interface BoolOptions {
  /** Gives the opposite of what was sent, for a key such as `no-cache`. */
  invert?: boolean
}

const WORDS = new Map<string, boolean>([
  ...['true', 't', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
])

/** The truth that a word stands for, in any letter case. */
export function readTruth(word: string): boolean | undefined {
  return WORDS.get(asciiDigitsAndSigns(word.toLowerCase()))
}

/** True or false. A key sent alone is true. */
export function bool(options: BoolOptions = {}): ParamType<boolean> {
  const invert = options.invert === true
  const description = say('types.bool')
  const notBool = mismatch(description)
  const readAnySpelling = trimmed((text) => {
    const truth = readTruth(text)
    return truth === undefined ? notBool : truth !== invert
  })
  return new ParamType<boolean>({
    name: 'bool',
    kind: 'bool',
    description,
    schema: { type: 'boolean' },
    samples: { valid: ['true', 'false'], invalid: ['maybe'] },
    options,
    fault: optionsFault(options, { invert: SWITCH }),
    bare: 'true',
    input: { type: 'checkbox' },
    read: (text, limits) =>
      text === 'true' ? !invert : text === 'false' ? invert : readAnySpelling(text, limits),
    format: (value) => String(value !== invert),
    is: (value) => typeof value === 'boolean',
  })
}
