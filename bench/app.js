import Fastify from 'fastify'
import { jsonSchemaOf, loadOurs, PEERS } from './peers.js'

export const NONE = 'no validation'
export const OURS = 'fastify-param'
export const OURS_LAZY = 'with lazyQueryParser'

const load = async (id) => ({ id })

/**
 * An app that validates in the named way. `add` declares a route, whose `answer` gets the checked values. Of its
 * options, `lookup` names a field to load a row for, and `isNested` has a peer read its form with qs.
 */
export async function makeApp(name, { forms }) {
  const ours = name === OURS || name === OURS_LAZY ? await import('fastify-param') : undefined
  const app = Fastify(
    name === OURS_LAZY ? { routerOptions: { querystringParser: ours.lazyQueryParser } } : {},
  )
  if (ours) await app.register(ours.default)
  const [formbody, qs] = forms && !ours ? await Promise.all([import('@fastify/formbody'), import('qs')]) : []
  // Ajv is Fastify's own; the other peers come in as a validator compiler.
  const isCompiler = name in PEERS && name !== 'Ajv'
  const declare = ours ? await loadOurs() : isCompiler ? await PEERS[name]() : jsonSchemaOf
  if (isCompiler) app.setValidatorCompiler(({ schema }) => schema.check)

  const add = (method, url, fields, answer, { lookup, isNested, isJson } = {}) => {
    const [part, property] = ours
      ? ['args', 'args']
      : method === 'GET'
        ? ['querystring', 'query']
        : ['body', 'body']
    const declaration = () =>
      ours
        ? declare(
            fields,
            lookup && { [lookup]: ours.param.newChecker(async (id) => ours.param.replace(await load(id))) },
          )
        : declare(fields, isJson)
    const route = {
      method,
      url,
      schema: name === NONE ? undefined : { [part]: isCompiler ? { check: declaration() } : declaration() },
      handler: (request, reply) => void reply.send(answer(request[property])),
    }
    if (lookup && !ours) {
      route.preHandler = async (request) => {
        request[property][lookup] = await load(request[property][lookup])
      }
    }
    if (formbody === undefined) app.route(route)
    else {
      app.register(async (scope) => {
        const parser = isNested ? { parser: (text) => qs.default.parse(text, { arrayLimit: 1000 }) } : {}
        await scope.register(formbody.default, parser)
        scope.route(route)
      })
    }
  }
  return { app, add }
}
