import { DeclarationError } from '../../errors/declaration-error.js'
import { optionsFault } from '../../types/contract.js'
import { type ErrorReader, withErrorReader } from './reply.js'
import { TestRequest } from './test-request.js'
import { byInject, bySocket, type Injectable, type Transport } from './transport.js'
import { demandUsage } from './usage.js'

/** Starts requests to one app or server. A path starts with `/`, and may hold a query. */
export interface TestClient {
  get(path: string): TestRequest
  head(path: string): TestRequest
  post(path: string): TestRequest
  put(path: string): TestRequest
  patch(path: string): TestRequest
  delete(path: string): TestRequest
  options(path: string): TestRequest
}

/** Options of {@link request}. */
export interface RequestOptions {
  /** Finds the errors in a reply with a status of 400 or more, if the app has its own format for them. */
  readErrors?: ErrorReader | undefined
}

const OPTIONS = { readErrors: [(value: unknown) => typeof value === 'function', 'a function'] } as const

const METHODS = ['get', 'head', 'post', 'put', 'patch', 'delete', 'options'] as const

function transportTo(target: Injectable | string | URL): Transport {
  const isUrl = typeof target === 'string' || target instanceof URL
  demandUsage(
    isUrl
      ? /^https?:\/\//.test(String(target)) && URL.canParse(String(target))
      : typeof target?.inject === 'function',
    'request takes a Fastify app, or an http(s) URL such as the one that app.listen gives',
  )
  return isUrl ? bySocket(new URL(target)) : byInject(target)
}

/**
 * A client for tests. It reaches an app by `inject`, and a URL over a socket.
 * @example await request(app).post('/orders/a1').form({ amount: 1000 }).expectError('amount', 'valueLessThan')
 */
export function request(target: Injectable | string | URL, options: RequestOptions = {}): TestClient {
  const fault = optionsFault(options, OPTIONS)
  if (fault !== undefined) throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `request ${fault}`)
  const { readErrors } = options
  const send = transportTo(target)
  const transport: Transport = readErrors
    ? async (outgoing) => withErrorReader(await send(outgoing), readErrors)
    : send
  const starters = METHODS.map((method) => [
    method,
    (path: string) => new TestRequest(transport, method, path),
  ])
  return Object.fromEntries(starters)
}
