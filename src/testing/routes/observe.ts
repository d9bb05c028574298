import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { FastifyRequest } from 'fastify'
import type { Run } from '../../param/run/run.js'
import { type ArgsRequest, RUN } from '../../plugin/request/state.js'
import type { ArgsRoute } from '../../plugin/routes/route.js'

// A reply alone cannot tell a handler's 404 from the router's, and an error handler may give a refusal
// any shape. Hooks cannot be added to an app that is ready, so requests are watched from outside.

/** How far a request got. */
export interface Observation {
  readonly reachedCheck: boolean
  /** The check, if it came to an end. */
  readonly run: Run | undefined
  /** `unsure` is for an error that a hook after the check, or else a handler that is not async, threw. */
  readonly reachedHandler: 'yes' | 'no' | 'unsure'
}

/** What Fastify publishes once the hooks before the handler have ended, in an error or not. */
interface HandlerTrace {
  readonly request: FastifyRequest
  readonly error?: unknown
}

const HANDLER_END = 'tracing:fastify.request.handler:end'

/** By route, the requests that reached its check, by their raw request. */
const checked = new WeakMap<ArgsRoute, WeakMap<object, ArgsRequest>>()

/** Has a route note each request that reaches its check. */
function tap(route: ArgsRoute): WeakMap<object, ArgsRequest> {
  const known = checked.get(route)
  if (known !== undefined) return known
  const requests = new WeakMap<object, ArgsRequest>()
  route.onCheck = (request) => requests.set(request.raw, request as ArgsRequest)
  checked.set(route, requests)
  return requests
}

/** Watches a route while `send` makes one request and names its raw request. */
export async function observe<T>(
  route: ArgsRoute,
  send: (identify: (raw: object) => void) => PromiseLike<T>,
): Promise<[T, Observation]> {
  const requests = tap(route)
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
    const request = requests.get(raw)
    const threw = threwAtOnce.get(raw)
    const reachedHandler = threw === undefined ? 'no' : threw && !route.checksLast ? 'unsure' : 'yes'
    return [result, { reachedCheck: request !== undefined, run: request?.[RUN], reachedHandler }]
  } finally {
    unsubscribe(HANDLER_END, note)
  }
}
