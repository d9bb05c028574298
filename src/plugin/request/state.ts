import type { FastifyInstance, FastifyRequest } from 'fastify'
import { UsageError } from '../../errors/usage-error.js'
import type { JsonSource } from '../../json/source.js'
import type { Checked } from '../../param/check/run.js'
import type { ScannedJson } from '../../param/quick/json.js'
import { sourcesOf } from '../../param/read/provenance.js'
import type { Problem } from '../../param/report/report.js'
import type { Entry, Upload } from '../../wire/entry.js'
import { hasArgs } from '../routes/route.js'

/** The finished run, accepted or refused. */
export const RUN: unique symbol = Symbol('fastify-param.run')
/** What has been read of the body. */
export const FORM: unique symbol = Symbol('fastify-param.form')
/** A body that Fastify has yet to hand to a parser, or that a parser of the app's has been given. */
export const PENDING: unique symbol = Symbol('fastify-param.pending')
/** The path's and headers' values as they were before Fastify's own validation coerced them. */
export const UNCOERCED: unique symbol = Symbol('fastify-param.uncoerced')

/** A form's fields, JSON, or the bytes of a body that is one parameter. */
export type SentBody = readonly Entry[] | ScannedJson | JsonSource | Upload

/** The problems of a request that was refused by a thrown error. A refused body has these, and no run. */
export const REFUSAL: unique symbol = Symbol('fastify-param.refusal')

/** A body whose fields are not known yet. */
export interface PendingBody {
  /** Gets the fields once Fastify's parser has run, and calls `done` unless it refuses the request. */
  settle(done: (error?: Error) => void): void
}

/** A request with what the plugin keeps on it. As decorators, these would be set on every request of the app. */
export interface ArgsRequest extends FastifyRequest {
  [RUN]: Checked | undefined
  [FORM]: SentBody | undefined
  [REFUSAL]: readonly Problem[] | undefined
  [PENDING]: PendingBody | undefined
  [UNCOERCED]: Pick<FastifyRequest, 'params' | 'headers'> | undefined
}

/** A request's finished check, whether it passed or not. */
export function runOf(request: FastifyRequest): Checked | undefined {
  return (request as ArgsRequest)[RUN]
}

function acceptedRun(request: FastifyRequest, name: string): Checked | undefined {
  const run = runOf(request)
  if (run !== undefined && run.problems === undefined) return run
  if (run === undefined && !hasArgs(request.routeOptions)) return undefined
  const cause =
    run === undefined
      ? "was read before the parameters were checked. That happens after the route's preHandler hooks; to use it in one, list checkArgs before that hook, or set { stage: 'preValidation' }"
      : 'has no value, because the parameters were refused. With attachValidation, look at request.validationError first'
  throw new UsageError('FST_PARAM_ARGS_NOT_READY', `request.${name} ${cause}`)
}

/** Adds `request.args` and `request.argSources`, unless a scope above already has them. */
export function decorateRequests(app: FastifyInstance): void {
  if (app.hasRequestDecorator('argSources')) return
  app.decorateRequest('args', {
    getter() {
      return acceptedRun(this, 'args')?.values
    },
    setter(values) {
      const run = acceptedRun(this, 'args')
      if (run !== undefined) run.values = values as Checked['values']
      else Object.defineProperty(this, 'args', { value: values, writable: true })
    },
  })
  app.decorateRequest('argSources', {
    getter() {
      const run = acceptedRun(this, 'argSources')
      return run && sourcesOf(run.sent())
    },
  })
}
