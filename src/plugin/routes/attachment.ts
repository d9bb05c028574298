import type { FastifyInstance, FastifyReply, FastifyRequest, onSendHookHandler, RouteOptions } from 'fastify'
import { DeclarationError } from '../../errors/declaration-error.js'
import { NONE } from '../../param/declare/declaration.js'
import { ParamSet } from '../../param/declare/set.js'
import { type BodyHook, bodyHook } from '../body/hook.js'
import { listingsOf } from '../help/listing.js'
import { concealInLog } from '../log/logger.js'
import { RouteSecrets } from '../log/secrets.js'
import { type Settings, settingsForRoute } from '../options.js'
import { markReply, notePrecognition } from '../precognition/protocol.js'
import { type Registration, registrationOf, type ServedRoute } from '../registration.js'
import { ATTACHMENT, type Checkable } from '../request/check-args.js'
import { type Hook, RouteCheck } from '../request/route-check.js'
import { type ArgsRequest, PENDING } from '../request/state.js'
import { keepUncoerced } from '../request/uncoerced.js'
import { warnOfUnreadSegment } from './mistakes.js'
import { ArgsRoute, badRoute, checkedTooEarly } from './route.js'

type Stage = 'onRequest' | 'preParsing' | 'preValidation' | 'preHandler' | 'onSend'
type Done = Parameters<Hook>[2]

/** Finishes a body that a parser of the app's was given, so that the route's hooks find `request.body`. */
const settleBody: Hook = (request, _reply, done) => {
  const pending = (request as ArgsRequest)[PENDING]
  if (pending === undefined) done()
  else pending.settle(done as never)
}

/** A set that was made from an OpenAPI operation takes only that operation's kinds of body, unless the route lists its own. */
function withBodyTypesOfSet(settings: Settings, route: ArgsRoute): Settings {
  const own = route.set.parts.bodyTypes
  if (own === undefined || route.options.config?.param?.bodyTypes !== undefined) return settings
  const bodyTypes = own.filter((name) => settings.bodyTypes?.includes(name) ?? true)
  if (bodyTypes.length > 0) return { ...settings, bodyTypes }
  const cause = `takes its body as ${own.join(' or ')}, which the plugin's bodyTypes leave out; set config.param.bodyTypes on the route`
  throw badRoute(route, cause)
}

/** The list is a new one, since routes may share the old. */
function addHook(options: Partial<Record<Stage, unknown>>, stage: Stage, hook: unknown, first = false): void {
  const present = options[stage] ?? undefined
  options[stage] = present === undefined ? [hook] : (first ? [hook, present] : [present, hook]).flat()
}

function notStarted(): never {
  throw new DeclarationError(
    'FST_PARAM_BAD_ROUTE',
    undefined,
    'A route with schema.args got a request before app.ready()',
  )
}

/**
 * The plugin's hooks on one route. Each is placed once and never moved. What they do is settled when the
 * app starts, since the nearest registration may load after the route.
 */
export class Attachment implements Checkable {
  readonly options: RouteOptions
  readonly scope: FastifyInstance
  /** Absent while `schema.args` is no set and no registration is in scope, since it may be another library's. */
  route: ArgsRoute | undefined
  /** Absent unless the route has a secret. */
  secrets: RouteSecrets | undefined
  #check: RouteCheck | undefined
  #isStarted = false
  #readBody: BodyHook = notStarted
  readonly #url: string
  readonly #isTwin: boolean
  /** Where the route lists `checkArgs`. */
  readonly #listedAt: Stage | undefined
  #registration: Registration | undefined
  #settings: Settings | undefined
  #stage: Stage | undefined
  #placed: readonly Stage[] = NONE

  constructor(options: RouteOptions, scope: FastifyInstance, listedAt: Stage | undefined, isTwin: boolean) {
    this.options = options
    this.scope = scope
    // Fastify uses the same options again for a prefix with a trailing slash, and changes `url` in them.
    this.#url = options.url
    this.#isTwin = isTwin
    this.#listedAt = listedAt
    if (!(options.schema?.args instanceof ParamSet)) return
    const route = this.#read()
    this.#mark(options)
    if (route.readsBody) {
      addHook(options, 'preParsing', ((request, reply, payload, done) =>
        this.#readBody(request, reply, payload, done)) satisfies BodyHook)
      addHook(options, 'preValidation', settleBody, true)
    }
  }

  /**
   * Serves the route's HEAD twin too, which spares the start a second reading of the set. It declines
   * if an `onRoute` hook has made the two differ, or if only this one has a body.
   */
  adopt(twin: RouteOptions, listedAt: Stage | undefined): boolean {
    const { route, options } = this
    if (route === undefined || route.shape.hasBody || route.twinOptions !== undefined) return false
    const isAlike =
      twin.url === this.#url &&
      twin.schema === route.schema &&
      twin.schema.args === route.set &&
      twin.config?.param === options.config?.param &&
      twin.attachValidation === options.attachValidation &&
      listedAt === this.#listedAt
    if (!isAlike) return false
    route.twinOptions = twin
    this.#mark(twin)
    for (const stage of this.#placed) this.#place(twin, stage)
    return true
  }

  /** Takes the settings of the nearest registration, if it is a new one, and places the check. */
  claim(): void {
    const registration = registrationOf(this.scope)
    if (registration === undefined || registration === this.#registration) return
    const route = this.route ?? this.#read()
    this.#registration = registration
    this.#settings = withBodyTypesOfSet(
      settingsForRoute(registration.settings, this.options.config?.param, route.shape.label),
      route,
    )
    // A listed `checkArgs` has run by the end of preHandler, unless an onRoute hook has taken it away.
    const stage = this.#listedAt === undefined ? this.#settings.stage : 'preHandler'
    this.#stage = stage
    route.checksLast = stage === 'preHandler' && this.#listedAt === undefined
    this.#placeOnce(stage)
    if (this.#settings.precognition !== undefined) notePrecognition(this.scope)
    if (this.#settings.precognition) this.#placeOnce('onSend')
  }

  /** Builds what the hooks do, and lists the route in help. Throws if no registration serves it. */
  start(): void {
    const { route } = this
    const registration = this.#registration
    const settings = this.#settings
    if (route === undefined) return
    if (registration === undefined || settings === undefined)
      throw badRoute(
        route,
        'has schema.args, but fastify-param is not registered in its scope or one above it',
      )
    this.#isStarted = true
    if (route.readsBody) this.#readBody = bodyHook(route, settings, registration)
    for (const { routes } of listingsOf(registration)) routes.push({ route, settings })
    warnOfUnreadSegment(route)
  }

  /** The route with its settings, if this is its nearest registration. */
  servedBy(registration: Registration): ServedRoute | undefined {
    if (registration !== this.#registration) return undefined
    return { route: this.route as ArgsRoute, settings: this.#settings as Settings }
  }

  /** Checks a request. The hook is made at the first one, since most routes of a large app start unused. */
  check(request: FastifyRequest, reply: FastifyReply, done: Done): void {
    if (!this.#isStarted) notStarted()
    this.#check ??= new RouteCheck(
      this.route as ArgsRoute,
      this.#settings as Settings,
      (this.#registration as Registration).linkTo,
    )
    this.#check.check(request as ArgsRequest, reply, done)
  }

  /** A hook stays in place when a nearer registration chooses another stage. */
  private checkAt(stage: Stage, request: FastifyRequest, reply: FastifyReply, done: Done): void {
    if (this.#stage === stage) this.check(request, reply, done)
    else done()
  }

  #read(): ArgsRoute {
    const route = new ArgsRoute(this.options, this.scope, this.#url, this.#isTwin)
    if (this.#listedAt === 'preParsing' || (this.#listedAt === 'onRequest' && route.readsBody))
      throw checkedTooEarly(route)
    this.route = route
    this.secrets = RouteSecrets.of(route)
    return route
  }

  #mark(options: RouteOptions): void {
    options.config = { ...options.config, [ATTACHMENT]: this } as RouteOptions['config']
    const { secrets } = this
    if (secrets !== undefined) concealInLog(options, this.scope, () => [secrets])
  }

  #placeOnce(stage: Stage): void {
    if (this.#placed.includes(stage)) return
    this.#placed = this.#placed === NONE ? [stage] : [...this.#placed, stage]
    this.#place(this.options, stage)
    const twin = this.route?.twinOptions
    if (twin !== undefined) this.#place(twin, stage)
  }

  #place(options: RouteOptions, stage: Stage): void {
    if (stage === 'onSend')
      return void addHook(options, stage, ((request, reply, payload, done) => {
        if (this.#settings?.precognition) markReply(request, reply)
        done(null, payload)
      }) satisfies onSendHookHandler)
    const { params, headers } = (this.route as ArgsRoute).schema
    if (stage === 'preHandler' && (params ?? headers) !== undefined)
      addHook(options, 'preValidation', keepUncoerced)
    addHook(options, stage, (request: FastifyRequest, reply: FastifyReply, done: Done) =>
      this.checkAt(stage, request, reply, done),
    )
  }
}
