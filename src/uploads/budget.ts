import { LONGEST_TIMER } from '../checkers/core/scope.js'

interface Waiter {
  readonly bytes: number
  readonly rest: number | undefined
  admit(): void
}

/** Bytes of a budget that one request holds. */
export interface Share {
  /** Gives back all but this many bytes. */
  keep(bytes: number): void
}

/**
 * Memory that requests share, first come first served. One that needs more than there is gets all of it, and runs alone.
 */
export class MemoryBudget {
  readonly size: number
  readonly #waiting = new Set<Waiter>()
  #used = 0

  constructor(size: number) {
    this.size = size
  }

  /**
   * Waits for a share; nothing if `timeout` milliseconds pass first. It rejects when the signal aborts.
   * A request that takes its memory piece by piece gives `rest`, the most that it may still need. It gets a piece
   * only while all of that is free, so the last to get one can always finish, and two never wait for each other.
   */
  take(wanted: number, timeout: number, signal: AbortSignal, rest?: number): Promise<Share | undefined> {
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
        rest,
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
    let isBlocked = false
    for (const waiter of this.#waiting) {
      const fits = this.#used + (waiter.rest ?? waiter.bytes) <= this.size
      // Pieces stand outside the queue, since `rest` is only a client's word and must not hold up the others.
      if (waiter.rest === undefined) isBlocked ||= !fits
      if (waiter.rest === undefined ? !isBlocked : fits) waiter.admit()
    }
  }
}
