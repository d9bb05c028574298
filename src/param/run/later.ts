// Checking gives a value, FAILED or a Later. Promises would not do: a request without lookups must make none,
// and one whose lookups never start, because something else failed, must leave nothing to be waited for.

/** Stands for a value that was refused. Its problem has been reported. */
export const FAILED: unique symbol = Symbol('failed')

/** A value, or FAILED, that is not known yet because a checker has to wait. */
export class Later {
  private readonly next: ((value: unknown) => void)[] = []

  /** Settles it, at once or when `result` is itself known. */
  resolve(result: unknown): void {
    if (result instanceof Later) result.next.push(...this.next)
    else for (const go of this.next) go(result)
  }

  /** Calls `go` with the value once it is known. */
  listen(go: (value: unknown) => void): void {
    this.next.push(go)
  }
}

/** Whether a result is no value yet, or never will be. */
export function isUnsettled(result: unknown): boolean {
  return result === FAILED || result instanceof Later
}

/** Goes on with a result once it is known, unless it is FAILED. */
export function after(result: unknown, next: (value: unknown) => unknown): unknown {
  if (!(result instanceof Later)) return result === FAILED ? FAILED : next(result)
  const later = new Later()
  result.listen((value) => later.resolve(value === FAILED ? FAILED : next(value)))
  return later
}

/** Puts each value of an object or array in the place of its Later. It gives the whole once all are known, or FAILED if one is. */
export function fillIn(results: Record<string, unknown> | unknown[]): unknown {
  const values = results as Record<string, unknown>
  let later: Later | undefined
  let open = 0
  let hasFailed = false
  const all = Array.isArray(results) ? results : Object.values(results)
  if (all.includes(FAILED)) return FAILED
  const keys = Array.isArray(results) ? undefined : Object.keys(results)
  for (let at = 0; at < all.length; at++) {
    const result = all[at]
    if (!(result instanceof Later)) continue
    const key = keys?.[at] ?? at
    later ??= new Later()
    open++
    result.listen((value) => {
      values[key] = value
      hasFailed ||= value === FAILED
      if (--open === 0) later?.resolve(hasFailed ? FAILED : results)
    })
  }
  return later ?? results
}

/** As {@link fillIn}, on a copy of an array. */
export function allOf(results: readonly unknown[]): unknown {
  return fillIn(results.slice())
}
