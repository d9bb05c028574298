import { nextTurn } from '../platform/node.js'

/** Long work that yields wherever it may be paused, so that one piece of code serves callers that can wait and those that cannot. */
export type Steps<T> = Generator<undefined, T, undefined>

/** How long work runs before other requests get a turn. */
const TURN_MS = 8

/** From this length on, other requests get a turn after each parsing of a text. */
export const LARGE_TEXT: number = 2 ** 18

/** Does all the work at once. */
export function runSteps<T>(steps: Steps<T>): T {
  let step = steps.next()
  while (!step.done) step = steps.next()
  return step.value
}

/** A function that does all its work at once, and offers it as `steps` to a caller that can wait. */
export function pausable<Args extends unknown[], T>(
  steps: (...args: Args) => Steps<T>,
): ((...args: Args) => T) & { readonly steps: typeof steps } {
  return Object.assign((...args: Args) => runSteps(steps(...args)), { steps })
}

/** Lets the event loop run between the parts of one request's work. */
export class Pacer {
  readonly #signal: AbortSignal | undefined
  #since = performance.now()

  constructor(signal?: AbortSignal) {
    this.#signal = signal
  }

  /** Whether the work has had its turn. */
  get isDue(): boolean {
    return performance.now() - this.#since > TURN_MS
  }

  /** Waits for the next turn. It throws if the work was called off meanwhile. */
  async pause(): Promise<void> {
    await nextTurn()
    this.#signal?.throwIfAborted()
    this.#since = performance.now()
  }

  /** Does the work, with a pause whenever one is due. */
  async run<T>(steps: Steps<T>): Promise<T> {
    for (;;) {
      const step = steps.next()
      if (this.isDue) await this.pause()
      if (step.done) return step.value
    }
  }
}
