import type { Buffer } from 'node:buffer'
import http from 'node:http'
import https from 'node:https'
import { text } from 'node:stream/consumers'
import type { InjectOptions, LightMyRequestResponse } from 'fastify'
import { type TestReply, toReply } from './reply.js'

/** A request that is ready to leave. */
export interface Outgoing {
  readonly method: string
  /** The path and query. */
  readonly url: string
  readonly headers: Readonly<Record<string, string | string[]>>
  readonly body: Buffer | undefined
}

/** Delivers a request. */
export type Transport = (outgoing: Outgoing) => Promise<TestReply>

/** A Fastify app, whatever its server, logger and type provider. */
export interface Injectable {
  inject(options: InjectOptions): Promise<LightMyRequestResponse>
}

/** Delivers requests without a socket. `onReply` is shown the raw request that the app was given. */
export function byInject(app: Injectable, onReply?: (raw: object) => void): Transport {
  return async ({ method, url, headers, body }) => {
    const reply = await app.inject({
      method: method as InjectOptions['method'],
      url,
      // Unless told otherwise, inject adds a User-Agent, which a request over a socket would lack.
      headers: { 'user-agent': undefined, ...headers },
      payload: body,
    })
    onReply?.(reply.raw.req)
    return toReply(reply.statusCode, reply.headers, reply.body)
  }
}

/** Delivers requests to a server. `fetch` is not used, since it joins repeated headers and follows redirects. */
export function bySocket(base: URL): Transport {
  const { request } = base.protocol === 'https:' ? https : http
  return async ({ method, url, headers, body }) => {
    const path = base.pathname.replace(/\/$/, '') + url
    const length = body && { 'content-length': body.length }
    const reply = await new Promise<http.IncomingMessage>((resolve, reject) => {
      // Without an agent no connection is kept open, so none delays the server's close.
      request(base, { method, path, headers: { ...length, ...headers }, agent: false }, resolve)
        .on('error', reject)
        .end(body)
    })
    return toReply(reply.statusCode as number, reply.headers, await text(reply))
  }
}
