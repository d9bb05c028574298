import { say } from '../../../i18n/message.js'
import { utf8Length } from '../../../platform/node.js'
import { BindError } from '../../core/bind-error.js'
import { bindInner, builtIn, type Checker } from '../../core/checker.js'
import type { Behaviour } from '../../core/contract.js'
import { COUNT, isJsonType, reshape, type Target } from '../../core/target.js'
import { worded } from '../../core/wording.js'
import { measuring, sizeKeywords, sizeSamples } from '../composing/parts.js'

type Sized = string | Uint8Array

/** The length of a text in code points. */
function countCodePoints(text: string): number {
  let count = text.length
  for (let at = 0; at < text.length - 1; at++) {
    if ((text.charCodeAt(at) & 0xfc00) === 0xd800 && (text.charCodeAt(at + 1) & 0xfc00) === 0xdc00) count--
  }
  return count
}

/** `like`, cut or stretched to a length. */
function resize(like: Sized, length: number): Sized {
  if (typeof like !== 'string') return Uint8Array.from({ length }, (_, at) => like[at] ?? 1)
  const chars = [...like]
  return chars.slice(0, length).join('') + (chars.at(-1) ?? 'a').repeat(Math.max(0, length - chars.length))
}

const isLength = (bound: number): boolean => Number.isSafeInteger(bound) && bound >= 0

function bounded(
  key: string,
  min: number | undefined,
  max: number | undefined,
  ...given: number[]
): Pick<Behaviour<Sized>, 'rule' | 'samples'> {
  if (!given.every(isLength))
    throw new BindError(`needs whole numbers from 0 up, not ${given.map(String).join(' and ')}`)
  if ((min ?? 0) > (max ?? Infinity))
    throw new BindError(`has its min ${min} above its max ${max}; swap them`)
  return {
    rule: worded(key, () => ({ min, count: max ?? min })),
    samples: (like) =>
      [...(min === undefined ? [] : [min - 1, min]), ...(max === undefined ? [] : [max, max + 1])]
        .filter((length) => length >= 0 && length <= 2 ** 24)
        .map((length) => resize(like, length)),
  }
}

function charLength(
  target: Target,
  words: ReturnType<typeof bounded>,
  min: number,
  max: number,
): Behaviour<string> {
  return {
    rule: words.rule,
    samples: words.samples,
    test(text) {
      // A code point takes one or two units, so the length in units settles most texts.
      if (text.length <= max && text.length >= min * 2 - 1) return true
      const count = countCodePoints(text)
      return count >= min && count <= max
    },
    keywords: () =>
      isJsonType(target, 'string')
        ? { ...(min > 0 && { minLength: min }), ...(max < Infinity && { maxLength: max }) }
        : undefined,
  }
}

function byteLength(
  target: Target,
  words: ReturnType<typeof bounded>,
  min: number,
  max: number,
): Behaviour<Sized> {
  const isText = target.shape.kind === 'text' && isJsonType(target, 'string')
  return {
    ...words,
    test(value) {
      const count = typeof value === 'string' ? utf8Length(value) : (value as Uint8Array).length
      return count >= min && count <= max
    },
    // A character takes from one to four bytes.
    keywords: () =>
      isText
        ? { ...(min > 0 && { minLength: Math.ceil(min / 4) }), ...(max < Infinity && { maxLength: max }) }
        : undefined,
    loose: true,
  }
}

/** At least this many characters (code points). */
export const charLengthAtLeast: (min: number) => Checker<string> = builtIn(
  'charLengthAtLeast',
  ['text'],
  ['min: number'],
  (target, min) => charLength(target, bounded('charLengthAtLeast', min, undefined, min), min, Infinity),
)

/** At most this many characters (code points). */
export const charLengthAtMost: (max: number) => Checker<string> = builtIn(
  'charLengthAtMost',
  ['text'],
  ['max: number'],
  (target, max) => charLength(target, bounded('charLengthAtMost', undefined, max, max), 0, max),
)

/** From `min` to `max` characters (code points), inclusive. */
export const charLengthBetween: (min: number, max: number) => Checker<string> = builtIn(
  'charLengthBetween',
  ['text'],
  ['min: number', 'max: number'],
  (target, min, max) =>
    charLength(
      target,
      bounded(min === max ? 'charLengthExactly' : 'charLengthBetween', min, max, min, max),
      min,
      max,
    ),
)

/** Another name for {@link charLengthBetween}. */
export const lengthBetween: (min: number, max: number) => Checker<string> = charLengthBetween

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

/** At least this many bytes; text is counted in UTF-8. */
export const byteLengthAtLeast: (min: number) => Checker<string | Uint8Array> = builtIn(
  'byteLengthAtLeast',
  ['text', 'bytes'],
  ['min: number'],
  (target, min) => byteLength(target, bounded('byteLengthAtLeast', min, undefined, min), min, Infinity),
)

/** At most this many bytes; text is counted in UTF-8. */
export const byteLengthAtMost: (max: number) => Checker<string | Uint8Array> = builtIn(
  'byteLengthAtMost',
  ['text', 'bytes'],
  ['max: number'],
  (target, max) => byteLength(target, bounded('byteLengthAtMost', undefined, max, max), 0, max),
)

/** From `min` to `max` bytes, inclusive; text is counted in UTF-8. */
export const byteLengthBetween: (min: number, max: number) => Checker<string | Uint8Array> = builtIn(
  'byteLengthBetween',
  ['text', 'bytes'],
  ['min: number', 'max: number'],
  (target, min, max) =>
    byteLength(
      target,
      bounded(min === max ? 'byteLengthExactly' : 'byteLengthBetween', min, max, min, max),
      min,
      max,
    ),
)
