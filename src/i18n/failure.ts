import { appText, type Message, say, type Text, type Vars } from './message.js'
import { verbsToPlaceholders } from './printf.js'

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

/** Names of a set or a record, and positions in a list, from the outside in. */
export type Steps = readonly (string | number)[]

const NO_STEPS: Steps = []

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
  /** @internal The way from the checked value to the place at fault. With any, `index` is only its first step. */
  steps: Steps = NO_STEPS
  /** @internal The figures of the checker or rule that refused. */
  vars: Vars | undefined = undefined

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

  /** @internal The errors that it stands for: itself, unless {@link allFailures} made it. */
  each(): readonly Failure[] {
    return [this]
  }

  /** @internal The failure with a change made to each of its errors. */
  map(change: (one: Failure) => Failure): Failure {
    return change(this)
  }

  /** @internal This failure as that of a list's item. */
  ofItem(index: number): Failure {
    return this.map(({ code, message, status, limit, steps, vars }) => {
      const failure = new Failure(code, message, status, index, limit)
      failure.isOfItem = true
      failure.vars = vars
      if (steps.length > 0) failure.steps = [index, ...steps]
      return failure
    })
  }

  /** @internal This failure as that of the place that these steps lead to, and of no item. */
  inside(steps: Steps): Failure {
    return this.map(({ code, message, status, limit, vars }) => {
      const failure = new Failure(code, message, status, undefined, limit)
      failure.steps = steps
      failure.vars = vars
      return failure
    })
  }

  /** @internal The same failure in other words, or with another code or status. */
  with(message: Message, code?: string, status?: number): Failure {
    return this.map((one) => {
      const failure = new Failure(code ?? one.code, message, status ?? one.status, one.index, one.limit)
      failure.isOfItem = one.isOfItem
      failure.steps = one.steps
      failure.vars = one.vars
      return failure
    })
  }
}

/** Several errors of one value. Where only one can be told, as in a `CheckError`, it reads as the first. */
class Failures extends Failure {
  readonly #all: readonly Failure[]

  constructor(all: readonly Failure[]) {
    const { code, message, status, index, limit } = all[0] as Failure
    super(code, message, status, index, limit)
    this.#all = all
  }

  override each(): readonly Failure[] {
    return this.#all
  }

  override map(change: (one: Failure) => Failure): Failure {
    return allFailures(this.#all.map(change))
  }
}

/** One or more failures as one, of which each is reported as an error of its own. */
export function allFailures(failures: readonly Failure[]): Failure {
  return failures.length === 1
    ? (failures[0] as Failure)
    : new Failures(failures.flatMap((one) => one.each()))
}

/** A refusal in the app's own words, made by `param.reject`. */
export class Rejection extends Failure {
  declare private readonly rejection: never

  /**
   * Puts the error on a place inside the checked value or set. The steps are names and positions as the
   * function sees them; the error has the keys and indexes that were sent.
   * @example param.reject('is out of stock').at('items', 2, 'sku')
   */
  at(...steps: (string | number)[]): Rejection {
    const rejection = new Rejection(this.code, this.message)
    rejection.steps = [...this.steps, ...steps]
    return rejection
  }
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
