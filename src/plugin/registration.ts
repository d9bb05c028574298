import type { FastifyInstance, FastifyRequest } from 'fastify'
import { DeclarationError } from '../errors/declaration-error.js'
import type { Locale } from '../i18n/languages.js'
import type { BodyParsers } from './body/parsers.js'
import type { FastifyParamOptions, Settings } from './options.js'
import type { HelpLink } from './request/route-check.js'
import type { ArgsRoute } from './routes/route.js'
import type { Uploads } from './uploads/storage.js'

/** A route with the settings that hold for it. */
export interface ServedRoute {
  readonly route: ArgsRoute
  readonly settings: Settings
}

/** One help route, with the routes that it shows. They are added when the app starts. */
export interface Listing {
  /** Its URL pattern. */
  readonly url: string
  readonly routes: ServedRoute[]
  readonly linkTo: HelpLink
}

/** One registration of the plugin. */
export interface Registration {
  readonly scope: FastifyInstance
  /** The nearest one above it. */
  readonly parent: Registration | undefined
  /** The options that it was given. */
  readonly given: FastifyParamOptions
  /** Its options, with those that it inherits. */
  readonly options: FastifyParamOptions
  readonly settings: Settings
  /** Its own help route, if it has one. */
  readonly listing: Listing | undefined
  readonly linkTo: HelpLink
  readonly uploads: Uploads
  /** Gives the parsers of a scope below it, and adds the plugin's on the first call. */
  parsersFor(scope: FastifyInstance): BodyParsers
}

/** Every copy of the package knows this key, so that none takes another's routes. */
const REGISTRATION = Symbol.for('fastify-param.registration')

const ours = new WeakSet<Registration>()

function nearest(scope: FastifyInstance): Registration | undefined {
  return (scope as { [REGISTRATION]?: Registration })[REGISTRATION]
}

/** The registration in a scope or nearest above it, unless that is another copy's. */
export function registrationOf(scope: FastifyInstance): Registration | undefined {
  const registration = nearest(scope)
  return registration !== undefined && ours.has(registration) ? registration : undefined
}

/** Throws unless the plugin can be registered in a scope. */
export function demandFree(scope: FastifyInstance): void {
  const refuse = (cause: string): never => {
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, cause)
  }
  if (nearest(scope) !== registrationOf(scope))
    refuse('another copy of fastify-param is registered in this scope or above it; install only one')
  if (Object.hasOwn(scope, REGISTRATION))
    refuse('fastify-param is registered twice in one scope; register it once')
}

/** Makes a registration the one of its scope. */
export function enrol(registration: Registration): void {
  ours.add(registration)
  Object.defineProperty(registration.scope, REGISTRATION, { value: registration })
}

/** A request's locale and language, on any route in the plugin's scope. */
export function localeOf(request: FastifyRequest): Locale | undefined {
  return registrationOf(request.server)?.settings.localeOf(request)
}
