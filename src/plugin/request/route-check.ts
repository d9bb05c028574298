import type { FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import { Scope } from '../../checkers/core/scope.js'
import type { Eventually } from '../../checkers/core/sequence.js'
import type { Checked } from '../../param/check/run.js'
import { Budget } from '../../param/intake/tree.js'
import type { Reader } from '../../param/reader.js'
import type { Problem } from '../../param/report/report.js'
import type { Settings } from '../options.js'
import { asksPrecognition, isOfRequest } from '../precognition/field-errors.js'
import { checkPrecognitive, mindsPrecognition, NOT_SPOKEN } from '../precognition/protocol.js'
import { toServerError } from '../reply/checker-fault.js'
import { ClientLeft, hasLeft } from '../reply/client-left.js'
import { refuse, toParamError } from '../reply/refusal.js'
import type { ArgsRoute } from '../routes/route.js'
import { loadUploads } from '../uploads/request-files.js'
import { gather, usesSemicolon } from './gather.js'
import { type ArgsRequest, PENDING, type PendingBody, RUN } from './state.js'

type Done = HookHandlerDoneFunction

/** A Fastify hook in callback style, which costs no promise. */
export type Hook = (request: FastifyRequest, reply: FastifyReply, done: Done) => void

/** Gives the Link header of a route's refusals, if there is help to point at. */
export type HelpLink = (route: ArgsRoute, request: FastifyRequest) => string | undefined

/**
 * Checks a route's parameters, and either refuses the request or sets `request.args`. It is a class, since V8
 * can treat what methods refer to as constants, and cannot for closures that are made once for each route.
 */
export class RouteCheck {
  private readonly route: ArgsRoute
  private readonly settings: Settings
  private readonly linkTo: HelpLink
  private readonly semicolon: boolean
  private readonly reader: Reader
  private readonly mindsPrecognition: boolean

  constructor(route: ArgsRoute, settings: Settings, linkTo: HelpLink) {
    this.route = route
    this.settings = settings
    this.linkTo = linkTo
    this.semicolon = usesSemicolon(route.instance)
    this.reader = route.reader
    this.mindsPrecognition = mindsPrecognition(route.instance)
  }

  check(request: ArgsRequest, reply: FastifyReply, done: Done): void {
    // Each scope has a request class of its own, so in a large app every look at a request is slow.
    const { readsBody } = this.route
    const pending = readsBody ? request[PENDING] : undefined
    if (request[RUN] !== undefined) done()
    else if (pending !== undefined) this.settleFirst(pending, request, reply, done)
    else {
      this.route.onCheck?.(request)
      const loading = readsBody ? loadUploads(request) : undefined
      if (loading === undefined) this.run(request, reply, done)
      else this.runLater(loading, request, reply, done).catch(done)
    }
  }

  private settleFirst(pending: PendingBody, request: ArgsRequest, reply: FastifyReply, done: Done): void {
    pending.settle((error) => (error ? done(error as never) : this.check(request, reply, done)))
  }

  private run(request: ArgsRequest, reply: FastifyReply, done: Done): void {
    const { route, reader, semicolon } = this
    const { limits, localeOf } = this.settings
    const isPrecognitive = this.mindsPrecognition && asksPrecognition(request)
    if (isPrecognitive && !this.settings.precognition)
      return void this.refuse([NOT_SPOKEN], request, reply, done)
    const scope = new Scope(limits, request)
    scope.localeOf = localeOf
    let checked: Eventually<Checked>
    try {
      const received = gather(request, route, reader.keyIndex, semicolon)
      checked = isPrecognitive
        ? checkPrecognitive(reader.takeIn(received, Budget.of(scope)), scope, request)
        : reader.check(received, scope, true)
    } catch (error) {
      done(toServerError(error, request) as never)
      return
    }
    if (checked instanceof Promise) this.concludeLater(checked, scope, isPrecognitive, request, reply, done)
    else this.conclude(checked, isPrecognitive, request, reply, done)
  }

  private async runLater(
    loading: Promise<Problem | undefined>,
    request: ArgsRequest,
    reply: FastifyReply,
    done: Done,
  ): Promise<void> {
    const problem = await loading
    if (reply.sent) return
    if (problem === undefined) this.run(request, reply, done)
    else if (hasLeft(request, reply)) done(new ClientLeft())
    else {
      this.route.onEarlyRefusal?.(request, problem)
      this.refuse([problem], request, reply, done)
    }
  }

  private conclude(
    run: Checked,
    isPrecognitive: boolean,
    request: ArgsRequest,
    reply: FastifyReply,
    done: Done,
  ): void {
    const { route, settings } = this
    const { problems } = run
    if (isPrecognitive) return void this.answerPrecognition(problems, request, reply, done)
    request[RUN] = run
    if (problems === undefined) done()
    else if (!route.options.attachValidation) this.refuse(problems, request, reply, done)
    else {
      request.validationError ??= toParamError(problems, settings.translatorOf(request), settings)
      done()
    }
  }

  /** Ends the request. It keeps no run, so nothing later can take it for one that has passed. */
  private answerPrecognition(
    problems: readonly Problem[] | undefined,
    request: ArgsRequest,
    reply: FastifyReply,
    done: Done,
  ): void {
    if (problems === undefined) return void reply.code(204).header('precognition-success', 'true').send()
    // A caller whom the path or a header does not entitle learns nothing about the fields.
    const graver = problems.filter(isOfRequest)
    this.refuse(graver.length > 0 ? graver : problems, request, reply, done)
  }

  private concludeLater(
    checking: Promise<Checked>,
    scope: Scope,
    isPrecognitive: boolean,
    request: ArgsRequest,
    reply: FastifyReply,
    done: Done,
  ): void {
    let isOver = false
    // The response closes early only when the client leaves; the request also closes when its body ends.
    const leave = (): void => {
      if (!isOver) scope.abort()
    }
    reply.raw.on('close', leave)
    if (hasLeft(request, reply)) leave()
    const onChecked = (run: Checked): void => {
      isOver = true
      if (!reply.sent) this.conclude(run, isPrecognitive, request, reply, done)
    }
    const onFault = (error: unknown): void => {
      isOver = true
      const isCalledOff = hasLeft(request, reply) && error === scope.signal.reason
      if (!reply.sent) done(isCalledOff ? new ClientLeft() : (toServerError(error, request) as never))
    }
    checking.then(onChecked, onFault).catch(done)
  }

  private refuse(problems: readonly Problem[], request: ArgsRequest, reply: FastifyReply, done: Done): void {
    refuse(request, reply, problems, this.settings, this.linkTo(this.route, request), done as never)
  }
}
