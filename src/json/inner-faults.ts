import { Message } from '../i18n/message.js'

/** What is wrong at one place inside a value that a schema judged as a whole. */
export interface InnerFault {
  /** The steps from the value to that place; none for the value itself. */
  readonly path: readonly (string | number)[]
  readonly message: Message
  /** Default: the code of the failure that carries it. */
  readonly code?: string | undefined
}

/**
 * A failure's message that is reported as one error for each fault, each with its `path`. Where it becomes
 * part of another sentence, as inside `anyOf`, it reads as its summary.
 */
export class InnerFaults extends Message {
  readonly faults: readonly InnerFault[]
  /** Whether the errors of a top-level parameter keep its key as `param`, as those of `json(schema)` do. */
  readonly keepsParam: boolean

  constructor(summary: Message, faults: readonly InnerFault[], keepsParam: boolean) {
    super(summary.content, summary.form)
    this.faults = faults
    this.keepsParam = keepsParam
  }
}
