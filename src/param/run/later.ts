// Checking gives a value, FAILED or a Later. Promises would not do: a request without lookups must make none,
// and one whose lookups never start, because something else failed, must leave nothing to be waited for.

/** Stands for a value that was refused. Its problem has been reported. */
export const FAILED: unique symbol = Symbol('failed')

/** A value, or FAILED, that is not known yet because a checker has to wait. */
export class Later {
  private next: ((value: unknown) => void)[] = []

  /** Settles it, at once or when `result` is itself known. */
  resolve(result: unknown): void {
    if (result instanceof Later) result.next.push(...this.next)
    else for (const go of this.next) go(result)
    this.next = result instanceof Later ? result.next : []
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

/** The values of all results in a new array, once each is known; FAILED if one of them is. */
export function allOf(results: readonly unknown[]): unknown {
  const values = results.slice()
  const conclude = (): unknown => (values.includes(FAILED) ? FAILED : values)
  const later = new Later()
  let open = 0
  for (const [at, result] of results.entries()) {
    if (!(result instanceof Later)) continue
    open++
    result.listen((value) => {
      values[at] = value
      if (--open === 0) later.resolve(conclude())
    })
  }
  return open === 0 ? conclude() : later
}
