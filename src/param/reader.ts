import type { Locale } from '../i18n/languages.js'
import type { JsonSource } from '../json/source.js'
import { type Limits, refusesNul } from '../limits/limits.js'
import { hasAcceptedNul, holdsNul } from './check/nul.js'
import { type Checked, Run } from './check/run.js'
import type { KeyIndex } from './intake/key-index.js'
import { type Received, takeIn } from './intake/take-in.js'
import { Budget, type Tree } from './intake/tree.js'
import { once } from './once.js'
import { DraftRun } from './quick/draft.js'
import { ScannedJson, scanJson } from './quick/json.js'
import { hasQuickWays, QuickWay } from './quick/quick-way.js'

/** What came with one request, whose JSON body may have been scanned. */
export type AnyReceived = Received<JsonSource | ScannedJson>

function takeInWhole(keyIndex: KeyIndex, received: AnyReceived, budget: Budget): Tree {
  const { form } = received
  return takeIn(
    keyIndex,
    (form instanceof ScannedJson ? { ...received, form: form.source() } : received) as Received,
    budget,
  )
}

/** What a quick way has found, unless it has accepted a NUL that the walk has to refuse. */
function unlessNul(found: ReturnType<QuickWay['read']>, limits: Limits): typeof found {
  if (found === undefined || !refusesNul(limits)) return found
  return ('values' in found ? holdsNul(found.values) : hasAcceptedNul(found.root)) ? undefined : found
}

/** A request that a quick way has accepted, wholly or in part. */
class Accepted implements Checked {
  readonly problems = undefined
  values: Record<string, unknown>
  readonly #keyIndex: KeyIndex
  readonly #received: AnyReceived
  readonly #limits: Limits
  #tree: Tree | undefined = undefined

  constructor(values: Record<string, unknown>, keyIndex: KeyIndex, received: AnyReceived, limits: Limits) {
    this.values = values
    this.#keyIndex = keyIndex
    this.#received = received
    this.#limits = limits
  }

  sent(): Tree {
    this.#tree ??= takeInWhole(this.#keyIndex, this.#received, Budget.endless(this.#limits))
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

  /** Takes a request in with no quick way, for a walk of the caller's own. */
  takeIn(received: AnyReceived, limits: Limits, localeOf: () => Locale): Tree {
    return takeInWhole(this.keyIndex, received, new Budget(limits, localeOf))
  }

  /** Gives a finished check if all has simply passed, and else the {@link Run} whose `check` is still to be called. */
  start<Request>(
    received: AnyReceived,
    limits: Limits,
    request: Request,
    canWait: boolean,
    localeOf: (request: Request) => Locale,
  ): Checked | Run {
    const { keyIndex } = this
    const { form } = received
    const way =
      this.way ?? (form instanceof ScannedJson ? QuickWay.of(form.found.keyIndex as KeyIndex) : undefined)
    const found = unlessNul(way?.read(received, limits), limits)
    if (found !== undefined && 'values' in found)
      return new Accepted(found.values, keyIndex, received, limits)
    const locale = once(localeOf, request)
    if (found === undefined) return new Run(this.takeIn(received, limits, locale), request, canWait)
    found.budget.localeOf = locale
    const whole = new Accepted({}, keyIndex, received, limits)
    return found.draft !== undefined && canWait
      ? new DraftRun(found.draft, found, request, canWait, whole)
      : new Run(found, request, canWait, whole)
  }
}
