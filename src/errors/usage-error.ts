/** What kind of call a {@link UsageError} reports. */
export type UsageCode =
  | 'FST_PARAM_ARGS_NOT_READY'
  | 'FST_PARAM_NOT_SYNC'
  | 'FST_PARAM_BAD_INPUT'
  | 'FST_PARAM_BAD_VALUE'
  | 'FST_PARAM_BAD_OUTCOME'
  | 'FST_PARAM_BODY_CONSUMED'
  | 'FST_PARAM_NO_FILE'

/** The program, not its client, made a call that cannot be served, such as `parseSync` on a lookup. */
export class UsageError extends Error {
  override readonly name = 'UsageError'
  readonly code: UsageCode
  /** In a browser, fetches the part of the library that the call was missing. Other errors have none. */
  declare readonly load?: () => Promise<void>

  constructor(code: UsageCode, message: string) {
    super(message)
    this.code = code
  }
}
