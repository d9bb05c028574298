import type { FastifyRequest } from 'fastify'

let unmask: (() => void) | undefined

// One mask serves all requests: a getter made per request keeps that request out of the young generation's collections.
const MASK = {
  get 'content-type'(): undefined {
    unmask?.()
    return undefined
  },
  'content-length': undefined,
  'transfer-encoding': undefined,
}

/**
 * Ends the last preParsing hook so that Fastify goes on as if the request had no body. It looks at
 * the headers once, at once, and the mask comes off at that look. Registering a content-type parser
 * instead would change what the app's other routes accept.
 */
export function withoutParser(request: FastifyRequest, done: () => void): void {
  const { headers, raw } = request
  const { method } = raw
  const added = headers === raw.headers ? undefined : headers
  // Fastify copies all headers at each look at added ones, but HTTP/2's own cannot be swapped.
  const swapsRaw = added === undefined && raw.httpVersionMajor !== 2
  unmask = () => {
    unmask = undefined
    if (swapsRaw) raw.headers = headers
    else request.headers = added as never
    if (method === 'QUERY') raw.method = method
  }
  // Fastify refuses a QUERY that has no Content-Type.
  if (method === 'QUERY') raw.method = 'POST'
  if (swapsRaw) raw.headers = MASK
  else request.headers = MASK
  try {
    done()
  } finally {
    unmask?.()
  }
}
