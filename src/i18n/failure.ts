import { appText, type Message, say, type Text, type Vars } from './message.js'

/** Why a value was refused. It stays data until the reply is written. */
export class Failure {
  readonly code: string
  /** @internal */
  readonly message: Message
  readonly status: number
  /** The position of the failing item in a list. */
  readonly index: number | undefined

  /** @internal */
  constructor(code: string, message: Message, status = 400, index: number | undefined = undefined) {
    this.code = code
    this.message = message
    this.status = status
    this.index = index
  }

  /** @internal */
  at(index: number): Failure {
    return new Failure(this.code, this.message, this.status, index)
  }
}

/** A refusal in the app's own words, made by `param.reject`. */
export class Rejection extends Failure {
  declare private readonly rejection: never
}

/**
 * Refuses a value from inside `newChecker`, `newRule` or `newType`. Put a client's text in `vars`,
 * never in `message`.
 * @example param.reject('no user has the id {{id}}', { id })
 */
export function reject(message: Text, vars?: Vars): Rejection {
  return new Rejection('custom', appText(message, vars))
}

/** A failure whose catalogue key starts with its code, as in `ambiguous.date`. */
export function failure(key: string, vars?: Vars, status?: number): Failure {
  return new Failure(key.split('.', 1)[0] as string, say(key, vars), status)
}

/** The failure of a required parameter. Types also return it for text that counts as no value. */
export const MISSING: Failure = failure('required')

/** Bytes that are not text in the charset they claim. */
export const BAD_ENCODING: Failure = failure('encoding')
