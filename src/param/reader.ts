import type { Locale } from '../i18n/languages.js'
import type { JsonSource } from '../json/source.js'
import type { Limits } from '../limits/limits.js'
import { type Checked, Run } from './check/run.js'
import type { KeyIndex } from './intake/key-index.js'
import { type Received, takeIn } from './intake/take-in.js'
import { Budget, type Tree } from './intake/tree.js'
import { Remainder } from './quick/hand-over.js'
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

/** Finds a request's locale when it is first asked for, which for most requests is never. */
export function lazyLocale<Request>(localeOf: (request: Request) => Locale, request: Request): () => Locale {
  let locale: Locale | undefined
  return () => {
    locale ??= localeOf(request)
    return locale
  }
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
    const found = way?.read(received, limits)
    if (found !== undefined && !(found instanceof Remainder))
      return new Accepted(found, keyIndex, received, limits)
    const locale = lazyLocale(localeOf, request)
    if (found !== undefined) found.budget.localeOf = locale
    const run = found && way?.runFor(found, request, canWait, new Accepted({}, keyIndex, received, limits))
    return run ?? new Run(this.takeIn(received, limits, locale), request, canWait)
  }
}
