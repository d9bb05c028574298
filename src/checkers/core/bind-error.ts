/** A checker that does not fit its arguments or its subject. `Param` adds the parameter's name. */
export class BindError extends Error {}

/** Throws a {@link BindError} unless the condition holds. */
export function demand(condition: unknown, cause: string): asserts condition {
  if (!condition) throw new BindError(cause)
}
