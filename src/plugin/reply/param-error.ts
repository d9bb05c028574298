import type { ParamIssue, Report } from '../../param/report/report.js'

/** A refusal, as the error handler gets it with `errors: 'throw'`, and as `request.validationError`. */
export class ParamError extends Error {
  override readonly name = 'ParamError'
  readonly code = 'FST_PARAM_INVALID'
  readonly statusCode: number
  /** Every failing parameter. */
  readonly validation: ParamIssue[]
  readonly validationContext = 'args'
  /** The language of the messages. */
  readonly language: string

  /** @internal */
  constructor({ status, detail, errors }: Report, language: string) {
    super(detail)
    this.statusCode = status
    this.validation = errors
    this.language = language
  }
}
