import type { Failure } from '../../i18n/failure.js'
import { Message, type Vars } from '../../i18n/message.js'
import { Printed } from '../../i18n/printf.js'
import { copyValue } from '../declare/declaration.js'
import { concealedVars, type Exposed } from './conceal.js'

/** The bounds that one of our messages shows, such as a type's range or a limit. Other variables may be a client's text. */
function boundsIn({ content }: Message, found: Record<string, unknown> = {}): Vars {
  if (content.kind !== 'key') return found
  for (const [name, value] of Object.entries(content.vars)) {
    const own = name === 'count' && content.key.startsWith('limit.') ? 'max' : name
    if (value instanceof Message) boundsIn(value, found)
    else if ((own === 'min' || own === 'max') && value !== undefined)
      found[own] = typeof value === 'string' && Number.isSafeInteger(Number(value)) ? Number(value) : value
  }
  return found
}

/** Failures are shared between requests, and the app may change what it is given. */
const copyOf = (vars: Vars = {}): Vars => copyValue(vars) as Vars

/** The figures of the rule that was broken, or the variables that the app gave to `reject`. */
export function varsOf({ vars, message }: Failure, exposed: readonly Exposed[] | undefined): Vars {
  if (message.content.kind !== 'app') return vars === undefined ? boundsIn(message) : copyOf(vars)
  const given = message.content.vars
  const shown = exposed === undefined ? given : concealedVars(message, exposed)
  const plain = Object.entries(shown).filter(([name]) => !(given[name] instanceof Printed))
  return { ...copyOf(vars), ...Object.fromEntries(plain) }
}
