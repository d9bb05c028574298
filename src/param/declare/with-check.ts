import { BindError } from '../../checkers/core/bind-error.js'
import { bindInner, Checker } from '../../checkers/core/checker.js'
import type { Behaviour } from '../../checkers/core/contract.js'
import { appBehaviour, callApp, toOutcome } from '../../checkers/core/custom.js'
import { type CheckContext, Context } from '../../checkers/core/scope.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import type { Text } from '../../i18n/message.js'
import type { BoundCheck, Member } from './declaration.js'
import { memberNamed } from './member-named.js'

/** Options of `withCheck`. They mean what a checker's `withHelp`, `withCode` and `withStatus` do. */
export interface CheckOptions {
  readonly help?: Text
  readonly code?: string
  readonly status?: number
}

/** A check of one parameter that sees the values of others, as `withCheck` was given it. */
export interface CrossCheck {
  readonly name: string
  readonly uses: readonly string[]
  /** Those of `uses` that had a value in every request until `partial` made them optional. */
  readonly needed: readonly string[]
  readonly check: (value: never, values: never, context: CheckContext) => unknown
  readonly options: CheckOptions
  /** What stands for it in every copy of its set. */
  readonly id: symbol
  readonly sees?: readonly symbol[]
  readonly isUndone?: boolean
}

/** Places a check in its set, or throws the start-up error that says why it does not fit. */
export function bindCheck(crossCheck: CrossCheck, all: readonly Member[]): BoundCheck {
  const { name, uses, needed, check, options, id, sees, isUndone = false } = crossCheck
  const find = (wanted: string): Member => memberNamed(all, wanted, 'withCheck')
  const member = find(name)
  const used = uses.map(find)

  const { declaration } = member
  const bind = (): Behaviour => ({
    ...appBehaviour(declaration.target, check),
    test(pair, scope) {
      const [value, values] = pair as [never, never]
      return callApp<unknown>(
        () => check(value, values, new Context(declaration.key, scope)),
        scope,
        (result) => toOutcome(result, `A check of "${declaration.key}"`, value),
      )
    },
  })
  try {
    const step = bindInner(new Checker({ name: 'custom', bind }, options), declaration.target)
    return { member, uses: used, needed: needed.map(find), id, sees, isUndone, step }
  } catch (error) {
    if (!(error instanceof BindError)) throw error
    throw new DeclarationError(
      'FST_PARAM_BAD_RULE',
      name,
      `withCheck ${error.message.replace(/^> custom /, '')}`,
    )
  }
}
