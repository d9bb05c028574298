import { Failure, Rejection } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { type Behaviour, type Outcome, Replacement } from '../core/contract.js'
import { appBehaviour, toOutcome } from '../core/custom.js'
import type { Target } from '../core/target.js'
import { worded } from '../core/wording.js'

/** The type of the rows among a function's answers `R`. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement gives void
export type RowOf<R> = unknown extends R ? NonNullable<R> : Exclude<R, null | undefined | void | Rejection>

const NOT_FOUND = new Failure('notFound', say('notFound'))

/** What `lookup` and `lookupAll` have in common. */
export function rowBehaviour(target: Target, find: unknown): Omit<Behaviour, 'test'> {
  return {
    ...appBehaviour(target, find),
    rule: worded('notFound'),
    lookup: true,
    judgesEveryItem: true,
  }
}

/** The outcome of what the app's function has answered for the value `about`. */
export function rowOutcome(answer: unknown, about: unknown): Outcome {
  if (answer === null || answer === undefined) return NOT_FOUND
  // Batch functions that were written for DataLoader give an error in place of a row.
  if (answer instanceof Error) throw answer
  return answer instanceof Rejection ? toOutcome(answer, 'A lookup', about) : new Replacement(answer)
}
