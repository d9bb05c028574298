import { Scope } from '../../checkers/core/scope.js'
import type { Limits } from '../../limits/limits.js'
import { AMPERSAND, byteAt, endOfLiteral, hold, wordAt } from '../../wire/held-text.js'
import { wordsOf } from '../../wire/key-table.js'
import { decodeRange } from '../../wire/percent.js'
import { endOfPair } from '../../wire/urlencoded.js'
import type { Member, SetModel } from '../declare/declaration.js'
import { Input, type SentValues } from './input.js'
import type { KeyIndex } from './key-index.js'
import { countRepeatable, gathering, ParserSource } from './parser-source.js'

/** What a {@link QueryParser} found. */
export class SortedQuery {
  /** Absent unless every parameter simply passed. */
  values: Record<string, unknown> | undefined
  private readonly sent: readonly SentValues[]
  private readonly keyCount: number
  private readonly keyIndex: KeyIndex
  private readonly limits: Limits
  private made: Input | undefined = undefined

  constructor(
    values: SortedQuery['values'],
    sent: readonly SentValues[],
    keyCount: number,
    keyIndex: KeyIndex,
    limits: Limits,
  ) {
    this.values = values
    this.sent = sent
    this.keyCount = keyCount
    this.keyIndex = keyIndex
    this.limits = limits
  }

  /** Whether it is a finished check. If not, a `Run` takes its input. */
  hasPassed(): this is { values: Record<string, unknown> } {
    return this.values !== undefined
  }

  get problems(): undefined {
    return undefined
  }

  /** Made on first use: most requests that pass never need it. */
  get input(): Input {
    if (this.made === undefined) {
      this.made = new Input(this.keyIndex, this.limits, false)
      this.made.byMember = this.sent
      this.made.count(this.keyCount)
    }
    return this.made
  }
}

/**
 * Reads a request that has no form, from the query that starts at `from` and the path's segments. It gives
 * nothing unless the query is ASCII, and each key is surely foreign or else a parameter's own, sent once or for a list.
 */
export type QueryParser = (
  text: string,
  from: number,
  path: unknown,
  limits: Limits,
) => SortedQuery | undefined

/** Keys are tried one after another, so beyond this many a `KeyTable` is the quicker way. */
const MOST_MEMBERS = 128

function isInPath({ route, sources }: KeyIndex, { index }: Member): boolean {
  return route !== undefined && sources[index]?.includes('path') === true
}

/** Whether a parameter can only be in the query, or only in one segment, when there is no form. */
function isInUrl(keyIndex: KeyIndex, member: Member): boolean {
  const sources = keyIndex.sourcesOf(member.index)
  if (isInPath(keyIndex, member)) return sources.length === 1 && member.declaration.aliases.length === 0
  return keyIndex.route === undefined || sources.every((source) => source === 'query' || source === 'form')
}

/** The end of a pair that no parameter has, or -1 if that is in doubt. */
function endOfForeignPair(keyIndex: KeyIndex, text: string, start: number): number {
  const end = endOfPair(text, start)
  const equals = text.indexOf('=', start)
  return equals !== -1 && equals < end && keyIndex.isForeign(text.slice(start, equals)) ? end : -1
}

/** The source that puts each parameter's text, or a list's texts, in the variables `s0`, `s1`… */
function scanning(source: ParserSource, keyIndex: KeyIndex, strict: boolean): string {
  const word = source.refer(wordAt)
  let declared = ''
  let finding = ''
  let keeping = ''
  for (const member of keyIndex.members) {
    const { index, declaration } = member
    const sent = `s${index}`
    if (isInPath(keyIndex, member)) {
      declared += `const ${sent} = path[${JSON.stringify(declaration.key)}]
        if (${sent} !== undefined && typeof ${sent} !== 'string') return\n`
      continue
    }
    declared += `let ${sent}\n`
    const words = wordsOf(keyIndex.queryTable.keys[index] as string)
    if (words.length === 0) continue
    const tests = words.map(
      ([bits, mask], at) => `(${at === 0 ? 'first' : `${word}(start + ${at * 4})`} & ${mask}) === ${bits}`,
    )
    finding += `if (${tests.join(' && ')}) { index = ${index}; start += ${declaration.key.length + 1} } else `
    const again = `if (typeof ${sent} === 'string') ${sent} = [${sent}, value]; else ${sent}.push(value)`
    keeping += `case ${index}: if (${sent} === undefined) ${sent} = value; else ${declaration.list ? again : 'return'}; break\n`
  }
  if (keyIndex.keys.query === undefined && !strict) return `${declared}const count = 0\n`
  const skip = `${source.refer(endOfForeignPair)}(${source.refer(keyIndex)}, text, start)`
  return `${declared}const length = text.length
    if (from < length && !${source.refer(hold)}(text)) return
    let count = 0
    for (let start = from, end = 0, index = 0; start < length; start = end + 1, count++) {
      const first = ${word}(start)
      ${finding}${strict ? 'return' : `if ((end = ${skip}) === -1) return; else continue`}
      end = ${source.refer(endOfLiteral)}(start)
      const value = ${source.refer(byteAt)}(end) === ${AMPERSAND}
        ? text.slice(start, end)
        : ${source.refer(decodeRange)}(text, start, end = ${source.refer(endOfPair)}(text, end))
      if (value === undefined) return
      switch (index) { ${keeping} }
    }
    if (count > limits.keys) return\n`
}

/** The source that sets `passed` to the values if all simply pass. It is empty where the app's code has a say. */
function checking(source: ParserSource, { members, rules, checks }: SetModel): string {
  const isRepeatable = members.every(({ declaration: { steps } }) => countRepeatable(steps) === steps.length)
  if (!isRepeatable || rules.length + checks.length > 0) return ''
  const blocks = members.map((member, at) =>
    source.parameter(member, { sent: `s${at}`, parsed: 'undefined', otherwise: 'break all' }),
  )
  return `all: {
      const run = new ${source.refer(Scope)}(limits, undefined)
      ${blocks.join('')}${gathering(members)}passed = values
    }\n`
}

/**
 * Writes a parser that goes from a URL to a set's values in one function, which spares most requests an `Input`
 * and a `Run`. It refuses nothing, and the only outside text in it is the declared names and keys, as JSON strings.
 * There is none for a variant, a very large set, or one that reads headers, cookies or a whole body.
 */
export function generatedQueryParser(set: SetModel, keyIndex: KeyIndex): QueryParser | undefined {
  if (set.tag !== undefined || set.members.length > MOST_MEMBERS) return undefined
  if (!set.members.every((member) => isInUrl(keyIndex, member))) return undefined
  const source = new ParserSource()
  const sent = set.members.map(({ index }) => `s${index}`)
  return source.compile(
    'text, from, path, limits',
    `${scanning(source, keyIndex, set.strict)}let passed
    ${checking(source, set)}
    return new ${source.refer(SortedQuery)}(passed, [${sent}], count, ${source.refer(keyIndex)}, limits)`,
  )
}
