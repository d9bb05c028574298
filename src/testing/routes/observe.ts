import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { FastifyRequest } from 'fastify'
import type { Problem } from '../../param/report/report.js'
import { type ArgsRequest, RUN } from '../../plugin/request/state.js'
import type { ArgsRoute } from '../../plugin/routes/route.js'

// A reply alone cannot tell a handler's 404 from the router's, and an error handler may give a refusal
// any shape. Hooks cannot be added to an app that is ready, so requests are watched from outside.

/** How far a request got. */
export interface Observation {
  readonly reachedCheck: boolean
  /** What the plugin found wrong, while reading the body or in the check; absent if the check did not come to an end. */
  readonly problems: readonly Problem[] | undefined
  /** It is `unsure` after an error that either a hook behind the check or a synchronous handler may have thrown. */
  readonly reachedHandler: 'yes' | 'no' | 'unsure'
}

/** What Fastify publishes when a handler has returned or thrown, and also when a hook before it has failed. */
interface HandlerTrace {
  readonly request: FastifyRequest
  readonly error?: unknown
}

const HANDLER_END = 'tracing:fastify.request.handler:end'

/** The requests that reached a check, by their raw request. */
const checked = new WeakMap<object, ArgsRequest>()

/** Why a request was refused while its body was read, by its raw request. */
const earlyRefusals = new WeakMap<object, Problem[]>()

/** Watches a route while `send` makes one request and names its raw request. */
export async function observe<T>(
  route: ArgsRoute,
  send: (identify: (raw: object) => void) => PromiseLike<T>,
): Promise<[T, Observation]> {
  route.onCheck = (request) => checked.set(request.raw, request as ArgsRequest)
  route.onEarlyRefusal = (request, problem) => earlyRefusals.set(request.raw, [problem])
  const threwAtOnce = new WeakMap<object, boolean>()
  const note = (message: unknown): void => {
    const { request, error } = message as HandlerTrace
    threwAtOnce.set(request.raw, error !== undefined)
  }
  let raw: object = {}
  subscribe(HANDLER_END, note)
  try {
    const result = await send((given) => {
      raw = given
    })
    const request = checked.get(raw)
    const run = request?.[RUN]
    const problems = run === undefined ? earlyRefusals.get(raw) : (run.problems ?? [])
    const threw = threwAtOnce.get(raw)
    const reachedHandler = threw === undefined ? 'no' : threw && !route.checksLast ? 'unsure' : 'yes'
    return [result, { reachedCheck: request !== undefined, problems, reachedHandler }]
  } finally {
    unsubscribe(HANDLER_END, note)
  }
}
