import type { Failure } from '../../i18n/failure.js'

/** What `checker.assert` throws for a value that it refuses. */
export class CheckError extends Error {
  override readonly name = 'CheckError'
  /** The code that an HTTP refusal would carry. */
  readonly code: string
  /** The position of the failing item in a list. */
  readonly index: number | undefined

  /** @internal */
  constructor(message: string, failure: Failure) {
    super(message)
    this.code = failure.code
    this.index = failure.index
  }
}
