import { LONGEST_TIMER } from '../checkers/core/scope.js'

interface Waiter {
  readonly bytes: number
  admit(): void
}

/** Bytes of a budget that one request holds. */
export interface Share {
  /** Gives back all but this many bytes. */
  keep(bytes: number): void
}

/**
 * Memory that requests share, first come first served. A request takes all that it needs at once, so
 * two can never wait for each other. One that needs more than there is gets all of it, and runs alone.
 */
export class MemoryBudget {
  readonly size: number
  readonly #waiting = new Set<Waiter>()
  #used = 0

  constructor(size: number) {
    this.size = size
  }

  /** Waits for a share; nothing if `timeout` milliseconds pass first. It rejects when the signal aborts. */
  take(wanted: number, timeout: number, signal: AbortSignal): Promise<Share | undefined> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted()
      const bytes = Math.min(wanted, this.size, Number.MAX_SAFE_INTEGER)
      const stopWaiting = (): void => {
        this.#waiting.delete(waiter)
        clearTimeout(timer)
        signal.removeEventListener('abort', abort)
      }
      const giveUp = (settle: () => void) => (): void => {
        stopWaiting()
        settle()
        this.#admit()
      }
      const waiter: Waiter = {
        bytes,
        admit: () => {
          stopWaiting()
          resolve(this.#share(bytes))
        },
      }
      const abort = giveUp(() => reject(signal.reason))
      const expire = giveUp(() => resolve(undefined))
      const timer = timeout > LONGEST_TIMER ? undefined : setTimeout(expire, timeout)
      signal.addEventListener('abort', abort)
      this.#waiting.add(waiter)
      this.#admit()
    })
  }

  #share(bytes: number): Share {
    let held = this.size === Infinity ? 0 : bytes
    this.#used += held
    return {
      keep: (kept) => {
        const freed = Math.max(0, held - kept)
        held -= freed
        this.#used -= freed
        this.#admit()
      },
    }
  }

  #admit(): void {
    for (const waiter of this.#waiting) {
      if (this.#used + waiter.bytes > this.size) return
      waiter.admit()
    }
  }
}
