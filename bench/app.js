import { setImmediate } from 'node:timers/promises'
import Fastify from 'fastify'
import { jsonSchemaOf, loadOurs, PEERS } from './peers.js'

export const NONE = 'no validation'
export const OURS = 'fastify-param'
export const OURS_LAZY = 'with lazyQueryParser'

const load = async (id) => ({ id })
const loadLater = (id) => setImmediate({ id })
const loadAll = async (ids) => ids.map((id) => ({ id }))

async function loadOne(values, key) {
  values[key] = await load(values[key])
}

/** The ways to load rows: as our checker, and as what a peer's hook does to the field `key` of the checked values. */
const LOOKUPS = {
  atOnce: {
    checker: (param) => param.lookup(load),
    hook: loadOne,
  },
  ownChecker: {
    checker: (param) => param.newChecker(async (id) => param.replace(await load(id))),
    hook: loadOne,
  },
  later: {
    checker: (param) => param.lookup(loadLater),
    async hook(values, key) {
      values[key] = await loadLater(values[key])
    },
  },
  batched: {
    checker: (param) => param.lookupAll(loadAll, { key: (row) => row.id }),
    async hook({ items }, key, DataLoader) {
      const loader = new DataLoader(loadAll)
      const rows = await Promise.all(items.map((item) => loader.load(item[key])))
      for (const [at, item] of items.entries()) item[key] = rows[at]
    },
  },
}

/**
 * An app that validates in the named way. `add` declares a route, whose `answer` gets the checked values. Of its
 * options, `lookup` names a field and the way to load its rows, and `isNested` has a peer read its form with qs.
 */
export async function makeApp(name, { forms }) {
  const ours = name === OURS || name === OURS_LAZY ? await import('fastify-param') : undefined
  const app = Fastify(
    name === OURS_LAZY ? { routerOptions: { querystringParser: ours.lazyQueryParser } } : {},
  )
  if (ours) await app.register(ours.default)
  const [formbody, qs, dataloader] =
    forms && !ours ? await Promise.all([import('@fastify/formbody'), import('qs'), import('dataloader')]) : []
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
        ? declare(fields, lookup && { [lookup.key]: LOOKUPS[lookup.way].checker(ours.param) })
        : declare(fields, isJson)
    const route = {
      method,
      url,
      schema: name === NONE ? undefined : { [part]: isCompiler ? { check: declaration() } : declaration() },
      handler: (request, reply) => void reply.send(answer(request[property])),
    }
    if (lookup && !ours) {
      const { hook } = LOOKUPS[lookup.way]
      route.preHandler = (request) => hook(request[property], lookup.key, dataloader.default)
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
