import type { FastifyRequest } from 'fastify'
import type { ParamSet } from '../param/declare/set.js'
import type { ArgSources } from '../param/read/provenance.js'
import type { RouteParamOptions } from './options.js'

declare module 'fastify' {
  interface FastifySchema {
    /** The route's parameters. Their checked values become `request.args`. */
    args?: ParamSet<unknown>
  }

  interface FastifyContextConfig {
    /** Options of fastify-param for this route, over the plugin's. */
    param?: RouteParamOptions
  }

  interface FastifyRequest<RouteGeneric, RawServer, RawRequest, SchemaCompiler> {
    /** The checked values of the route's `schema.args`. */
    args: SchemaCompiler extends { args: ParamSet<infer A> } ? A : unknown
    /** Where each of `args` came from. It is worked out when it is read. */
    readonly argSources: SchemaCompiler extends { args: ParamSet<infer A> } ? ArgSources<A> : unknown
  }
}

declare module '../checkers/core/scope.js' {
  interface CheckContext {
    /** The request being checked. It is absent in `parse` and `assert`. */
    readonly request?: FastifyRequest
  }
}
