import { toJavaScriptPattern } from './to-javascript.js'

// A pattern such as `a[ab]{20}c` starts its counted repeat at every `a`, while earlier starts are still under
// way. Its DFA has millions of states, so every engine ends up following each start by itself.

const ATOM = String.raw`\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]|\\[xpP]\{\^?\w*\}|\\x..|\\[pP].|\\[^bBAzQE]|[^\\()|^$]`
const PIECE = new RegExp(
  String.raw`(${ATOM})(?:(\{(?:\d+,)??(\d+),?\}|[*+?])\??)?|\\Q.*?(?:\\E|$)|\(\?(?:P?<\w*>|[-a-zA-Z]*[:)])|\\?.`,
  'gsu',
)
const OPENING_REPEAT = new RegExp(String.raw`^(?:${ATOM})\{[\d,]+\}`, 'u')
/** A repeat with a lower count has too few states to matter. */
const LONG_COUNT = 10
/** After so many steps the rest of a text is taken to be alike, which bounds the work of counting. */
const COUNTED_STEPS = 2 ** 21

function isAnchored(source: string): boolean {
  return source[0] === '^' && !/[*+].*\{/.test(source)
}

/**
 * Whether a pattern may start a long counted repeat at many places. On short texts re2js would then build
 * states without end, 20 times slower than searching. A repeat that opens the pattern has one state for each count.
 */
export function mayHaveManyStates(source: string): boolean {
  return /\{(?:\d+,)?\d\d/.test(source.replace(OPENING_REPEAT, '')) && !isAnchored(source)
}

/** For each long counted repeat that follows single characters, a search for those and the repeat's run. */
export function findOverlaps(source: string): RegExp[] {
  if (!mayHaveManyStates(source)) return []
  const flags = /\(\?[a-zA-Z]*i/.test(source) ? 'giu' : 'gu'
  const searches: RegExp[] = []
  let lead = ''
  for (const { 0: piece, 1: atom, 2: repeat, 3: count, index } of source.matchAll(PIECE)) {
    // The first run that completes a repeat at the pattern's end is a match, which ends the search.
    if (lead !== '' && Number(count) >= LONG_COUNT && index + piece.length < source.length) {
      const search = toJavaScriptPattern(`${lead}${atom}{0,${count}}`)
      if (search !== undefined) searches.push(new RegExp(search, flags))
    }
    lead = atom !== undefined && repeat === undefined ? lead + atom : ''
  }
  return searches
}

/** The characters that all runs of these searches cover, each counted once for every run that it is in. */
export function countSteps(searches: readonly RegExp[], text: string): number {
  let steps = 0
  for (const search of searches) {
    search.lastIndex = 0
    for (let run = search.exec(text); run !== null; run = search.exec(text)) {
      steps += run[0].length
      // A search that starts inside a surrogate pair goes back to the pair's start.
      search.lastIndex = run.index + ((text.codePointAt(run.index) as number) > 0xffff ? 2 : 1)
      if (steps > COUNTED_STEPS) return (steps * text.length) / search.lastIndex
    }
  }
  return steps
}
