import { createHash } from 'node:crypto'
import { Checker } from '../checkers/core/checker.js'
import type { Behaviour } from '../checkers/core/contract.js'
import { LONGEST_TIMER, type Scope } from '../checkers/core/scope.js'
import type { Target } from '../checkers/core/target.js'
import { DeclarationError } from '../errors/declaration-error.js'
import { optionsFault } from '../types/contract.js'

/** Options of {@link withFaults}. Every call first waits for `delay`, and then fails with `probability`. */
export interface FaultOptions {
  /** The chance, from 0 to 1, that a call throws in place of running the checker. Default 0. */
  probability?: number | undefined
  /** How long every call stalls, in milliseconds; `Infinity` stalls until the time limit. Default 0. */
  delay?: number | undefined
  /** Decides which calls fail: the same seed fails the same calls, counted from the first. Default 1. */
  seed?: number | undefined
}

const OPTIONS = {
  probability: [
    (value: unknown) => typeof value === 'number' && value >= 0 && value <= 1,
    'a number from 0 to 1',
  ],
  delay: [(value: unknown) => typeof value === 'number' && value >= 0, 'milliseconds from 0 up'],
  seed: [Number.isSafeInteger, 'a whole number'],
} as const

class InjectedFault extends Error {
  override readonly name = 'InjectedFault'
  readonly code = 'FST_PARAM_INJECTED_FAULT'
}

/** Numbers from 0 up to 1. A counter is hashed, so that neighbouring seeds give unrelated sequences. */
function seeded(seed: number): () => number {
  let calls = 0
  return () => createHash('sha256').update(`${seed} ${calls++}`).digest().readUInt32BE() / 2 ** 32
}

/** Runs `next` after the delay. Both together are held to the time limit, as one slow lookup would be. */
function stall<T>(delay: number, scope: Scope, next: () => T | Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined
  const waited = new Promise<void>((resolve) => {
    if (delay === 0) resolve()
    else timer = setTimeout(resolve, Math.min(delay, LONGEST_TIMER))
  })
  return scope.watch(waited.then(next)).finally(() => clearTimeout(timer))
}

/**
 * Makes a checker stall or fail, to test an app's error handling. It keeps the checker's types, code,
 * help and status. A failure answers 500, and a stall past `limits.checkerTimeout` 503.
 * @example param.new('uid', 'uint32').withCheckers(withFaults(loadUser, { probability: 0.2, seed: 7 }))
 */
export function withFaults<In, Out>(checker: Checker<In, Out>, options: FaultOptions): Checker<In, Out> {
  const fault = checker instanceof Checker ? optionsFault(options ?? {}, OPTIONS) : 'needs a checker'
  if (fault !== undefined)
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `withFaults ${fault}`)
  const { probability = 0, delay = 0, seed = 1 } = options ?? {}
  const draw = seeded(seed)
  const bind = (target: Target): Behaviour => {
    const inner = checker.recipe.bind(target)
    return {
      ...inner,
      // As a lookup it is never tried on a default or an example at start-up, which would use up draws.
      lookup: true,
      volatile: true,
      test(value, scope) {
        const fails = draw() < probability
        return stall(delay, scope, () => {
          if (fails) throw new InjectedFault(`withFaults made a checker of "${target.key}" fail`)
          return inner.test(value, scope)
        })
      },
    }
  }
  return new Checker({ name: checker.recipe.name, bind }, checker.overrides)
}
