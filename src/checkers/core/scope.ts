import { type Locale, standardLocale } from '../../i18n/languages.js'
import { type Listing, newListing } from '../../json/listing.js'
import type { Limits } from '../../limits/limits.js'
import { allowManyListeners, cancelTimer } from '../../platform/node.js'
import { Turns } from './turns.js'

/** What a checker's function is told about the call. The plugin adds `request`. */
export interface CheckContext {
  /** The parameter's key. It is empty for a rule across parameters. */
  readonly key: string
  /** The caller's locale: the whole tag that chose the language, such as `en-GB`. */
  readonly lang: string
  /** Aborts when a checker times out or throws, or the client leaves. Pass it to your query. */
  readonly signal: AbortSignal
}

/** An async checker ran out of time. It travels as an exception, so that `not` cannot turn it into a pass. */
export class Timeout extends Error {
  override readonly name = 'TimeoutError'
}

/** setTimeout fires at once for anything longer. */
export const LONGEST_TIMER: number = 2 ** 31 - 1

/** One promise that a scope is waiting for. */
interface Wait {
  readonly reject: (reason: unknown) => void
  /** Whether it is the app's, and so has the time limit. */
  readonly isWatched: boolean
  timer: ReturnType<typeof setTimeout> | undefined
}

/** What the checkers of one request share. Nothing here is allocated until a checker asks for it. */
export class Scope {
  readonly limits: Limits
  /** The scope whose batches it adds to: itself, unless it is that of a call which may outlive its request. */
  readonly root: Scope
  /** On a root, what is told when the last promise of the app's under it has settled. */
  idleListener: { onIdle(): void } | undefined = undefined
  /** On a root, what finds the caller's locale. Without it, that is English. */
  localeOf: ((request: never) => Locale) | undefined = undefined
  private readonly origin: unknown
  private foundLocale: Locale | undefined = undefined
  private controller: AbortController | undefined = undefined
  private waiting: Set<Wait> | undefined = undefined
  private kept: Map<object, unknown> | undefined = undefined
  private ownTurns: Turns | undefined = undefined
  private watched = 0

  constructor(limits: Limits, request: unknown, root?: Scope) {
    this.limits = limits
    this.origin = request
    this.root = root ?? this
  }

  /** Whether, on a root, no promise of the app's is being waited for. */
  get isIdle(): boolean {
    return this.watched === 0
  }

  /** What holds the lookups inside nested parameters to `limits.concurrency`. */
  get turns(): Turns {
    this.root.ownTurns ??= new Turns(this.limits.concurrency)
    return this.root.ownTurns
  }

  /** What bounds the faults that checkers list against schemas. */
  get listing(): Listing {
    return this.root.keep(newListing, newListing)
  }

  /** What `owner` keeps for as long as this scope lasts. It is made at the first call. */
  keep<T extends object>(owner: object, make: (scope: Scope) => T): T {
    this.kept ??= new Map()
    let value = this.kept.get(owner) as T | undefined
    if (value === undefined) {
      value = make(this)
      this.kept.set(owner, value)
    }
    return value
  }

  /** The request being checked, if there is one. */
  request(): unknown {
    return this.origin
  }

  /** The caller's locale. It is found when it is first asked for, which for most requests is never. */
  locale(): Locale {
    const { root } = this
    root.foundLocale ??= root.localeOf?.(root.origin as never)
    return root.foundLocale ?? standardLocale()
  }

  now(): number {
    return Date.now()
  }

  get signal(): AbortSignal {
    if (this.controller === undefined) {
      this.controller = new AbortController()
      // Every lookup of a request may listen to it, and there can be one for each row.
      allowManyListeners(this.controller.signal)
    }
    return this.controller.signal
  }

  /** Tells running checkers to stop, and stops waiting for them. */
  abort(reason?: unknown): void {
    const { signal } = this
    this.controller?.abort(reason)
    for (const wait of this.waiting ?? []) this.stop(wait, signal.reason)
  }

  /** Throws the reason if the work was called off, so that no new lookup starts. */
  throwIfAborted(): void {
    this.controller?.signal.throwIfAborted()
  }

  /** Waits for the app's promise, until the time limit or an abort. It gives what `next` makes of the value. */
  watch<T, R = T>(promise: PromiseLike<T>, next?: (value: T) => R | Promise<R>): Promise<R> {
    return this.race(promise, true, next)
  }

  /** Waits until an abort for a promise of ours, whose work has a time limit of its own. */
  follow<T>(promise: PromiseLike<T>): Promise<T> {
    return this.race(promise, false)
  }

  private race<T, R>(promise: PromiseLike<T>, isWatched: boolean, next?: (value: T) => unknown): Promise<R> {
    return new Promise((resolve, reject) => {
      const wait: Wait = { reject, isWatched, timer: undefined }
      this.waiting ??= new Set()
      this.waiting.add(wait)
      if (isWatched) {
        this.root.watched++
        this.startTimer(wait)
      }
      const onValue = (value: T): void => {
        try {
          if (this.end(wait)) resolve((next === undefined ? value : next(value)) as R)
        } catch (error) {
          reject(error)
        }
      }
      // Unlike a promise, a thenable may throw, give another thenable, or call back in another request's async context.
      Promise.resolve(promise).then(onValue, (error) => this.stop(wait, error))
      if (this.controller?.signal.aborted) this.stop(wait, this.controller.signal.reason)
    })
  }

  private startTimer(wait: Wait): void {
    const { checkerTimeout } = this.limits
    if (checkerTimeout > LONGEST_TIMER) return
    const expire = (): void =>
      this.stop(wait, new Timeout(`The checker took longer than ${checkerTimeout} ms`))
    wait.timer = setTimeout(expire, checkerTimeout)
  }

  private stop(wait: Wait, reason: unknown): void {
    if (this.end(wait)) wait.reject(reason)
  }

  /** Ends a wait, and says whether it was still open. */
  private end(wait: Wait): boolean {
    if (!this.waiting?.delete(wait)) return false
    if (wait.timer !== undefined) cancelTimer(wait.timer)
    if (wait.isWatched && --this.root.watched === 0) this.root.idleListener?.onIdle()
    return true
  }
}

/** The {@link CheckContext} for one call. */
export class Context implements CheckContext {
  readonly key: string
  readonly #scope: Scope

  constructor(key: string, scope: Scope) {
    this.key = key
    this.#scope = scope
  }

  get signal(): AbortSignal {
    return this.#scope.signal
  }

  get lang(): string {
    return this.#scope.locale().tag
  }

  get request(): never {
    return this.#scope.request() as never
  }
}
