/**
 * The values that the app's own checkers and rules are known to pass. That code is never called
 * while cases are derived, so the knowledge comes from the app's examples and defaults alone.
 */
export class KnownGood {
  readonly #ids = new Map<object, Set<string>>()
  #isLearning = false

  /** Makes a prediction for an example. All that the app's code would be shown in it is noted as passing. */
  learn<T>(predict: () => T): T {
    const before = this.#isLearning
    this.#isLearning = true
    try {
      return predict()
    } finally {
      this.#isLearning = before
    }
  }

  /** Whether a parameter's steps, a rule or a check is known to pass the values with this id. */
  passes(owner: object, id: string): boolean {
    if (this.#isLearning) this.#ids.set(owner, (this.#ids.get(owner) ?? new Set<string>()).add(id))
    return this.#ids.get(owner)?.has(id) === true
  }
}
