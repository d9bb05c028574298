import type { FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import type { Problem } from '../../param/run/report.js'
import { Run } from '../../param/run/run.js'
import type { Settings } from '../options.js'
import { toServerError } from '../reply/checker-fault.js'
import { refuse, toParamError } from '../reply/refusal.js'
import type { ArgsRoute } from '../routes/route.js'
import { loadUploads } from '../uploads/request-files.js'
import { gather, usesSemicolon } from './gather.js'
import { type ArgsRequest, PENDING, type PendingBody, RUN } from './state.js'

/** A Fastify hook in callback style, which costs no promise. */
export type Hook = (request: FastifyRequest, reply: FastifyReply, done: HookHandlerDoneFunction) => void

/** Gives the Link header of a route's refusals, if there is help to point at. */
export type HelpLink = (route: ArgsRoute, request: FastifyRequest) => string | undefined

function hasLeft({ raw }: FastifyReply, request: FastifyRequest): boolean {
  return raw.destroyed === true || request.raw.socket?.destroyed === true
}

/** The hook that checks a route's parameters, and either refuses the request or sets `request.args`. */
export function checkHook(route: ArgsRoute, settings: Settings, linkTo: HelpLink): Hook {
  const semicolon = usesSemicolon(route.instance)

  const conclude = (
    run: Run,
    request: FastifyRequest,
    reply: FastifyReply,
    done: HookHandlerDoneFunction,
  ): void => {
    ;(request as ArgsRequest)[RUN] = run
    if (run.problems === undefined) done()
    else if (!route.options.attachValidation)
      refuse(request, reply, run.problems, settings, linkTo(route, request), done as never)
    else {
      request.validationError ??= toParamError(run.problems, settings.translatorOf(request), settings)
      done()
    }
  }

  const concludeLater = async (
    checking: Promise<void>,
    run: Run,
    request: FastifyRequest,
    reply: FastifyReply,
    done: HookHandlerDoneFunction,
  ): Promise<void> => {
    // The response closes early only when the client leaves; the request also closes when its body ends.
    const leave = (): void => run.abort()
    reply.raw.once('close', leave)
    if (hasLeft(reply, request)) leave()
    try {
      await checking
    } catch (error) {
      if (!reply.sent && !(hasLeft(reply, request) && error === run.signal.reason))
        done(toServerError(error, request) as never)
      return
    } finally {
      reply.raw.off('close', leave)
    }
    if (!reply.sent) conclude(run, request, reply, done)
  }

  const run: Hook = (request, reply, done) => {
    const input = gather(request as ArgsRequest, route, settings.limits, semicolon)
    const started = new Run(route.compiled, input, request, true)
    let checking: ReturnType<Run['check']>
    try {
      checking = started.check()
    } catch (error) {
      done(toServerError(error, request) as never)
      return
    }
    if (checking instanceof Promise) concludeLater(checking, started, request, reply, done).catch(done)
    else conclude(started, request, reply, done)
  }

  const runLater = async (
    loading: Promise<Problem | undefined>,
    request: FastifyRequest,
    reply: FastifyReply,
    done: HookHandlerDoneFunction,
  ): Promise<void> => {
    const problem = await loading
    if (reply.sent) return
    if (problem === undefined) run(request, reply, done)
    else {
      route.onEarlyRefusal?.(request, problem)
      refuse(request, reply, [problem], settings, linkTo(route, request), done as never)
    }
  }

  const check: Hook = (request, reply, done) => {
    if ((request as ArgsRequest)[RUN] !== undefined) return done()
    const pending = (request as ArgsRequest)[PENDING]
    if (pending !== undefined) return settleFirst(pending, request, reply, done)
    route.onCheck?.(request)
    const loading = loadUploads(request)
    if (loading === undefined) run(request, reply, done)
    else runLater(loading, request, reply, done).catch(done)
  }

  const settleFirst = (
    pending: PendingBody,
    request: FastifyRequest,
    reply: FastifyReply,
    done: HookHandlerDoneFunction,
  ): void => pending.settle((error) => (error ? done(error as never) : check(request, reply, done)))

  return check
}
