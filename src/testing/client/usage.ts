import { UsageError } from '../../errors/usage-error.js'

/** Throws for a call that the client cannot serve. */
export function demandUsage(condition: boolean, cause: string): void {
  if (!condition) throw new UsageError('FST_PARAM_BAD_INPUT', cause)
}
