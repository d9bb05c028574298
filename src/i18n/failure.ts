import { appText, type Message, say, type Text, type Vars } from './message.js'
import { verbsToPlaceholders } from './verbs.js'

/** A key `limit.x` speaks of the option `x`, but for these. */
const OPTION_OF: Readonly<Record<string, string | undefined>> = {
  patternLength: 'maxLength',
  patternSize: 'maxProgramSize',
  urlLength: undefined,
}

function limitOf({ content }: Message): string | undefined {
  if (content.kind !== 'key' || !content.key.startsWith('limit.')) return undefined
  const name = content.key.slice('limit.'.length)
  return name in OPTION_OF ? OPTION_OF[name] : name
}

/** Why a value was refused. It stays data until the reply is written. */
export class Failure {
  readonly code: string
  /** @internal */
  readonly message: Message
  readonly status: number
  /** The position of the failing item in a list. */
  readonly index: number | undefined

  /** The name of the option that sets the limit that was passed. */
  readonly limit: string | undefined
  /** @internal The message speaks of the item at `index`, not of the whole list. */
  isOfItem = false

  /** @internal */
  constructor(
    code: string,
    message: Message,
    status = 400,
    index: number | undefined = undefined,
    limit: string | undefined = code === 'limit' ? limitOf(message) : undefined,
  ) {
    this.code = code
    this.message = message
    this.status = status
    this.index = index
    this.limit = limit
  }

  /** @internal This failure as that of a list's item. */
  at(index: number): Failure {
    const failure = new Failure(this.code, this.message, this.status, index, this.limit)
    failure.isOfItem = true
    return failure
  }

  /** @internal The same failure in other words, or with another code or status. */
  with(message: Message, code = this.code, status = this.status): Failure {
    const failure = new Failure(code, message, status, this.index, this.limit)
    failure.isOfItem = this.isOfItem
    return failure
  }
}

/** A refusal in the app's own words, made by `param.reject`. */
export class Rejection extends Failure {
  declare private readonly rejection: never
}

/**
 * Refuses a value from inside `newChecker`, `newRule` or `newType`. Put a client's text in `vars`,
 * never in `message`. An array fills verbs such as `%s`, `%q` and `%.2f` in order. An empty message
 * stands for the checker's help.
 * @example param.reject('no user has the id {{id}}', { id })
 */
export function reject(message: Text, vars?: Vars | readonly unknown[]): Rejection {
  if (!Array.isArray(vars)) return new Rejection('custom', appText(message, vars as Vars | undefined))
  const named: Record<string, unknown> = Object.fromEntries(vars.entries())
  const number = (text: string): string => verbsToPlaceholders(text, vars, named)
  const text =
    typeof message === 'string'
      ? number(message)
      : Object.fromEntries(Object.entries(message).map(([language, words]) => [language, number(words)]))
  return new Rejection('custom', appText(text, named))
}

/** A failure whose catalogue key starts with its code, as in `ambiguous.date`. */
export function failure(key: string, vars?: Vars, status?: number): Failure {
  return new Failure(key.split('.', 1)[0] as string, say(key, vars), status)
}

/** The failure of a required parameter. Types also return it for text that counts as no value. */
export const MISSING: Failure = failure('required')

/** Bytes that are not text in the charset they claim. */
export const BAD_ENCODING: Failure = failure('encoding')
