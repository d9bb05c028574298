import { nextTurn } from '../../platform/node.js'
import { Scope } from '../core/scope.js'
import type { Eventually } from '../core/sequence.js'

/** So many places get their answer in one turn of the event loop. A file's rows may be far more. */
const JOINED_PER_TURN = 2000

/**
 * One call of a `lookupAll`'s function, from when its first value arrives. It has a scope of its own, since under
 * `cached` other requests may come to wait for it. It is called off when nobody does any more.
 */
export class BatchCall<Answer> {
  readonly scope: Scope
  /** The key of the parameter that brought the first value. */
  readonly key: string
  /** No two are equal. */
  readonly values: unknown[] = []
  holdsSecret = false
  isCalledOff = false
  private readonly answer: Promise<Answer>
  private readonly waiting = new Map<Scope, Promise<Answer>>()
  private left = 0
  private joined = 0
  private resolve!: (answer: Eventually<Answer>) => void

  constructor(key: string, asker: Scope) {
    this.key = key
    this.scope = new Scope(asker.limits, asker.request(), asker.root)
    this.answer = new Promise((resolve) => {
      this.resolve = resolve
    })
  }

  /** Whether `asker` can have its answer: it has joined before, or the call still goes on. */
  serves(asker: Scope): boolean {
    return !this.isCalledOff || this.waiting.has(asker)
  }

  /** The answer, as far as `asker` waits for it. */
  join(asker: Scope): Promise<Answer> {
    let answer = this.waiting.get(asker)
    if (answer === undefined) {
      answer = asker.follow(this.answer)
      answer.catch((reason) => {
        if (++this.left < this.waiting.size) return
        this.isCalledOff = true
        this.scope.abort(reason)
      })
      this.waiting.set(asker, answer)
    } else if (++this.joined % JOINED_PER_TURN === 0) {
      answer = answer.then((found) => asker.watch(nextTurn()).then(() => found))
      this.waiting.set(asker, answer)
    }
    return answer
  }

  /** Makes the call. What it throws goes to those who wait. */
  send(ask: () => Eventually<Answer>): void {
    try {
      this.resolve(ask())
    } catch (error) {
      this.resolve(Promise.reject(error))
    }
  }
}
