import { Scope } from '../../checkers/core/scope.js'
import { GIVE_UP, JsonScanner } from '../../json/scanner.js'
import { JsonSource } from '../../json/source.js'
import type { Limits } from '../../limits/limits.js'
import { isUtf8, utf8Bytes, utf8Text } from '../../platform/node.js'
import type { Declaration, Member } from '../declare/declaration.js'
import { type KeyIndex, keyIndexOf } from '../intake/key-index.js'
import { arePure, Code, isPlain } from './code.js'
import type { Unfinished } from './hand-over.js'

// JSON.parse rounds large integers and drops repeated keys, so the walk goes through a body's text again. A scanner
// that is generated from the declared keys does both jobs in one pass: it builds what JSON.parse would, and accepts
// the exact values. At anything unusual it gives up.

/** Reads the object that starts at the scanner's position. It leaves in `exact` the values, or with `open` always an `Unfinished`. */
type ObjectScanner = (scanner: JsonScanner, scope: Scope, open: boolean) => object

const OPEN_OBJECT = 123
const OPEN_ARRAY = 91

/** Reads a member that no parameter has into `object`, for the app's own use. */
function scanOther(scanner: JsonScanner, object: Record<string, unknown>, keyIndex: KeyIndex): void {
  const key = scanner.string()
  const isNested = keyIndex.route === undefined
  if (
    keyIndex.mindsUnknown ||
    key in Object.prototype ||
    keyIndex.stems?.has(key) ||
    keyIndex.locate(key, 'form', isNested)
  )
    throw GIVE_UP
  object[key] = scanner.value(scanner.colon(scanner.at), true)
}

/** The source of a test that the key at `at` is this one, spelt without escapes. Only numbers go into it. */
function spells(key: string): string {
  return Array.from(utf8Bytes(`${key}"`), (byte, at) => `bytes[at + ${at + 1}] === ${byte}`).join(' && ')
}

/** The source that reads an object or rows into `value`, and what it makes of them into `name`. */
function nested(code: Code, declaration: Declaration, keyIndex: KeyIndex, name: string): string {
  const { list, steps, itemSteps } = declaration
  // It is looked for at its first use, since a set may hold itself.
  const inner = `(${code.refer({})}.scan ??= ${code.refer(scannerOf)}(${code.refer(keyIndex)}))`
  if (list === undefined) {
    return `if (first === ${OPEN_OBJECT}) {
      value = ${inner}(scanner, scope, ${steps.length > 0})
      if ((${name} = scanner.exact) instanceof Unfinished) open = true
    } else `
  }
  const listSteps = steps.slice(itemSteps.length)
  return `if (first === ${OPEN_ARRAY}) {
      const rows = [], scan = ${inner}
      let isOpen = ${!arePure(listSteps)}
      value = []
      for (let more = scanner.enter(93); more; more = scanner.more(93)) {
        if (scanner.peek() !== ${OPEN_OBJECT} || rows.length >= ${code.maxOf(declaration)}) throw ${code.refer(GIVE_UP)}
        value.push(scan(scanner, scope, ${itemSteps.length > 0}))
        rows.push(scanner.exact)
        if (scanner.exact instanceof Unfinished) isOpen = true
      }
      done: {
        quick: if (!isOpen) { ${name} = rows; ${code.steps(arePure(listSteps) ? listSteps : [], name)} break done }
        ${name} = new Unfinished(undefined, rows)
        open = true
      }
    } else `
}

/** The source that reads a member's value, whose first byte is `first`, into `value`, and fills the member's slot. */
function reads(code: Code, { index, declaration }: Member, keyIndex: KeyIndex): string {
  const { type, list, sources, setSources } = declaration
  const { structure } = type
  const name = `v${index}`
  const hand = `${name} = new Handed([scanner.since(start)]); open = true`
  // Only the walk holds a nested parameter to the sources that it names.
  if (keyIndex.route === undefined && (sources ?? setSources)?.includes('form') === false)
    return `throw ${code.refer(GIVE_UP)}`
  const whole = `{ value = scanner.value(first, false); ${hand} }`
  if (declaration.notation !== undefined) return whole
  if (structure?.kind === 'object' || structure?.kind === 'either')
    return nested(code, declaration, keyIndexOf(structure.set), name) + whole
  if (!isPlain(declaration, keyIndex.set)) return whole
  const takesNumbers = type.readsJsonValues === true
  const usual = takesNumbers
    ? 'first >= 48 && first <= 57 ? scanner.number()'
    : 'first === 34 ? scanner.string()'
  const scan = list ? `first === ${OPEN_ARRAY} ? scanner.list(${takesNumbers})` : usual
  return `value = ${scan} : scanner.value(first, ${takesNumbers})
    done: {
      quick: { ${name} = scanner.exact; ${code.plain(declaration, name, true)} break done }
      ${hand}
    }`
}

function generate(keyIndex: KeyIndex): ObjectScanner {
  const code = new Code()
  const giveUp = `throw ${code.refer(GIVE_UP)}`
  const byFirst = new Map<number | undefined, string>()
  for (const member of keyIndex.members) {
    const { key } = member.declaration
    // `__proto__` and `constructor` are for Fastify's own parser to judge.
    const isOdd = /^(?:__proto__|constructor)$|["\\]/.test(key) || keyIndex.stems?.has(key)
    if (isOdd || keyIndex.keys.form?.get(key) !== member) continue
    const { 0: initial, length } = utf8Bytes(key)
    const branch = `if (${spells(key)}) {
        if (v${member.index} !== undefined) ${giveUp}
        if (bytes[at + ${length + 2}] === 58 && (first = bytes[at + ${length + 3}]) > 32) scanner.at = at + ${length + 3}
        else first = scanner.colon(at + ${length + 2})
        const start = scanner.at
        ${reads(code, member, keyIndex)}
        object[${JSON.stringify(key)}] = value
        continue
      }\n`
    byFirst.set(initial, (byFirst.get(initial) ?? '') + branch)
  }
  return code.compile(
    'scanner, scope, open',
    `const bytes = scanner.bytes, limits = scope.limits, object = {}
    let ${[...keyIndex.members.map(({ index }) => `v${index}`), 'value', 'first', 'count = 0']}
    for (let more = scanner.enter(125); more; more = bytes[scanner.at] === 44 ? ++scanner.at > 0 : scanner.more(125)) {
      if (bytes[scanner.at] !== 34 && scanner.peek() !== 34) ${giveUp}
      const at = scanner.at
      if (++count > limits.keys) ${giveUp}
      switch (bytes[at + 1]) {
        ${Array.from(byFirst, ([initial, branches]) => `case ${initial}: ${branches} break`).join('\n')}
      }
      ${code.refer(scanOther)}(scanner, object, ${code.refer(keyIndex)})
    }
    if ((scanner.count += count || 1) > limits.keys) ${giveUp}
    ${code.finish(keyIndex, keyIndex.route === undefined)}
    scanner.exact = result
    return object`,
  )
}

/** Looks ahead for the tag, which need not come first, and goes on with the scanner of its branch. */
function variantScanner(keyIndex: KeyIndex, tag: Member): ObjectScanner {
  const { key, sources, setSources } = tag.declaration
  const isInForm = keyIndex.keys.form?.get(key) === tag && (sources ?? setSources)?.includes('form') !== false
  const { type } = tag.declaration
  // Only a tag that is written as JSON writes its type is sure to be read as the walk would.
  const tagOf = (value: unknown, exact: unknown): unknown => {
    if (value !== exact || value === '' || !type.is(value)) return undefined
    return typeof value === 'boolean' ? type.read(String(value), { jsonDepth: 0 }) : value
  }
  const findTag = (scanner: JsonScanner): unknown => {
    for (let more = scanner.enter(125); more && scanner.peek() === 34; more = scanner.more(125)) {
      const isTag = scanner.string() === key
      const first = scanner.colon(scanner.at)
      if (isTag) return tagOf(scanner.value(first, true), scanner.exact)
      scanner.skip()
    }
    return undefined
  }
  return (scanner, scope, open) => {
    const branch = isInForm ? keyIndex.branch(scanner.lookAhead(findTag)) : undefined
    if (branch === undefined) throw GIVE_UP
    return scannerOf(branch)(scanner, scope, open)
  }
}

const scanners = new WeakMap<KeyIndex, ObjectScanner>()

function scannerOf(keyIndex: KeyIndex): ObjectScanner {
  let scanner = scanners.get(keyIndex)
  if (scanner === undefined) {
    scanner = keyIndex.tag === undefined ? generate(keyIndex) : variantScanner(keyIndex, keyIndex.tag)
    scanners.set(keyIndex, scanner)
  }
  return scanner
}

/** A JSON object that was read in one pass. */
export class ScannedJson {
  /** What JSON.parse gives. It has no key that poisons prototypes, and shares no object with the slots. */
  readonly value: object
  readonly found: Unfinished
  /** No fewer than the keys that the walk would count in what was accepted. */
  readonly keyCount: number
  private readonly bytes: Uint8Array

  constructor(value: object, { exact, count, bytes }: JsonScanner) {
    this.value = value
    this.found = exact as Unfinished
    this.keyCount = count
    this.bytes = bytes
  }

  source(): JsonSource {
    return new JsonSource(utf8Text(this.bytes).trim())
  }
}

/** Reads a body. It gives nothing unless that is a valid JSON object in UTF-8, with nothing unusual in it. */
export function scanJson(bytes: Uint8Array, keyIndex: KeyIndex, limits: Limits): ScannedJson | undefined {
  if (!isUtf8(bytes)) return undefined
  const scanner = new JsonScanner(bytes, limits.jsonDepth)
  if (scanner.peek() !== OPEN_OBJECT) return undefined
  try {
    const value = scannerOf(keyIndex)(scanner, new Scope(limits, undefined), true)
    return scanner.peek() === -1 ? new ScannedJson(value, scanner) : undefined
  } catch (error) {
    if (error === GIVE_UP || error instanceof SyntaxError) return undefined
    throw error
  }
}
