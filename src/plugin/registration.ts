import type { FastifyInstance, FastifyRequest } from 'fastify'
import { DeclarationError } from '../errors/declaration-error.js'
import type { Translator } from '../i18n/translator.js'
import type { BodyParsers } from './body/parsers.js'
import type { FastifyParamOptions, Settings } from './options.js'
import type { HelpLink } from './request/route-check.js'
import type { ArgsRoute } from './routes/route.js'
import type { Uploads } from './uploads/uploads.js'

/** A route with the settings that hold for it. */
export interface ServedRoute {
  readonly route: ArgsRoute
  readonly settings: Settings
}

/** One registration of the plugin. Its lists are filled when the app starts. */
export interface Registration {
  readonly scope: FastifyInstance
  /** Its options, with those that it inherits. */
  readonly options: FastifyParamOptions
  readonly settings: Settings
  /** The routes for which it is the nearest registration. */
  readonly served: ServedRoute[]
  /** The lists of the help routes that show its routes: its own, and those above it. */
  readonly listings: readonly ServedRoute[][]
  /** The URL patterns of help in its scope and above it, the nearest first. */
  readonly helpUrls: readonly string[]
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

/** The translator for a request's language, on any route in the plugin's scope. */
export function translatorOf(request: FastifyRequest): Translator | undefined {
  return registrationOf(request.server)?.settings.translatorOf(request)
}
