import { foldCase } from '../../checkers/builtin/text/case-folding.js'
import { Failure } from '../../i18n/failure.js'
import { standardLocale } from '../../i18n/languages.js'
import { echo, type Message, quoted, say, series } from '../../i18n/message.js'
import type { Member } from '../declare/declaration.js'
import { type KeyIndex, keysOf } from '../intake/key-index.js'
import type { Budget } from '../intake/tree.js'
import { recordsOf } from './records.js'

/** How a file is laid out. */
export interface Header {
  readonly separator: string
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

function plain(heading: string): string {
  return foldCase(heading.trim().replace(/\s+/g, ' '))
}

/** Finds the key for a heading: a key or alias as it is declared, and else any of those or a label in any letter case. */
function finder(keyIndex: KeyIndex, budget: Budget): (heading: string) => string | undefined {
  const { translator } = budget.localeOf?.() ?? standardLocale()
  const labelsOf = ({ title, declaration: { label = {} } }: Member): string[] => [
    translator.say(title),
    ...(typeof label === 'string' ? [label] : Object.values(label)),
  ]
  const loosely = new Map<string, string>()
  for (const namesOf of [labelsOf, ({ declaration }: Member) => keysOf(declaration)])
    for (const member of keyIndex.members.toReversed())
      for (const name of namesOf(member)) loosely.set(plain(name), member.declaration.key)
  return (heading) => {
    const key = heading.trim()
    const found = keyIndex.locate(key, 'query', false)
    return found ? found.member.declaration.key + key.slice(found.end) : loosely.get(plain(key))
  }
}

/** The row near the top that names the most columns, by the separator that gives the most. What is above it is a title. */
export function findHeader(
  text: string,
  separator: string | undefined,
  keyIndex: KeyIndex,
  budget: Budget,
): Header {
  const keyOf = finder(keyIndex, budget)
  let best: Header = { separator: separator ?? ',', line: 0, headings: [], keys: [] }
  let most = 0
  for (const one of separator === undefined ? SEPARATORS : [separator]) {
    let line = 0
    let rows = 0
    for (const headings of recordsOf(text.slice(0, SEARCHED.length), one)) {
      line++
      if (headings === undefined || (headings.some(Boolean) && ++rows > SEARCHED.rows)) break
      const keys = headings.map((heading) =>
        heading === '' || heading.length > 200 ? undefined : keyOf(heading),
      )
      const found = new Set(keys.filter(Boolean)).size
      if (found > most) [best, most] = [{ separator: one, line, headings, keys }, found]
    }
  }
  return best
}

/** What is wrong with a file's columns, if anything is. */
export function faultOfHeader({ headings, keys }: Header, keyIndex: KeyIndex): Failure | undefined {
  const { members, tag, set } = keyIndex
  const refuse = (code: string, key: string, columns: readonly (Message | string)[]): Failure =>
    new Failure(code, say(key, { columns: series('and', columns.slice(0, 10)) }))
  const ownerOf = (key: string | undefined): Member | undefined =>
    key === undefined ? undefined : keyIndex.locate(key, 'query', false)?.member
  const owners = new Set(keys.map(ownerOf))
  // Which of a variant's columns are needed depends on each row.
  const needed = members.filter(
    ({ index, declaration }) => declaration.presence === 'required' && index <= (tag?.index ?? index),
  )
  const missing = (keys.length === 0 && needed.length === 0 ? members : needed).filter(
    (member) => !owners.has(member),
  )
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
    const { list, onRepeat, type } = ownerOf(key)?.declaration ?? {}
    const mayRepeat = onRepeat !== undefined || (list !== undefined && type?.structure === undefined)
    return key !== undefined && !mayRepeat && seen.size === seen.add(key).size
  }
  const repeated = named(isRepeat)
  if (repeated.length > 0) return refuse('repeated', 'csv.repeatedColumns', repeated)
  const unknown = set.strict ? named((key) => key === undefined) : []
  return unknown.length > 0 ? refuse('unknown', 'csv.unknownColumns', unknown) : undefined
}
