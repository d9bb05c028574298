import lazy from '../lazy/modules.cjs'
import { isSafeOnV8 } from './v8-safe.js'

/** Below this length, calling into the addon costs more than `re2js` takes to match. */
const ADDON_FROM_LENGTH = 256

/** V8 keeps a backtracking entry per repeated character, so long text stays on RE2. */
const V8_UP_TO_LENGTH = 256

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

/**
 * Whether a pattern can start a long counted repeat at many places, as `a[ab]{20}c` can. Its DFA then
 * has millions of states, and on short texts re2js builds them without end, 20 times slower than searching.
 */
function mayHaveManyStates(source: string): boolean {
  return /\{(?:\d+,)?\d\d/.test(source) && (source[0] !== '^' || /[*+].*\{/.test(source))
}

interface Engine {
  test(text: string): boolean
}

interface Portable extends Engine {
  matcher(text: string): { find(): boolean }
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
  #re2js: Portable | undefined
  #long: Engine | undefined

  /** @internal Throws a SyntaxError for a pattern that RE2 does not accept. */
  constructor(source: string, { fromClient = false } = {}) {
    this.source = source
    this.#avoidsOnePass = fromClient && /\^|\\A/.test(source) && !STARTS_WITH_REPEAT.test(source)
    this.#avoidsDfa = mayHaveManyStates(source)
    this.#v8 = isSafeOnV8(source) ? new RegExp(source) : undefined
    if (this.#v8 === undefined) this.#portable()
  }

  /** Whether the pattern matches anywhere in the text. */
  test(text: string): boolean {
    if (this.#v8 !== undefined && text.length <= V8_UP_TO_LENGTH) return this.#v8.test(text)
    if (text.length < ADDON_FROM_LENGTH || !text.isWellFormed())
      return this.#avoidsDfa ? this.#portable().matcher(text).find() : this.#portable().test(text)
    this.#long ??= compileOnAddon(this.source) ?? this.#portable()
    return this.#long.test(text)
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
