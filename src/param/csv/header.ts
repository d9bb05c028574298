import { foldCase } from '../../checkers/builtin/text/case-folding.js'
import { Failure } from '../../i18n/failure.js'
import { standardLocale } from '../../i18n/languages.js'
import { echo, type Message, quoted, say, series } from '../../i18n/message.js'
import type { Steps } from '../../limits/steps.js'
import { itemOf } from '../declare/bind-checkers.js'
import type { Declaration, Member } from '../declare/declaration.js'
import { type KeyIndex, keyIndexOf, keysOf } from '../intake/key-index.js'
import { firstStep, nestedKey } from '../intake/key-path.js'
import type { Budget } from '../intake/tree.js'
import { type Dialect, recordsOf } from './records.js'

/** How a file is laid out. */
export interface Header extends Dialect {
  /** The header's own line, from 1. */
  readonly line: number
  /** Each column's heading as it was written. */
  readonly headings: readonly string[]
  /** For each column, the key that it stands for, if the set has one. */
  readonly keys: readonly (string | undefined)[]
}

/** In a file of one column no separator is seen, and the first here is the least likely to be in a value. */
const SEPARATORS = ['\t', ';', ',']

/** A header is looked for in this many characters, and in this many rows that are not blank. */
const SEARCHED = { length: 2 ** 16, rows: 20 }

const LONGEST_HEADING = 200
const HEADINGS_PER_STEP = 256

function plain(heading: string): string {
  return foldCase(heading.trim().replace(/\s+/g, ' '))
}

/** Finds the key for a heading. Each of its steps is a key or alias as it is declared, or else any of those or a label in any letter case. */
function finder(top: KeyIndex, budget: Budget): (heading: string) => string | undefined {
  const { translator } = budget.localeOf?.() ?? standardLocale()
  const labelsOf = ({ title, declaration: { label = {} } }: Member): string[] => [
    translator.say(title),
    ...(typeof label === 'string' ? [label] : Object.values(label)),
  ]
  const byName = new Map<KeyIndex, Map<string, Member>>()
  const loosely = (keyIndex: KeyIndex, name: string): Member | undefined => {
    const members = byName.get(keyIndex) ?? new Map<string, Member>()
    if (!byName.has(keyIndex))
      for (const namesOf of [labelsOf, ({ declaration }: Member) => keysOf(declaration)])
        for (const member of keyIndex.members.toReversed())
          for (const one of namesOf(member)) members.set(plain(one), member)
    byName.set(keyIndex, members)
    return members.get(plain(name))
  }
  /** A key with the steps that follow it, spelt as the sets inside it have them. */
  const withSteps = (key: string, declaration: Declaration, rest: string): string => {
    const { structure } = declaration.type
    const step = firstStep(rest)
    if (step === undefined || structure === undefined) return key + rest
    if (declaration.list) return withSteps(nestedKey(key, step.name), itemOf(declaration), step.rest)
    if ('value' in structure) return key + rest
    const keyIndex = keyIndexOf(structure.set)
    const inner = (keyIndex.locate(step.name, 'query', true)?.member ?? loosely(keyIndex, step.name))
      ?.declaration
    return inner ? withSteps(nestedKey(key, inner.key), inner, step.rest) : key + rest
  }
  return (heading) => {
    const key = heading.trim()
    const found = top.locate(key, 'query', false)
    const whole = found ? undefined : loosely(top, key)
    if (whole !== undefined) return whole.declaration.key
    const end = found?.end ?? key.search(/[[.]/)
    const declaration = (found?.member ?? (end > 0 ? loosely(top, key.slice(0, end)) : undefined))
      ?.declaration
    const isKnown = declaration !== undefined && (found ?? declaration.type.structure) !== undefined
    return isKnown ? withSteps(declaration.key, declaration, key.slice(end)) : undefined
  }
}

function ownerOf(key: string | undefined, keyIndex: KeyIndex): Member | undefined {
  return key === undefined ? undefined : keyIndex.locate(key, 'query', false)?.member
}

/** The parameters that need a column and have none. Which of a variant's are needed depends on each row. */
function missingFrom(keys: Header['keys'], keyIndex: KeyIndex): Member[] {
  const { members, tag } = keyIndex
  const owners = new Set(keys.map((key) => ownerOf(key, keyIndex)))
  const needed = members.filter(
    ({ index, declaration }) => declaration.presence === 'required' && index <= (tag?.index ?? index),
  )
  return (keys.length === 0 && needed.length === 0 ? members : needed).filter((member) => !owners.has(member))
}

/** The ways in which text may be written. One with spaces comes after the same without. */
function dialectsOf(text: string, separators: readonly string[]): Dialect[] {
  return separators.flatMap((separator) =>
    [false, true]
      .filter((isSpaced) => !isSpaced || (separator !== ' ' && text.includes(`${separator} `)))
      .map((isSpaced) => ({ separator, isSpaced })),
  )
}

/** Whether a header reads the same line better than another that names as many columns. */
function isBetterCut(one: Header, other: Header): boolean {
  if (one.line !== other.line) return false
  if (one.separator === other.separator) return one.headings.some((text, at) => text !== other.headings[at])
  // By the wrong separator, `home[zip],other` is one key that runs on.
  const longest = ({ keys }: Header): number => keys.reduce((most, key = '') => Math.max(most, key.length), 0)
  return longest(one) < longest(other)
}

/** The row near the top that names the most columns, by the separator that gives the most. What is above it is a title. */
export function* findHeader(
  text: string,
  separator: string | undefined,
  keyIndex: KeyIndex,
  budget: Budget,
): Steps<Header> {
  const keyOf = finder(keyIndex, budget)
  const start = text.slice(0, SEARCHED.length)
  let best: Header = { separator: separator ?? ',', isSpaced: false, line: 0, headings: [], keys: [] }
  let most = 0
  for (const dialect of dialectsOf(start, separator === undefined ? SEPARATORS : [separator])) {
    let line = 0
    let rows = 0
    for (const headings of recordsOf(start, dialect)) {
      line++
      yield
      if (headings?.some(Boolean) === false) continue
      if (headings === undefined || ++rows > SEARCHED.rows) break
      const keys: (string | undefined)[] = []
      for (const heading of headings) {
        keys.push(heading === '' || heading.length > LONGEST_HEADING ? undefined : keyOf(heading))
        if (keys.length % HEADINGS_PER_STEP === 0) yield
      }
      const found = new Set(keys.filter(Boolean)).size
      const header = { ...dialect, line, headings, keys }
      if (found > most || (found === most && isBetterCut(header, best))) [best, most] = [header, found]
      // A row like this is no title. If a longer header below it were taken, the rows between would be lost.
      const isMostlyKnown = found > Math.max(1, headings.filter(Boolean).length / 2)
      if (isMostlyKnown && missingFrom(keys, keyIndex).length === 0) break
    }
  }
  return best
}

/** What is wrong with a file's columns, if anything is. */
export function faultOfHeader({ headings, keys }: Header, keyIndex: KeyIndex): Failure | undefined {
  const refuse = (code: string, key: string, columns: readonly (Message | string)[]): Failure =>
    new Failure(code, say(key, { columns: series('and', columns.slice(0, 10)) }))
  const missing = missingFrom(keys, keyIndex)
  const shown = missing.filter(({ declaration }) => !declaration.hidden)
  if (missing.length > 0 || keys.length === 0)
    return refuse(
      'required',
      'csv.missingColumns',
      shown.map(({ title }) => say('quoted', { text: title })),
    )
  const named = (test: (key: string | undefined, at: number) => boolean): Message[] =>
    headings
      .filter((heading, at) => heading.trim() !== '' && test(keys[at], at))
      .map((heading) => quoted(echo(heading)))
  const seen = new Set<string>()
  const isRepeat = (key: string | undefined): boolean => {
    const { list, onRepeat, type } = ownerOf(key, keyIndex)?.declaration ?? {}
    const mayRepeat = onRepeat !== undefined || (list !== undefined && type?.structure === undefined)
    return key !== undefined && !mayRepeat && seen.size === seen.add(key).size
  }
  const repeated = named(isRepeat)
  if (repeated.length > 0) return refuse('repeated', 'csv.repeatedColumns', repeated)
  const unknown = keyIndex.set.strict ? named((key) => key === undefined) : []
  return unknown.length > 0 ? refuse('unknown', 'csv.unknownColumns', unknown) : undefined
}
