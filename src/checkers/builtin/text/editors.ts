import { failure } from '../../../i18n/failure.js'
import { say, type Vars } from '../../../i18n/message.js'
import { asciiDigitsAndSigns } from '../../../types/numbers/digits.js'
import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import { type Behaviour, Replacement } from '../../core/contract.js'
import { reshape, type Target, TEXT } from '../../core/target.js'
import { isSafeToNormalize } from './case-folding.js'

const TOO_MANY_MARKS = failure('normalize.marks')

function editor(target: Target, key: string, edit: (text: string) => string, vars?: Vars): Behaviour<string> {
  return {
    test(text) {
      const edited = edit(text)
      return edited === text || new Replacement(edited)
    },
    rule: () => say(key, vars, 'clause'),
    output: reshape(target, TEXT),
  }
}

/** Removes white space from both ends. */
export const trim: () => Checker<string, string> = builtIn('trim', ['text'], [], (target) =>
  editor(target, 'trim', (text) => text.trim()),
)

/** Converts to lower case, whatever the server's locale. */
export const toLowerCase: () => Checker<string, string> = builtIn('toLowerCase', ['text'], [], (target) =>
  editor(target, 'toLowerCase', (text) => text.toLowerCase()),
)

/** Converts to upper case, whatever the server's locale. */
export const toUpperCase: () => Checker<string, string> = builtIn('toUpperCase', ['text'], [], (target) =>
  editor(target, 'toUpperCase', (text) => text.toUpperCase()),
)

/** Two Arabic ligatures stand for whole words, and take ten times as long to write out as any other character. */
function costOfLigatures(text: string): number {
  let count = 0
  for (const ligature of '\ufdfa\ufdfb')
    for (let at = text.indexOf(ligature); at !== -1; at = text.indexOf(ligature, at + 1)) count++
  return count * 0.6
}

/** Converts to a Unicode normal form. Default NFC. */
export const normalize: (form?: 'NFC' | 'NFD' | 'NFKC' | 'NFKD') => Checker<string, string> = builtIn(
  'normalize',
  ['text'],
  ['form?: text'],
  (target, form = 'NFC') => {
    demand(/^NFK?[CD]$/.test(form), 'needs NFC, NFD, NFKC or NFKD as its form')
    const base = editor(target, 'normalize', (text) => text.normalize(form), { form })
    return {
      ...base,
      ...(form.includes('K') && { cost: costOfLigatures }),
      test: (text, scope) => (isSafeToNormalize(text) ? base.test(text, scope) : TOO_MANY_MARKS),
    }
  },
)

/** Turns CR LF and CR into LF. Browsers send each line break of a textarea as two characters. */
export const normalizeNewlines: () => Checker<string, string> = builtIn(
  'normalizeNewlines',
  ['text'],
  [],
  (target) => editor(target, 'normalizeNewlines', (text) => text.replace(/\r\n?/g, '\n')),
)

const OTHER_DIGITS = /(?![0-9])\p{Nd}/gu
const asciiOf = new Map<string, string>()

/** It goes digit by digit, since signs such as `，` must stay as they are. */
function toAscii(digit: string): string {
  let ascii = asciiOf.get(digit)
  if (ascii === undefined) {
    ascii = asciiDigitsAndSigns(digit)
    asciiOf.set(digit, ascii)
  }
  return ascii
}

/** Turns the digits of any script, such as ٤٢ or ４２, into 0–9. */
export const asciiDigits: () => Checker<string, string> = builtIn('asciiDigits', ['text'], [], (target) =>
  editor(target, 'asciiDigits', (text) => text.replace(OTHER_DIGITS, toAscii)),
)
