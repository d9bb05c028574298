import { createHash } from 'node:crypto'
import { type Batch, Batches } from '../../checkers/core/batches.js'
import { Checker } from '../../checkers/core/checker.js'
import type { Behaviour } from '../../checkers/core/contract.js'
import { LONGEST_TIMER, type Scope } from '../../checkers/core/scope.js'
import type { Target } from '../../checkers/core/target.js'
import type { CrossCheck } from '../../param/declare/with-check.js'

/** Options of `withFaults`. Every call first waits for `delay`, and then fails with `probability`. */
export interface FaultOptions {
  /** The chance, from 0 to 1, that a call throws in place of running the checker. Default 0. */
  probability?: number | undefined
  /** How long every call stalls, in milliseconds; `Infinity` stalls until the time limit. Default 0. */
  delay?: number | undefined
  /** Decides which calls fail: the same seed fails the same calls, counted from the first. Default 1. */
  seed?: number | undefined
}

class InjectedFault extends Error {
  override readonly name = 'InjectedFault'
  readonly code = 'FST_PARAM_INJECTED_FAULT'
}

/** Numbers from 0 up to 1. A counter is hashed, so that neighbouring seeds give unrelated sequences. */
function seeded(seed: number): () => number {
  let calls = 0
  return () => createHash('sha256').update(`${seed} ${calls++}`).digest().readUInt32BE() / 2 ** 32
}

/** Wraps lookups so that they stall or fail. All that one injector wraps share its sequence of random numbers. */
export class Injector {
  readonly #probability: number
  readonly #delay: number
  readonly #draw: () => number

  constructor({ probability = 0, delay = 0, seed = 1 }: FaultOptions) {
    this.#probability = probability
    this.#delay = Math.min(delay, LONGEST_TIMER)
    this.#draw = seeded(seed)
  }

  checker<In, Out>(checker: Checker<In, Out>): Checker<In, Out> {
    const { recipe, overrides } = checker
    const bind = (target: Target): Behaviour =>
      this.behaviour(recipe.bind(target), `a checker of "${target.key}"`)
    return new Checker({ name: recipe.name, bind }, overrides)
  }

  /** The delay and the real call are held to the time limit together, as one slow lookup would be. */
  behaviour<In>(inner: Behaviour<In>, owner: string): Behaviour<In> {
    return {
      ...inner,
      // A lookup is never tried on a default or an example at start-up, which would use up random numbers.
      lookup: true,
      volatile: true,
      testAll: undefined,
      test: (value, scope) => {
        if (inner.batches !== undefined)
          return this.#beforeBatch(inner.batches, owner, scope).then(() => inner.test(value, scope))
        const { result, cancel } = this.#start(owner, () => inner.test(value, scope))
        return scope.watch(result).finally(cancel)
      },
    }
  }

  check({ name, check }: CrossCheck): CrossCheck['check'] {
    return async (value, values, context) => {
      const { result, cancel } = this.#start(`a check of "${name}"`, () => check(value, values, context))
      context.signal.addEventListener('abort', cancel)
      return result.finally(() => context.signal.removeEventListener('abort', cancel))
    }
  }

  /** The values of one `lookupAll` in a request stall and fail together, so that they still make one call. */
  #beforeBatch(batches: readonly Batch[], owner: string, { root }: Scope): Promise<void> {
    const batch = batches[0] as Batch
    const stalls = root.keep(this, () => new Map<Batch, Promise<void>>())
    if (!stalls.has(batch)) {
      const { result, cancel } = this.#start(owner, () => {})
      stalls.set(batch, root.watch(result).finally(cancel).finally(Batches.of(root).hold(batches)))
    }
    return stalls.get(batch) as Promise<void>
  }

  /** Runs `next` after the delay, or fails in its place. `cancel` frees the timer of a call that nobody waits for. */
  #start<T>(owner: string, next: () => T | Promise<T>): { result: Promise<T>; cancel(): void } {
    const fails = this.#draw() < this.#probability
    let timer: NodeJS.Timeout | undefined
    const waited = new Promise<void>((resolve) => {
      if (this.#delay === 0) resolve()
      else timer = setTimeout(resolve, this.#delay)
    })
    const result = waited.then(() => {
      if (fails) throw new InjectedFault(`withFaults made ${owner} fail`)
      return next()
    })
    return { result, cancel: () => clearTimeout(timer) }
  }
}
