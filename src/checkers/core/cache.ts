import type { LRUCache } from 'lru-cache'
import lazy from '../../lazy/modules.cjs'
import { Batches } from './batches.js'
import { demand } from './bind-error.js'
import type { Behaviour, Outcome } from './contract.js'
import { type Identity, identity } from './identity.js'
import { withOwnText } from './own-text.js'
import { type CheckContext, Context, Scope } from './scope.js'
import { andThen } from './sequence.js'
import type { Target } from './target.js'

/** Options of `checker.cached`. */
export interface CacheOptions<In> {
  /** How long a verdict is kept, in milliseconds. */
  ttl: number
  /** How many verdicts are kept; the least recently used go first. */
  max: number
  /** What makes two calls the same. Default: the value alone. */
  key?: ((value: In, context: CheckContext) => unknown) | undefined
}

/** One call in flight. It has a scope of its own, so that it outlives the request that began it. */
interface Flight {
  readonly scope: Scope
  readonly outcome: Promise<Outcome>
  waiters: number
}

/** Whether a call waits for a batch that another request holds back. That request may in turn be waiting for this one. */
function isHeldByOther(flight: Flight, { batches }: Behaviour, scope: Scope): boolean {
  return (
    batches !== undefined && flight.scope.root !== scope.root && Batches.of(flight.scope).isHolding(batches)
  )
}

/** Makes one cache, and gives a function that puts it in front of any binding of the checker. */
export function withCache<In>(options: CacheOptions<In>): (inner: Behaviour, target: Target) => Behaviour {
  let verdicts: LRUCache<Identity, { outcome: Outcome; until: number }> | undefined
  const flights = new Map<Identity, Flight>()

  const remember = (id: Identity, outcome: Outcome): Outcome => {
    verdicts?.set(id, { outcome, until: Date.now() + options.ttl })
    return outcome
  }
  const land = (id: Identity, flight: Flight): void => {
    if (flights.get(id) === flight) flights.delete(id)
  }
  const join = (id: Identity, flight: Flight, scope: Scope): Promise<Outcome> => {
    flight.waiters++
    // A call in this request's own batch has its time limit from when the batch is sent.
    const isOwn = flight.scope.root === scope.root
    return (isOwn ? scope.follow(flight.outcome) : scope.watch(flight.outcome)).finally(() => {
      if (--flight.waiters > 0 || flights.get(id) !== flight) return
      land(id, flight)
      flight.scope.abort()
    })
  }

  return (inner, target) => {
    demand(
      options?.ttl > 0 && Number.isSafeInteger(options.max) && options.max > 0,
      'needs a positive ttl and max in cached',
    )
    return {
      ...inner,
      // It calls the app's `key` each time, and forgets a call that has failed.
      testAll: undefined,
      test(value, scope) {
        verdicts ??= new (lazy.lruCache().LRUCache)({ maxSize: options.max, sizeCalculation: () => 1 })
        // A secret's verdict is worded without its value, so it is kept apart from the others.
        const given = options.key ? options.key(value as In, new Context(target.key, scope)) : value
        const asked = identity(target.secret ? ['secret', given] : given)
        const known = verdicts.get(asked)
        if (known !== undefined && known.until > Date.now()) return known.outcome
        const id = withOwnText(asked)
        const running = flights.get(id)
        if (running !== undefined)
          return isHeldByOther(running, inner, scope)
            ? andThen(inner.test(withOwnText(value), scope), (verdict) => remember(id, verdict))
            : join(id, running, scope)
        scope.throwIfAborted()
        const own = new Scope(scope.limits, scope.request(), inner.batches && scope.root)
        own.localeOf = () => scope.locale()
        // A replacement or a message may hold the value, and is kept as long as the key.
        const outcome = inner.test(withOwnText(value), own)
        if (!(outcome instanceof Promise)) return remember(id, outcome)
        const settled = outcome.then((verdict) => remember(id, verdict))
        const flight: Flight = { scope: own, outcome: settled, waiters: 0 }
        flights.set(id, flight)
        settled.then(
          () => land(id, flight),
          (error) => {
            land(id, flight)
            own.abort(error)
          },
        )
        return join(id, flight, scope)
      },
    }
  }
}
