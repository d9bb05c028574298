import type { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import { JsonSource } from '../../json/source.js'
import { refusesNul } from '../../limits/limits.js'
import { type Checked, walk } from '../check/run.js'
import type { Member, Source } from '../declare/declaration.js'
import { allDeclarations } from '../describe/tree.js'
import type { KeyIndex } from '../intake/key-index.js'
import type { Received } from '../intake/take-in.js'
import { Budget } from '../intake/tree.js'
import { Code, closingLookup, isPlain } from './code.js'
import { Draft } from './draft.js'
import { hasReadNul, isOpen, Remainder, Unfinished } from './hand-over.js'
import { ScannedJson } from './json.js'
import { type QueryScanner, queryScanner, type Texts } from './query.js'

type Values = Record<string, unknown>

/** Accepts the texts of the top level, beside the slots that a JSON body has filled. */
type Accepter = (
  texts: Texts,
  slots: readonly unknown[] | undefined,
  scope: Scope,
) => Values | Unfinished | undefined

const NO_SOURCES: Source[] = []

/** Keys are tried one after another, so beyond this many the walk is as quick. */
const MOST_MEMBERS = 128

function accepting(code: Code, { index, declaration }: Member, keyIndex: KeyIndex): string {
  const name = `v${index}`
  const { list } = declaration
  // A header's list has quotes and white space, which a plain split knows nothing of.
  const isInHeader = list?.separator !== undefined && keyIndex.sourcesOf(index).includes('header')
  const toItems =
    list?.separator === undefined
      ? `if (typeof ${name} === 'string') ${name} = [${name}]`
      : `${name} = typeof ${name} === 'string' && ${name}.split(${code.refer(list.separator)}, Math.min(${code.maxOf(declaration)} + 1, 2 ** 31))`
  const quick =
    isPlain(declaration, keyIndex.set) && !isInHeader
      ? `quick: { ${list ? toItems : ''}\n${code.plain(declaration, name, false)} break done }`
      : ''
  return `let ${name} = texts[${index}]
    if (${name} === undefined) {
      if (slots !== undefined && ${code.refer(isOpen)}(${name} = slots[${index}])) open = true
    } else done: {
      if (slots?.[${index}] !== undefined) return
      ${quick}
      ${name} = new Handed(typeof texts[${index}] === 'string' ? [texts[${index}]] : texts[${index}])
      open = true
    }\n`
}

function accepter(keyIndex: KeyIndex): Accepter {
  const code = new Code()
  const members = keyIndex.members.map((member) => accepting(code, member, keyIndex))
  return code.compile(
    'texts, slots, scope',
    `const limits = scope.limits
    let open = false
    ${members.join('')}${code.finish(keyIndex, true)}return result`,
  )
}

/** Whether code may be generated, which a flag of Node's or a page's policy can forbid. */
function canGenerate(): boolean {
  try {
    return new Code().compile<() => boolean>('', 'return true')()
  } catch (error) {
    if (error instanceof EvalError) return false
    throw error
  }
}

/**
 * Whether a set has quick ways. One with a type of the app's has none: what they accept is taken in again when
 * provenance or a form asks for it, and the app's code must run once for a value.
 */
export function hasQuickWays({ set, wholeBody, twins, claimants }: KeyIndex): boolean {
  if (wholeBody.length + claimants.length > 0 || twins !== undefined || set.members.length > MOST_MEMBERS)
    return false
  // Generated code knows no locale.
  const needsWalk = allDeclarations(set).some(
    ({ localized, type }) =>
      localized || (type.structure?.kind === 'either' ? type.structure.plain : type).isApps,
  )
  return !needsWalk && canGenerate()
}

/** Where each parameter came from. A JSON body gives no texts, and `sources` has all but the query. */
function sourcesIn(texts: Texts, sources: readonly Source[]): (index: number) => Source {
  return (index) => sources[index] ?? (texts[index] === undefined ? 'form' : 'query')
}

const ways = new WeakMap<KeyIndex, QuickWay>()

/** Accepts the usual requests for one plain set without building their trees. It refuses nothing. */
export class QuickWay {
  private readonly keyIndex: KeyIndex
  private readonly scanQuery: QueryScanner
  private readonly accept: Accepter
  private readonly mayDraft: boolean

  private constructor(keyIndex: KeyIndex) {
    this.keyIndex = keyIndex
    this.scanQuery = queryScanner(keyIndex)
    this.accept = accepter(keyIndex)
    this.mayDraft = allDeclarations(keyIndex.set).some(({ steps }) => closingLookup(steps))
  }

  static of(keyIndex: KeyIndex): QuickWay {
    let way = ways.get(keyIndex)
    if (way === undefined) {
      way = new QuickWay(keyIndex)
      ways.set(keyIndex, way)
    }
    return way
  }

  /**
   * Puts the values into `accepted` and gives that, or has the walk finish what does not simply pass.
   * It gives nothing if it gives up, and has then called none of the app's code.
   */
  check(
    { url, queryAt, form, others }: Received<JsonSource | ScannedJson>,
    scope: Scope,
    canWait: boolean,
    accepted: Checked,
  ): Eventually<Checked> | undefined {
    const { limits } = scope
    const texts = form instanceof JsonSource ? undefined : this.scanQuery(url, queryAt)
    if (texts === undefined) return undefined
    let count = texts[texts.length - 1] as number
    let slots: readonly unknown[] | undefined
    const hasEntries = others.length > 0 || Array.isArray(form)
    const sources = hasEntries ? new Array<Source>(texts.length) : NO_SOURCES
    if (form instanceof ScannedJson) {
      count += form.keyCount
      slots = form.found.slots
    } else if (Array.isArray(form)) {
      count += form.length
      for (const { 0: key, 1: value, encoded } of form)
        if (encoded !== undefined || !this.add(texts, sources, key, value, 'form')) return undefined
    }
    for (const { key, value, source, encoded } of others) {
      const name = source === 'header' ? key.toLowerCase() : key
      if (encoded !== undefined || !this.add(texts, sources, name, value, source)) return undefined
    }
    const found = count > limits.keys ? undefined : this.accept(texts, slots, scope)
    if (found === undefined || (refusesNul(limits) && hasReadNul(found))) return undefined
    if (!(found instanceof Unfinished)) {
      accepted.values = found
      return accepted
    }
    const budget = Budget.of(scope)
    budget.isOnRoute = this.keyIndex.route !== undefined
    budget.keys = count
    const rest = new Remainder(found, sourcesIn(texts, sources), form !== undefined, budget, accepted)
    const draft = this.mayDraft && canWait ? new Draft(rest, scope) : undefined
    if (draft?.values !== undefined) return draft.complete()
    // Whether the request is over a limit is known once the tree has grown, and only the walk's own count can say so.
    return rest.root && budget.fault === undefined ? walk(rest, scope, canWait) : undefined
  }

  /** Sorts one value that is not the query's, and says whether it was simple: text, and all from one source. */
  private add(texts: Texts, sources: Source[], key: string, value: unknown, source: Source): boolean {
    const { keyIndex } = this
    const member = keyIndex.keys[source]?.get(key)
    if (member === undefined)
      return (
        !(keyIndex.mindsUnknown && source === 'form') &&
        !keyIndex.stems?.has(key) &&
        !keyIndex.locate(key, source, false)
      )
    if (typeof value !== 'string') return false
    const { index, declaration } = member
    const before = texts[index]
    if (before === undefined) texts[index] = value
    else if (sources[index] !== source || declaration.list === undefined) return false
    else if (typeof before === 'string') texts[index] = [before, value]
    else (before as string[]).push(value)
    sources[index] = source
    return true
  }
}
