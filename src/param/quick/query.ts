import { detached } from '../../platform/detached.js'
import { EncodedText } from '../../wire/encoded.js'
import { AMPERSAND, byteAt, endOfLiteral, hold, wordAt } from '../../wire/held-text.js'
import { decodeRange } from '../../wire/percent.js'
import type { KeyIndex } from '../intake/key-index.js'
import { Code } from './code.js'

/** By member index, the text that was sent for each parameter, or a list's texts. The number of keys comes last. */
export type Texts = (string | string[] | number | undefined)[]

/**
 * Sorts the query that starts at `from`. It gives nothing unless that is ASCII, and each key is surely
 * foreign or else a parameter's own, sent once or for a list.
 */
export type QueryScanner = (text: string, from: number) => Texts | undefined

function endOfPair(text: string, from: number): number {
  const at = text.indexOf('&', from)
  return at === -1 ? text.length : at
}

/** The end of a pair that no parameter has, or -1 if that is in doubt. */
function endOfForeignPair(keyIndex: KeyIndex, text: string, start: number): number {
  const end = endOfPair(text, start)
  const equals = text.indexOf('=', start)
  if (equals === -1 || equals > end) return -1
  const key = text.slice(start, equals)
  return keyIndex.keys.query?.has(key) || /[%+[.]/.test(key) ? -1 : end
}

/** The source of a test that `key=` stands at `start`, four characters at a time. Only numbers go into it. */
function spells(key: string, word: string): string {
  const tests = (`${key}=`.match(/.{1,4}/gs) as string[]).map((part, at) => {
    const bits = Array.from(part).reduce(
      (all, letter, place) => all | (letter.charCodeAt(0) << (place * 8)),
      0,
    )
    return `(${at === 0 ? 'first' : `${word}(start + ${at * 4})`} & ${(2 ** (part.length * 8) - 1) | 0}) === ${bits}`
  })
  return tests.join(' && ')
}

/** Writes the scanner of one set's queries, which finds the declared keys in place and decodes only their values. */
export function queryScanner(keyIndex: KeyIndex): QueryScanner {
  const { members, keys, mindsUnknown, separators } = keyIndex
  const code = new Code()
  const word = code.refer(wordAt)
  let finding = ''
  let keeping = ''
  for (const member of members) {
    const { index, declaration } = member
    const { key, list } = declaration
    // A key that may need decoding is never found.
    if (keys.query?.get(key) !== member || /[%+&=\x80-\uffff]/.test(key)) continue
    const sent = `s${index}`
    finding += `if (${spells(key, word)}) { index = ${index}; start += ${key.length + 1} } else `
    const again = `if (typeof ${sent} === 'string') ${sent} = [${sent}, value]; else ${sent}.push(value)`
    keeping += `case ${index}: if (${sent} === undefined) ${sent} = value; else ${list ? again : 'return'}; break\n`
  }
  const skip = `${code.refer(endOfForeignPair)}(${code.refer(keyIndex)}, text, start)`
  const isMixed = `value.length < end - start && ${code.refer(EncodedText.inQuery)}(text.slice(start, end), value, ${code.refer(separators)})`
  const texts = [...members.map(({ index }) => `s${index}`), 'count']
  return code.compile(
    'text, from',
    `let ${texts} = 0
    const length = text.length
    if (from < length && !${code.refer(hold)}(text)) return
    for (let start = from, end = 0, index = 0; start < length; start = end + 1, count++) {
      const first = ${word}(start)
      ${finding}${mindsUnknown ? 'return' : `if ((end = ${skip}) === -1) return; else continue`}
      end = ${code.refer(endOfLiteral)}(start)
      const value = ${code.refer(byteAt)}(end) === ${AMPERSAND}
        ? ${code.refer(detached)}(text.slice(start, end))
        : ${code.refer(decodeRange)}(text, start, end = ${code.refer(endOfPair)}(text, end))
      if (value === undefined${separators.length === 0 ? '' : ` || ${isMixed}`}) return
      switch (index) { ${keeping} }
    }
    return [${texts}]`,
  )
}
