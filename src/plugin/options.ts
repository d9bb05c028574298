import type { FastifyRequest, onRequestAsyncHookHandler, onRequestHookHandler } from 'fastify'
import { DeclarationError } from '../errors/declaration-error.js'
import type { Locale } from '../i18n/languages.js'
import { type LanguageOptions, Languages } from '../i18n/languages.js'
import { hint } from '../i18n/nearest.js'
import type { Translator } from '../i18n/translator.js'
import { type Limits, resolveLimits, withRefuseNul } from '../limits/limits.js'
import { type BodyTypeName, MEDIA_TYPES } from '../wire/body-types.js'

type Guard = onRequestHookHandler | onRequestAsyncHookHandler

/** Options of the help route. */
export interface HelpOptions {
  /** Where it is served, under the prefix of the scope that registers the plugin. Default `/help`. */
  path?: string
  /** Hooks that guard it. */
  onRequest?: Guard | Guard[]
}

/** What a route may set in `config.param`, over the plugin's options. */
export interface RouteParamOptions {
  /**
   * `'preHandler'`, the default, checks after the route's other hooks, so that a 401 comes before a
   * 400 and before any lookup. `'preValidation'` is for hooks that need `request.args`.
   */
  stage?: 'preHandler' | 'preValidation'
  /** `'reply'`, the default, sends problem+json. `'throw'` hands a `ParamError` to the error handler. */
  errors?: 'reply' | 'throw'
  /** Changes to the limits. */
  limits?: Partial<Limits>
  /** Refuses U+0000 in any text or name of any declared value, which PostgreSQL could not store. Default `false`. */
  refuseNul?: boolean
  /** What the form may come as; any other body gets 415. Default `['urlencoded', 'multipart', 'json']`. */
  bodyTypes?: readonly BodyTypeName[]
  /** Whether a request with `Precognition: true` is only checked, as Laravel's Precognition clients ask. Default off. */
  precognition?: boolean
  /** Whether OpenAPI gives every object in a query member by member, in place of JSON text. Default off. */
  flatQuery?: boolean
}

/** Options of the plugin. A registration within the scope of another inherits those that it leaves out. */
export interface FastifyParamOptions extends LanguageOptions, RouteParamOptions {
  /** The help route, or `false` for none. */
  help?: boolean | HelpOptions
  /**
   * Whether a nested registration's routes show in its parent's help. By default they do, unless its scope has
   * request or `onRoute` hooks that the parent's lacks, or it has a `help.onRequest` of its own. It is not inherited.
   */
  inParentHelp?: boolean
  /** Chooses a request's language. Accept-Language decides when it gives none that is available. */
  language?: (request: FastifyRequest) => string | null | undefined
  /** The `decorator` names of the @fastify/swagger documents to complete. Default `['swagger']`. */
  swaggerDecorators?: readonly string[]
  /** Where uploads wait on disk. Default: the system's temporary folder. */
  uploadDirectory?: string
}

/** The options, checked and with their defaults. */
export interface Settings {
  readonly stage: 'preHandler' | 'preValidation'
  readonly errors: 'reply' | 'throw'
  readonly limits: Limits
  readonly refuseNul: boolean
  /** Absent unless the app has listed them. */
  readonly bodyTypes: readonly BodyTypeName[] | undefined
  /** Absent unless the app has set it. */
  readonly precognition: boolean | undefined
  readonly flatQuery: boolean
  readonly help: (HelpOptions & { readonly path: string }) | undefined
  readonly swaggerDecorators: readonly string[]
  readonly uploadDirectory: string | undefined
  readonly languages: Languages
  translatorOf(request: FastifyRequest): Translator
  readonly localeOf: (request: FastifyRequest) => Locale
}

/** What a form may come as, unless `bodyTypes` says otherwise. */
export const DEFAULT_BODY_TYPES: readonly BodyTypeName[] = ['urlencoded', 'multipart', 'json']

const BODY_TYPE_NAMES = Object.keys(MEDIA_TYPES)
const ROUTE_OPTIONS = ['stage', 'errors', 'limits', 'refuseNul', 'bodyTypes', 'precognition', 'flatQuery']
const PLUGIN_OPTIONS = [
  ...ROUTE_OPTIONS,
  'help',
  'inParentHelp',
  'language',
  'fallbackLanguage',
  'resources',
  'i18next',
  'swaggerDecorators',
  'uploadDirectory',
]
const REGISTER_OPTIONS = ['prefix', 'logLevel', 'logSerializers']

function demand(condition: boolean, cause: string): void {
  if (!condition) throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `fastify-param: ${cause}`)
}

function demandKnown(options: object, names: string[], where: string, tolerated: string[] = []): void {
  const stranger = Object.keys(options).find((name) => !names.includes(name) && !tolerated.includes(name))
  if (stranger !== undefined)
    demand(false, `there is no option "${where}${stranger}"; ${hint(stranger, names)}`)
}

/** `base` with the members of `changes` that are not undefined. */
function over<T extends object>(base: T | undefined, changes: T | undefined): T {
  const given = Object.entries(changes ?? {}).filter(([, value]) => value !== undefined)
  return { ...base, ...Object.fromEntries(given) } as T
}

function checkRouteOptions(options: RouteParamOptions): Pick<Settings, keyof RouteParamOptions> {
  const { stage = 'preHandler', errors = 'reply', bodyTypes, precognition, flatQuery = false } = options
  demand(stage === 'preHandler' || stage === 'preValidation', 'stage must be "preHandler" or "preValidation"')
  demand(errors === 'reply' || errors === 'throw', 'errors must be "reply" or "throw"')
  demand(typeof (precognition ?? false) === 'boolean', 'precognition must be true or false')
  demand(typeof flatQuery === 'boolean', 'flatQuery must be true or false')
  demand(options.limits !== null, 'limits must be an object such as { keys: 100 }')
  if (bodyTypes !== undefined) {
    const isList = Array.isArray(bodyTypes) && bodyTypes.length > 0
    demand(
      isList && bodyTypes.every((name) => BODY_TYPE_NAMES.includes(name)),
      `bodyTypes must list one or more of ${BODY_TYPE_NAMES.join(', ')}`,
    )
  }
  return {
    stage,
    errors,
    precognition,
    flatQuery,
    limits: withRefuseNul(resolveLimits(options.limits), options.refuseNul),
    refuseNul: options.refuseNul === true,
    bodyTypes: bodyTypes && [...new Set(bodyTypes)],
  }
}

/** A nested registration's options over those of the one above it. `limits` and `help` merge by member. */
export function inherit(parent: FastifyParamOptions, options: FastifyParamOptions): FastifyParamOptions {
  const merged = over(parent, options)
  if (merged.limits !== undefined) merged.limits = over(parent.limits, options.limits)
  if (typeof parent.help === 'object' && options.help)
    merged.help = over(parent.help, options.help === true ? {} : options.help)
  return merged
}

/** Checks the plugin's options. */
export function toSettings(options: FastifyParamOptions): Settings {
  const { help = true, language, swaggerDecorators = ['swagger'], uploadDirectory } = options
  const helpOptions = typeof help === 'object' ? help : {}
  const path = helpOptions.path ?? '/help'
  demandKnown(options, PLUGIN_OPTIONS, '', REGISTER_OPTIONS)
  // A misspelt guard would leave help open to all.
  demandKnown(helpOptions, ['path', 'onRequest'], 'help.')
  demand(typeof path === 'string' && path.startsWith('/'), 'help.path must start with "/"')
  demand(
    language === undefined || typeof language === 'function',
    'language must be a function from a request to a language tag',
  )
  demand(typeof (options.inParentHelp ?? true) === 'boolean', 'inParentHelp must be true or false')
  demand(Array.isArray(swaggerDecorators), 'swaggerDecorators must be a list of names')
  demand(
    uploadDirectory === undefined || (typeof uploadDirectory === 'string' && uploadDirectory !== ''),
    'uploadDirectory must be the path of a folder',
  )
  const languages = new Languages(options)
  return {
    ...checkRouteOptions(options),
    help: help === false ? undefined : { ...helpOptions, path },
    swaggerDecorators,
    uploadDirectory,
    languages,
    localeOf(request) {
      const tag = language?.(request)
      return languages.match(tag) === undefined
        ? languages.localeOfHeader(request.headers['accept-language'])
        : languages.locale(tag as string)
    },
    translatorOf(request) {
      const chosen = language && languages.match(language(request))
      return chosen === undefined
        ? languages.negotiate(request.headers['accept-language'])
        : languages.translator(chosen)
    },
  }
}

/** The plugin's settings with a route's `config.param`, which is checked. `label` names the route in errors. */
export function settingsForRoute(
  settings: Settings,
  changes: RouteParamOptions | undefined,
  label: string,
): Settings {
  if (changes === undefined) return settings
  try {
    demand(typeof changes === 'object' && changes !== null, 'it must be an object')
    demandKnown(changes, ROUTE_OPTIONS, '')
    const limits = over<Partial<Limits>>(settings.limits, changes.limits)
    return { ...settings, ...checkRouteOptions({ ...over(settings as RouteParamOptions, changes), limits }) }
  } catch (error) {
    const cause = (error as Error).message.replace(/^fastify-param: /, '')
    throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, `config.param of ${label}: ${cause}`)
  }
}
