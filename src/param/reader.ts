import type { Scope } from '../checkers/core/scope.js'
import type { Eventually } from '../checkers/core/sequence.js'
import type { JsonSource } from '../json/source.js'
import type { Limits } from '../limits/limits.js'
import { type Checked, NO_VALUES, walk } from './check/run.js'
import type { KeyIndex } from './intake/key-index.js'
import { type Received, takeIn } from './intake/take-in.js'
import { Budget, type Tree } from './intake/tree.js'
import { ScannedJson, scanJson } from './quick/json.js'
import { hasQuickWays, QuickWay } from './quick/quick-way.js'

/** What came with one request, whose JSON body may have been scanned. */
export type AnyReceived = Received<JsonSource | ScannedJson>

/** What a quick way has accepted of a request. Its tree is only made when something asks for that. */
class Accepted implements Checked {
  readonly problems = undefined
  values = NO_VALUES
  readonly #reader: Reader
  readonly #received: AnyReceived
  readonly #limits: Limits
  #tree: Tree | undefined = undefined

  constructor(reader: Reader, received: AnyReceived, limits: Limits) {
    this.#reader = reader
    this.#received = received
    this.#limits = limits
  }

  sent(): Tree {
    this.#tree ??= this.#reader.takeIn(this.#received, Budget.endless(this.#limits))
    return this.#tree
  }
}

/** Reads the requests of one route, or the inputs of one set's `parse`: by a quick way if it can, and else by the walk. */
export class Reader {
  readonly keyIndex: KeyIndex
  private readonly isQuick: boolean
  /** A variant has none of its own, but its branches have once a JSON body has named one. */
  private readonly way: QuickWay | undefined

  constructor(keyIndex: KeyIndex, isQuick: boolean = hasQuickWays(keyIndex)) {
    this.keyIndex = keyIndex
    this.isQuick = isQuick
    this.way = isQuick && keyIndex.tag === undefined ? QuickWay.of(keyIndex) : undefined
  }

  /** Reads a JSON body in one pass, if it is a usual one. */
  scanJson(bytes: Uint8Array, limits: Limits): ScannedJson | undefined {
    return this.isQuick ? scanJson(bytes, this.keyIndex, limits) : undefined
  }

  /** Takes a request in with no quick way. */
  takeIn(received: AnyReceived, budget: Budget): Tree {
    const { form } = received
    const whole = form instanceof ScannedJson ? { ...received, form: form.source() } : received
    return takeIn(this.keyIndex, whole as Received, budget)
  }

  /** Checks a request. It throws what a checker threw, and unless it `canWait` it makes no promise. */
  check(received: AnyReceived, scope: Scope, canWait: boolean): Eventually<Checked> {
    const { form } = received
    const way =
      this.way ?? (form instanceof ScannedJson ? QuickWay.of(form.found.keyIndex as KeyIndex) : undefined)
    return (
      way?.check(received, scope, canWait, new Accepted(this, received, scope.limits)) ??
      walk(this.takeIn(received, Budget.of(scope)), scope, canWait)
    )
  }
}
