import { Buffer, isUtf8 } from 'node:buffer'
import { GIVE_UP, JsonScanner } from '../../json/scanner.js'
import { JsonSource } from '../../json/source.js'
import type { Member } from '../declare/declaration.js'
import { type KeyIndex, keyIndexOf } from './key-index.js'
import { readsNumbers, SortedJson } from './sorted-json.js'

// JSON.parse rounds large integers and drops repeated keys, so the plain reader goes through a body's text again.
// A scanner that is generated from the declared keys does both jobs in one pass: it builds what JSON.parse
// would, and sorts the exact values by parameter. At anything unusual it gives up, and the plain reader decides.

/** Reads the object that starts at the scanner's position, and leaves its `SortedJson` in `exact`. */
type ObjectScanner = (scanner: JsonScanner) => object

const OPEN_OBJECT = 123
const OPEN_ARRAY = 91

/** Reads a member that no parameter has into `object`, for the app's own use. */
function scanOther(
  scanner: JsonScanner,
  object: Record<string, unknown>,
  keyIndex: KeyIndex,
  strict: boolean,
): void {
  const key = scanner.string()
  const isNested = keyIndex.route === undefined
  if (strict || key in Object.prototype || keyIndex.stems?.has(key) || keyIndex.locate(key, 'form', isNested))
    throw GIVE_UP
  object[key] = scanner.value(scanner.colon(scanner.at), true)
}

/** The source of a test that the key at `at` is this one, spelt without escapes. Only numbers go into it. */
function spells(key: string): string {
  return Array.from(Buffer.from(`${key}"`), (byte, at) => `bytes[at + ${at + 1}] === ${byte}`).join(' && ')
}

/** The source that reads a member's value into `value`, and leaves its exact form in `scanner.exact`. */
function reads({ index, declaration: { type, list } }: Member): string {
  const takesNumbers = readsNumbers(type)
  const usual = takesNumbers
    ? 'code >= 48 && code <= 57 ? scanner.number()'
    : 'code === 34 ? scanner.string()'
  const plain = `value = ${usual} : scanner.value(code, ${takesNumbers})`
  if (type.structure === undefined || type.structure.kind === 'record') {
    const isList = list !== undefined && type.structure === undefined
    return isList ? `if (code === ${OPEN_ARRAY}) value = scanner.list(${takesNumbers}); else ${plain}` : plain
  }
  if (list === undefined) return `if (code === ${OPEN_OBJECT}) value = inner${index}(scanner); else ${plain}`
  return `if (code === ${OPEN_ARRAY}) {
      const start = scanner.at
      let rows = []
      value = []
      for (let more = scanner.enter(93); more; more = scanner.more(93)) {
        const first = scanner.peek()
        value.push(first === ${OPEN_OBJECT} ? inner${index}(scanner) : scanner.value(first, false))
        if (rows !== undefined && scanner.exact instanceof SortedJson) rows.push(scanner.exact)
        else rows = undefined
      }
      scanner.exact = rows ?? scanner.since(start)
    } else ${plain}`
}

let serial = 0

/** The only outside text in the generated code is the declared keys, as JSON strings. */
function generate(keyIndex: KeyIndex, strict: boolean): ObjectScanner {
  const { members, formKeys } = keyIndex
  // `__proto__` and `constructor` are for Fastify's own parser to judge.
  const listed = members.filter(
    ({ index }) =>
      !/^(?:__proto__|constructor|)$|["\\]/.test(formKeys[index] ?? '') &&
      !keyIndex.stems?.has(formKeys[index] as string),
  )
  const inner = members.map(
    ({
      declaration: {
        type: { structure },
      },
    }) =>
      structure === undefined || structure.kind === 'record'
        ? undefined
        : scannerOf(keyIndexOf(structure.set), structure.set.strict),
  )
  const byFirst = new Map<number, string>()
  for (const member of listed) {
    const {
      index,
      declaration: { key },
    } = member
    const { 0: first = 0, length } = Buffer.from(key)
    const branch = `if (${spells(key)}) {
        if (v${index} !== undefined) throw GIVE_UP
        if (bytes[at + ${length + 2}] === 58 && (code = bytes[at + ${length + 3}]) > 32) scanner.at = at + ${length + 3}
        else code = scanner.colon(at + ${length + 2})
        ${reads(member)}
        object[${JSON.stringify(key)}] = value
        v${index} = scanner.exact
        continue
      }\n`
    byFirst.set(first, (byFirst.get(first) ?? '') + branch)
  }
  const names = members.map(({ index }) => `v${index}`)
  const body = `'use strict'
    ${members.map(({ index }) => `const inner${index} = inner[${index}]`).join('\n')}
    return function scan${serial++}(scanner) {
      const bytes = scanner.bytes, object = {}
      let ${[...names, 'value', 'code', 'count = 0']}
      for (let more = scanner.enter(125); more; more = bytes[scanner.at] === 44 ? ++scanner.at > 0 : scanner.more(125)) {
        if (bytes[scanner.at] !== 34 && scanner.peek() !== 34) throw GIVE_UP
        const at = scanner.at
        count++
        switch (bytes[at + 1]) {
          ${Array.from(byFirst, ([code, branches]) => `case ${code}: ${branches} break`).join('\n')}
        }
        scanOther(scanner, object, keyIndex, ${strict})
      }
      // The last item keeps V8 from storing the values of some sets as doubles, and those of others not.
      scanner.exact = new SortedJson(keyIndex, [${[...names, 'null']}], count)
      return object
    }`
  const given = { inner, keyIndex, scanOther, SortedJson, GIVE_UP }
  return new Function(...Object.keys(given), body)(...Object.values(given))
}

/** Looks ahead for the tag, which need not come first, and goes on with the scanner of its branch. */
function variantScanner(keyIndex: KeyIndex, tag: Member): ObjectScanner {
  const { key, default: fallback } = tag.declaration
  const findTag = (scanner: JsonScanner): unknown => {
    for (let more = scanner.enter(125); more && scanner.peek() === 34; more = scanner.more(125)) {
      const isTag = scanner.string() === key
      const code = scanner.colon(scanner.at)
      if (isTag) return scanner.value(code, false)
      scanner.skip()
    }
    return fallback
  }
  return (scanner) => {
    const { at, room } = scanner
    const branch = keyIndex.branch(findTag(scanner))
    scanner.at = at
    scanner.room = room
    if (branch !== undefined) return scannerOf(branch, branch.set?.strict === true)(scanner)
    return scanner.value(OPEN_OBJECT, false) as object
  }
}

const scanners = new WeakMap<KeyIndex, ObjectScanner>()
let canGenerate = true

function scannerOf(keyIndex: KeyIndex, strict: boolean): ObjectScanner {
  let scanner = scanners.get(keyIndex)
  if (scanner === undefined) {
    scanner = keyIndex.tag === undefined ? generate(keyIndex, strict) : variantScanner(keyIndex, keyIndex.tag)
    scanners.set(keyIndex, scanner)
  }
  return scanner
}

/** A JSON object that was read in one pass. */
export interface ScannedJson {
  /** What JSON.parse gives. It has no key that poisons prototypes. */
  readonly value: object
  /** For `Input.takeJson`. */
  readonly sent: SortedJson | JsonSource
}

/** Reads a body. It gives nothing unless that is a valid JSON object in UTF-8, with nothing unusual in it. */
export function scanJson(
  bytes: Buffer,
  keyIndex: KeyIndex,
  strict: boolean,
  maxDepth: number,
): ScannedJson | undefined {
  if (!canGenerate || !isUtf8(bytes)) return undefined
  const scanner = new JsonScanner(bytes, maxDepth)
  if (scanner.peek() !== OPEN_OBJECT) return undefined
  try {
    const value = scannerOf(keyIndex, strict)(scanner)
    const sent = scanner.exact as ScannedJson['sent']
    if (scanner.peek() !== -1) return undefined
    if (sent instanceof SortedJson && keyIndex.tag !== undefined)
      sent.source = new JsonSource(bytes.toString().trim())
    return { value, sent }
  } catch (error) {
    // Node was started with --disallow-code-generation-from-strings.
    if (error instanceof EvalError) canGenerate = false
    else if (error !== GIVE_UP && !(error instanceof SyntaxError)) throw error
    return undefined
  }
}
