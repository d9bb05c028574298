import Fastify from 'fastify'
import { jsonSchemaOf, loadOurs, PEERS } from './peers.js'

export const NONE = 'no validation'
export const OURS = 'fastify-param'
export const OURS_LAZY = 'fastify-param, lazyQueryParser'

/** An app that validates in the named way. `add` declares a route; `answer` gets the checked values. */
export async function makeApp(name, { forms }) {
  const isOurs = name.startsWith(OURS)
  const ours = isOurs ? await import('fastify-param') : undefined
  const app = Fastify(
    name === OURS_LAZY ? { routerOptions: { querystringParser: ours.lazyQueryParser } } : {},
  )
  if (isOurs) await app.register(ours.default)
  else if (forms) await app.register((await import('@fastify/formbody')).default)
  // Ajv is Fastify's own; the other peers come in as a validator compiler.
  const isCompiler = name in PEERS && name !== 'Ajv'
  const declare = isOurs ? await loadOurs() : isCompiler ? await PEERS[name]() : jsonSchemaOf
  if (isCompiler) app.setValidatorCompiler(({ schema }) => schema.check)

  const add = (method, url, fields, answer) => {
    const [part, property] = isOurs
      ? ['args', 'args']
      : method === 'GET'
        ? ['querystring', 'query']
        : ['body', 'body']
    const schema =
      name === NONE ? undefined : { [part]: isCompiler ? { check: declare(fields) } : declare(fields) }
    app.route({
      method,
      url,
      schema,
      handler: (request, reply) => void reply.send(answer(request[property])),
    })
  }
  return { app, add }
}
