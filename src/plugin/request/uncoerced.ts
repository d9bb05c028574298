import { isDeepStrictEqual } from 'node:util'
import type { FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import { type ArgsRequest, UNCOERCED } from './state.js'

// Fastify's validation coerces the path and the headers in place, so `0x10` would reach us as 16. We take back
// what the validation changed, and nothing else: a value that a hook has set since then is the app's word.

type Part = 'params' | 'headers'
type Values = Readonly<Record<string, unknown>>

/** The last hook before Fastify's validation. */
export function keepUncoerced(request: FastifyRequest, _reply: unknown, done: HookHandlerDoneFunction): void {
  ;(request as ArgsRequest)[UNCOERCED] = {
    params: { ...(request.params as object) },
    headers: { ...request.headers },
  }
  done()
}

function own(values: unknown, key: string): unknown {
  return Object.hasOwn(values ?? {}, key) ? (values as Values)[key] : undefined
}

/** What the route's validation makes of a part. No hook can run right after it, so it is repeated on a copy. */
function validated(request: FastifyRequest, part: Part, sent: Values): unknown {
  const copy = { ...sent }
  const result: unknown = request.getValidationFunction(part)?.(copy)
  // Of an async validator, Fastify takes only the verdict, and it has had that.
  if (result instanceof Promise) result.catch(() => {})
  return own(result, 'value') ?? copy
}

/** The request's path or headers as a handler sees them, but with these keys as Fastify's validation got them. */
export function uncoerced(request: ArgsRequest, part: Part, keys: Iterable<string>): Values {
  const sent = request[UNCOERCED]?.[part] as Values | undefined
  const current = request[part] as Values
  if (sent === undefined) return current
  const values = { ...current }
  let coerced: unknown
  for (const key of keys) {
    const before = own(sent, key)
    const now = own(current, key)
    // A header that is gone stays so, since a hook may have removed it as well as the validation.
    if (before === now || (now === undefined && part === 'headers')) continue
    if (typeof now !== 'number' || String(now) !== before) {
      coerced ??= validated(request, part, sent)
      if (!isDeepStrictEqual(own(coerced, key), now)) continue
    }
    if (before === undefined) delete values[key]
    else values[key] = before
  }
  return values
}
