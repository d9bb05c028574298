import { Checker } from '../core/checker.js'
import type { Behaviour, Outcome, Overrides } from '../core/contract.js'
import { callApp } from '../core/custom.js'
import { type Identity, identity } from '../core/identity.js'
import { type CheckContext, Context } from '../core/scope.js'
import type { Eventually } from '../core/sequence.js'
import type { Target } from '../core/target.js'
import { type RowOf, rowBehaviour, rowOutcome } from './row.js'

const noAnswers = (): Map<Identity, Eventually<Outcome>> => new Map()

/**
 * Replaces a value with its row, and refuses it with the code `notFound` if `find` gives `null` or `undefined`.
 * It is asked once for each value in a request, and only when all that needs no lookup has passed.
 * @example const user = param.lookup((id: number, { signal }) => db.user(id, signal), { status: 404 })
 */
export function lookup<In, R>(
  find: (value: In, context: CheckContext) => R,
  options: Overrides = {},
): Checker<In, RowOf<Awaited<R>>> {
  const bind = (target: Target): Behaviour => ({
    ...rowBehaviour(target, find),
    test(value, scope) {
      const answers = scope.keep(bind, noAnswers)
      const id = identity(value)
      const outcome =
        answers.get(id) ??
        callApp<unknown>(
          () => find(value as In, new Context(target.key, scope)),
          scope,
          (answer) => rowOutcome(answer, value),
        )
      answers.set(id, outcome)
      return outcome
    },
  })
  return new Checker({ name: 'lookup', bind }, { ...options })
}
