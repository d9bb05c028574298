import lazy from '../lazy/modules.cjs'
import { NATIVE_MATCH_LENGTH } from '../platform/node.js'
import { countSteps, findOverlaps, mayHaveManyStates } from './overlaps.js'
import { isSafeOnV8 } from './v8-safe.js'

/** Below this length, calling into the addon costs more than `re2js` takes to match. */
const ADDON_FROM_LENGTH = 256

/**
 * What the addon reads differently from Go: it rewrites `\Q`, `(?<` and `\p` as if they were
 * JavaScript's, finds `\B` between the bytes of one character, and has its own Unicode version.
 */
const ADDON_MISREADS = /\\[QBpPCcu]|\(\?<|\\x\{|[^\0-\x7f]/

/**
 * For a pattern that starts with `^`, re2js builds a one-pass matcher in up to cubic time: 300 ms for
 * 240 optional letters. An empty group in front prevents that and matches the same texts.
 */
const NO_ONE_PASS = { prefix: '()', instructions: 3 } as const

/** A repeat of nothing is an error, which the empty group would hide. */
const STARTS_WITH_REPEAT = /^(?:\(\?[-a-zA-Z]*\)|\\Q\\E)*[*+?{]/

/** The microseconds that re2js takes for one of the steps that `countSteps` counts. */
const STEP_COST = 0.03

/** With fewer steps than this for each character, a DFA meets few new states and stays the quickest. */
const SPARSE_STEPS = 1 / 16

/** A text with more steps than this is first tried for a match within its first characters. */
const EARLY_MATCH = { fromSteps: 5000, length: 1024, share: 1 / 4 } as const

interface Engine {
  test(text: string): boolean
}

interface Portable extends Engine {
  matcher(text: string): { find(): boolean; end(): number }
  programSize(): number
}

/** Compiles on the addon, or gives nothing where it is absent or might answer differently. */
export function compileOnAddon(source: string): Engine | undefined {
  const Addon = ADDON_MISREADS.test(source) ? undefined : lazy.re2()
  try {
    return Addon && new Addon(source, 'u')
  } catch {
    return undefined
  }
}

/** An RE2 pattern, in the syntax Go reads. It searches unanchored, in linear time. */
export class Matcher {
  /** The pattern as it was written. */
  readonly source: string
  readonly #v8: RegExp | undefined
  readonly #avoidsOnePass: boolean
  readonly #avoidsDfa: boolean
  #overlaps: readonly RegExp[] | undefined
  #re2js: Portable | undefined
  #long: Engine | undefined

  /** @internal Throws a SyntaxError for a pattern that RE2 does not accept. */
  constructor(source: string, { fromClient = false } = {}) {
    // A copy does not keep alive the body that a client's pattern was cut from.
    this.source = fromClient ? structuredClone(source) : source
    this.#avoidsOnePass = fromClient && /\^|\\A/.test(source) && !STARTS_WITH_REPEAT.test(source)
    this.#avoidsDfa = mayHaveManyStates(source)
    this.#v8 = isSafeOnV8(this.source) ? new RegExp(this.source) : undefined
    if (this.#v8 === undefined) this.#portable()
  }

  /** Whether the pattern matches anywhere in the text. */
  test(text: string): boolean {
    if (this.#v8 !== undefined && text.length <= NATIVE_MATCH_LENGTH) return this.#v8.test(text)
    if (text.length < ADDON_FROM_LENGTH || !text.isWellFormed())
      return this.#avoidsDfa ? this.#portable().matcher(text).find() : this.#portable().test(text)
    if (this.#steps(text) > text.length * SPARSE_STEPS) return this.#portable().matcher(text).find()
    this.#long ??= compileOnAddon(this.source) ?? this.#portableForLongText()
    return this.#long.test(text)
  }

  /** @internal Whether {@link cost} can be above zero. */
  get isCostly(): boolean {
    return this.#searches().length > 0
  }

  /** @internal The estimated microseconds that overlapping repeats add to a `test` of this text. */
  cost(text: string): number {
    const steps = this.#steps(text)
    if (steps < EARLY_MATCH.fromSteps) return steps * STEP_COST
    const head = text.slice(0, Math.min(EARLY_MATCH.length, text.length * EARLY_MATCH.share))
    const search = this.#portable().matcher(head)
    // A match that reaches the cut may owe itself to the cut. One before it is found twice, here and by `test`.
    const endsEarly = search.find() && search.end() < head.length
    return (endsEarly ? 2 * this.#steps(head.slice(0, search.end())) : steps) * STEP_COST
  }

  /** @internal The number of instructions, which bounds the work per character. */
  programSize(): number {
    return this.#portable().programSize() - (this.#avoidsOnePass ? NO_ONE_PASS.instructions : 0)
  }

  toString(): string {
    return this.source
  }

  toJSON(): string {
    return this.source
  }

  #searches(): readonly RegExp[] {
    this.#overlaps ??= findOverlaps(this.source)
    return this.#overlaps
  }

  #steps(text: string): number {
    return countSteps(this.#searches(), text)
  }

  /** On long text a DFA is ten times as fast as a one-pass matcher, but it knows no word boundaries. */
  #portableForLongText(): Engine {
    const mayBeOnePass = !this.#avoidsOnePass && this.source[0] === '^' && !/\\[bB]/.test(this.source)
    return mayBeOnePass ? lazy.re2js().RE2JS.compile(NO_ONE_PASS.prefix + this.source) : this.#portable()
  }

  #portable(): Portable {
    try {
      this.#re2js ??= lazy
        .re2js()
        .RE2JS.compile((this.#avoidsOnePass ? NO_ONE_PASS.prefix : '') + this.source)
    } catch (error) {
      throw new SyntaxError((error as Error).message.replace('error parsing regexp: ', ''))
    }
    return this.#re2js
  }
}
