import type { FastifyInstance } from 'fastify'
import type { Dialect } from '../../help/openapi/dialect.js'
import { describeOperation } from '../../help/openapi/operation.js'
import type { Node } from '../../help/openapi/parameter.js'
import lazy from '../../lazy/modules.cjs'
import type { Settings } from '../options.js'
import { lineage } from '../routes/discovery.js'
import type { ArgsRoute } from '../routes/route.js'

// @fastify/swagger has one `transform` per route, which is the app's, and no way to give one
// parameter a style. So its `swagger()` is wrapped: our routes are marked while it runs, and their
// operations are completed afterwards. Fastify never sees these schemas, so nothing is validated twice.

type Generate = (options?: { yaml?: boolean }) => Node | string

let nextMark = 0

function dialectOf(document: Node): Dialect {
  if (typeof document.openapi !== 'string') return '2.0'
  return document.openapi.startsWith('3.0') ? '3.0' : '3.1'
}

function wrap(generate: Generate, routes: readonly ArgsRoute[], settings: Settings): Generate {
  const mark = `x-fastify-param-${nextMark++}`
  let document: Node | undefined

  const generateMarked = (): Node => {
    const schemas = routes.map((route) => route.options.schema)
    for (const [at, { options }] of routes.entries()) options.schema = { ...options.schema, [mark]: at }
    try {
      return generate() as Node
    } finally {
      for (const [at, { options }] of routes.entries()) options.schema = schemas[at]
    }
  }

  const complete = (marked: Node): Node => {
    const common = {
      dialect: dialectOf(marked),
      translator: settings.languages.translator(),
      sendsProblems: settings.errors === 'reply',
    }
    for (const item of Object.values((marked.paths ?? {}) as Record<string, Record<string, Node>>)) {
      for (const [method, { [mark]: at, ...operation }] of Object.entries(item)) {
        const route = routes[at as number]
        if (route !== undefined)
          item[method] = describeOperation(operation, {
            ...common,
            set: route.set,
            shape: route.shape,
            method,
          })
      }
    }
    return marked
  }

  return (options) => {
    document ??= complete(generateMarked())
    return options?.yaml ? lazy.yaml().stringify(document, { aliasDuplicateObjects: false }) : document
  }
}

/** Adds the routes to every @fastify/swagger document that can see them, registered before or after us. */
export function documentRoutes(app: FastifyInstance, settings: Settings, routes: readonly ArgsRoute[]): void {
  const wrapped = new Set<unknown>()
  const wrapAbove = (instances: Iterable<FastifyInstance>): void => {
    const scopes = new Set([...instances].flatMap(lineage)) as Set<unknown> as Set<Record<string, unknown>>
    for (const scope of scopes) {
      for (const name of settings.swaggerDecorators) {
        if (!Object.hasOwn(scope, name) || typeof scope[name] !== 'function' || wrapped.has(scope[name]))
          continue
        scope[name] = wrap(scope[name] as Generate, routes, settings)
        wrapped.add(scope[name])
      }
    }
  }
  wrapAbove([app])
  app.addHook('onReady', async () => wrapAbove(new Set(routes.map((route) => route.instance))))
}
