// Checking gives a value, FAILED or a Later. Promises would not do: a request without lookups must make none,
// and one whose lookups never start, because something else failed, must leave nothing to be waited for.

/** Stands for a value that was refused. Its problem has been reported. */
export const FAILED: unique symbol = Symbol('failed')

/** A value, or FAILED, that is not known yet because a checker has to wait. */
export class Later {
  /** What it has turned out to be. */
  value: unknown = undefined
  private next: ((value: unknown) => void)[] | undefined = []

  get isKnown(): boolean {
    return this.next === undefined
  }

  /** Settles it, at once or when `result` is itself known. */
  resolve(result: unknown): void {
    if (result instanceof Later) return void result.listen((value) => this.resolve(value))
    const { next = [] } = this
    this.value = result
    this.next = undefined
    for (const go of next) go(result)
  }

  /** Calls `go` with the value once it is known. */
  listen(go: (value: unknown) => void): void {
    if (this.next === undefined) go(this.value)
    else this.next.push(go)
  }
}

/** Whether a result is no value yet, or never will be. */
export function isUnsettled(result: unknown): boolean {
  return result === FAILED || result instanceof Later
}

/** The value of a result that is known by now. */
export function settledValue(result: unknown): unknown {
  return result instanceof Later ? result.value : result
}

/** Goes on with a result once it is known, unless it is FAILED. */
export function after(result: unknown, next: (value: unknown) => unknown): unknown {
  if (!(result instanceof Later)) return result === FAILED ? FAILED : next(result)
  const later = new Later()
  result.listen((value) => later.resolve(value === FAILED ? FAILED : next(value)))
  return later
}

/** Puts each value in the place of its Later. It gives the same array once all are known, or FAILED if one is. */
export function allOf(results: unknown[]): unknown {
  if (results.includes(FAILED)) return FAILED
  let later: Later | undefined
  // The loop itself counts as one, since a Later that is known already answers at once.
  let open = 1
  const close = (): void => {
    if (--open === 0) later?.resolve(results.includes(FAILED) ? FAILED : results)
  }
  for (let at = 0; at < results.length; at++) {
    const result = results[at]
    if (!(result instanceof Later)) continue
    later ??= new Later()
    open++
    result.listen((value) => {
      results[at] = value
      close()
    })
  }
  close()
  return later ?? results
}
