import type { FastifyInstance } from 'fastify'
import { addComponents } from '../../help/openapi/components.js'
import type { Dialect, Node } from '../../help/openapi/dialect.js'
import { describeOperation } from '../../help/openapi/operation.js'
import lazy from '../../lazy/modules.cjs'
import { Definitions } from '../../param/describe/schema/definitions.js'
import { appOf, lineage } from '../internals.js'
import type { Registration, ServedRoute } from '../registration.js'
import { routesServedBy } from '../routes/discovery.js'
import { endpointOf } from './endpoints.js'

// @fastify/swagger has one `transform` per route, which is the app's, and no way to give one
// parameter a style. So its `swagger()` is wrapped: our routes are marked while it runs, and their
// operations are completed afterwards. Fastify never sees these schemas, so nothing is validated twice.

type Generate = (options?: { yaml?: boolean }) => Node | string

let nextMark = 0

function dialectOf(document: Node): Dialect {
  if (typeof document.openapi !== 'string') return '2.0'
  return document.openapi.startsWith('3.0') ? '3.0' : '3.1'
}

function wrap(generate: Generate, registration: Registration): Generate {
  const mark = `x-fastify-param-${nextMark++}`
  let document: Node | undefined

  const generateMarked = (served: readonly ServedRoute[]): Node => {
    const marked = served.flatMap(({ route }, at) =>
      [route.options, route.twinOptions].flatMap((options) =>
        options ? { options, schema: options.schema, at } : [],
      ),
    )
    // The mark is text because Zod's transform drops a falsy value, such as 0.
    for (const { options, schema, at } of marked) options.schema = { ...schema, [mark]: `${at}` }
    try {
      return generate() as Node
    } finally {
      for (const { options, schema } of marked) options.schema = schema
    }
  }

  const complete = (marked: Node, served: readonly ServedRoute[]): Node => {
    const dialect = dialectOf(marked)
    const definitions = new Definitions()
    for (const [path, item] of Object.entries((marked.paths ?? {}) as Record<string, Record<string, Node>>)) {
      const get = served[Number(item.get?.[mark])]
      for (const [method, { [mark]: at, ...operation }] of Object.entries(item)) {
        // A twin that has an operationId is documented from a copy of its options, which has no mark.
        const isTwin = method === 'head' && at === undefined && get?.route.twinOptions !== undefined
        const own = isTwin ? get : served[Number(at)]
        if (own === undefined) continue
        const { route, settings } = own
        item[method] = describeOperation(operation, {
          ...endpointOf(own, method.toUpperCase()),
          set: route.compiled,
          method,
          path,
          dialect,
          definitions,
          translator: settings.languages.translator(),
          sendsProblems: settings.errors === 'reply' && !route.options.attachValidation,
          flatQuery: settings.flatQuery,
          ownStatuses: Object.keys(route.schema.response ?? {}),
        })
      }
    }
    addComponents(marked, dialect, definitions)
    return marked
  }

  return (options) => {
    if (document === undefined) {
      // An `onReady` hook of the app's may ask before the plugin's own has run.
      const served = routesServedBy(registration)
      document = complete(generateMarked(served), served)
    }
    return options?.yaml ? lazy.yaml().stringify(document, { aliasDuplicateObjects: false }) : document
  }
}

/** Adds the routes to every @fastify/swagger document that can see them, registered before or after us. */
export function documentRoutes(registration: Registration): void {
  for (const name of new Set(registration.settings.swaggerDecorators)) {
    const wrapped = new Set<FastifyInstance>()
    const wrapAbove = (instances: Iterable<FastifyInstance>): void => {
      for (const scope of [...instances].flatMap(lineage)) {
        const generate: unknown = Object.hasOwn(scope, name) && Reflect.get(scope, name)
        if (typeof generate !== 'function' || wrapped.has(scope)) continue
        Reflect.set(scope, name, wrap(generate as Generate, registration))
        wrapped.add(scope)
      }
    }
    wrapAbove([registration.scope])
    // On the app itself, this runs before the hook of any later @fastify/swagger, which gives no document until then.
    appOf(registration.scope).addHook('onReady', async () =>
      wrapAbove(new Set(routesServedBy(registration).map(({ route }) => route.instance))),
    )
  }
}
