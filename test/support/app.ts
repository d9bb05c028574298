import Fastify from 'fastify'
import fastifyParam, { param } from 'fastify-param'
import { onTestFinished } from 'vitest'

export const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
export const JSON_BODY = { 'content-type': 'application/json' }

/** An app with the plugin that closes with the test. */
export async function makeApp(options = {}, fastifyOptions = {}) {
  const app = Fastify({ forceCloseConnections: true, ...fastifyOptions })
  onTestFinished(() => app.close())
  await app.register(fastifyParam, options)
  return app
}

/** Serves a set on GET and POST `/`. `send` gives `{ status, value }`, or `{ status, errors }` for a refusal. */
export async function serve(specs, options = {}, fastifyOptions = {}) {
  const args = typeof specs.parseSync === 'function' && 'merge' in specs ? specs : param.set(specs)
  const app = await makeApp(options, fastifyOptions)
  const seen = []
  app.route({
    method: ['GET', 'POST'],
    url: '/',
    schema: { args },
    handler: (request) => ({ at: seen.push(request.args) - 1 }),
  })
  const send = async (request) => {
    const reply = await app.inject(
      typeof request === 'string' ? `/?${request}` : { method: 'POST', url: '/', ...request },
    )
    const body = reply.json()
    return reply.statusCode === 200
      ? { status: 200, value: seen[body.at] }
      : { status: reply.statusCode, errors: body.errors }
  }
  return { app, send, seen, listen: () => app.listen({ port: 0, host: '127.0.0.1' }) }
}

/** A spec's value for this text, or `{ code }` if it is refused. */
export function readText(spec, text) {
  const result = spec.parseSync(new URLSearchParams({ [spec.name()]: text }).toString())
  return result.ok ? result.value : { code: result.errors[0].code }
}

/** Fastify's options for its router, which early 5.x releases take at the top level. */
export function withRouter(options) {
  return Number(Fastify().version.split('.')[1]) < 5 ? { ...options } : { routerOptions: { ...options } }
}
