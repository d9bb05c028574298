import { Replacement } from '../../../checkers/core/contract.js'
import type { Failure } from '../../../i18n/failure.js'

/** An error that a request will get, under the name that the refusal lists it by. */
export interface ExpectedError {
  readonly param: string
  readonly failure: Failure
}

/** What will become of something that is sent, as far as that is known without the app's code. */
export interface Prediction {
  readonly kind: 'accepted' | 'refused' | 'unknown'
  /** The position of the first step that is not passed; -1 for the type, or for an error in a nested field. */
  readonly at: number
  readonly errors: readonly ExpectedError[]
  /** Why the outcome is unknown, and what would help. */
  readonly reason: string | undefined
  /** The value as it is read, before any checker; `undefined` if there is none. */
  readonly value: unknown
  /** Text that is the same for equal values, and empty if the parameter counts as not sent. */
  readonly id: string
  /** The errors that `ignoreInvalid` has dropped. The value is still `refused`, but the request gets only `errors`. */
  readonly ignored?: readonly ExpectedError[]
  /** The value after all checkers. It is absent where the app's code may have replaced it. */
  readonly output: Replacement<unknown> | undefined
}

/** The prediction for a value that no step has refused or changed. */
export function accepted(value: unknown, id: string): Prediction {
  return {
    kind: 'accepted',
    at: Number.MAX_SAFE_INTEGER,
    errors: [],
    reason: undefined,
    value,
    id,
    output: new Replacement(value),
  }
}

/** A prediction turned into a refusal. */
export function refused(from: Prediction, at: number, errors: readonly ExpectedError[]): Prediction {
  return { ...from, kind: 'refused', at, errors, reason: undefined, output: undefined }
}

/** A prediction that cannot be taken past the step at `at`. */
export function unknown(from: Prediction, at: number, reason: string): Prediction {
  return { ...from, kind: 'unknown', at, errors: [], reason, output: undefined }
}

/** The prediction for a value that is made of parts. Its output is `output`, if the outputs of all parts are known. */
export function combined(parts: readonly Prediction[], whole: Prediction, output: () => unknown): Prediction {
  const errors = parts.flatMap((part) => part.errors)
  if (errors.length > 0) return refused(whole, -1, errors)
  const reason = parts.find((part) => part.kind === 'unknown')?.reason
  if (reason !== undefined) return unknown(whole, 0, reason)
  return { ...whole, output: parts.every((part) => part.output) ? new Replacement(output()) : undefined }
}

/** Whether a prediction has this error among its own. */
export function hasError({ errors }: Prediction, { param, failure }: ExpectedError): boolean {
  return errors.some((error) => error.param === param && error.failure.code === failure.code)
}

/** Whether two ways of sending something have the same result. */
export function isSameOutcome(a: Prediction, b: Prediction): boolean {
  return a.kind === b.kind && a.id === b.id && a.errors.every((error) => hasError(b, error))
}
