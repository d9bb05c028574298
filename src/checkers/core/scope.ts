import type { Limits } from '../../limits/limits.js'
import { allowManyListeners } from '../../platform/node.js'

/** What a checker's function is told about the call. The plugin adds `request`. */
export interface CheckContext {
  /** The parameter's key. It is empty for a rule across parameters. */
  readonly key: string
  /** Aborts when a checker times out or throws, or the client leaves. Pass it to your query. */
  readonly signal: AbortSignal
}

/** An async checker ran out of time. It travels as an exception, so that `not` cannot turn it into a pass. */
export class Timeout extends Error {
  override readonly name = 'TimeoutError'
}

/** setTimeout fires at once for anything longer. */
export const LONGEST_TIMER: number = 2 ** 31 - 1

/** What the checkers of one request share. Nothing here is allocated until a checker asks for it. */
export class Scope {
  readonly limits: Limits
  private readonly origin: unknown
  private controller: AbortController | undefined = undefined
  private waiting: Set<(reason: unknown) => void> | undefined = undefined

  constructor(limits: Limits, request: unknown) {
    this.limits = limits
    this.origin = request
  }

  /** The request being checked, if there is one. */
  request(): unknown {
    return this.origin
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
    for (const stop of this.waiting ?? []) stop(signal.reason)
  }

  /** Throws the reason if the work was called off, so that no new lookup starts. */
  throwIfAborted(): void {
    this.controller?.signal.throwIfAborted()
  }

  /** Waits for the app's promise, until the time limit or an abort. */
  watch<T>(promise: PromiseLike<T>): Promise<T> {
    const { checkerTimeout } = this.limits
    this.waiting ??= new Set()
    const { waiting } = this
    return new Promise((resolve, reject) => {
      const settle =
        <V>(finish: (value: V) => void) =>
        (value: V): void => {
          clearTimeout(timer)
          waiting.delete(stop)
          finish(value)
        }
      const stop = settle(reject)
      const expire = (): void => stop(new Timeout(`The checker took longer than ${checkerTimeout} ms`))
      const timer = checkerTimeout > LONGEST_TIMER ? undefined : setTimeout(expire, checkerTimeout)
      waiting.add(stop)
      promise.then(settle(resolve), stop)
      if (this.controller?.signal.aborted) stop(this.controller.signal.reason)
    })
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

  get request(): never {
    return this.#scope.request() as never
  }
}
