import type { FastifyRequest, onRequestAsyncHookHandler, onRequestHookHandler } from 'fastify'
import { DeclarationError } from '../errors/declaration-error.js'
import { type LanguageOptions, Languages } from '../i18n/languages.js'
import { hint } from '../i18n/nearest.js'
import type { Translator } from '../i18n/translator.js'
import { type Limits, resolveLimits } from '../limits/limits.js'

type Guard = onRequestHookHandler | onRequestAsyncHookHandler

/** Options of the help route. */
export interface HelpOptions {
  /** Where it is served, under the prefix of the scope that registers the plugin. Default `/help`. */
  path?: string
  /** Hooks that guard it. */
  onRequest?: Guard | Guard[]
}

/** Options of the plugin. */
export interface FastifyParamOptions extends LanguageOptions {
  /**
   * `'preHandler'`, the default, checks after the route's other hooks, so that a 401 comes before a
   * 400 and before any lookup. `'preValidation'` is for hooks that need `request.args`.
   */
  stage?: 'preHandler' | 'preValidation'
  /** `'reply'`, the default, sends problem+json. `'throw'` hands a `ParamError` to the error handler. */
  errors?: 'reply' | 'throw'
  /** The help route, or `false` for none. */
  help?: boolean | HelpOptions
  /** Chooses a request's language. Accept-Language decides when it gives none that is available. */
  language?: (request: FastifyRequest) => string | null | undefined
  /** Changes to the default limits. */
  limits?: Partial<Limits>
  /** The `decorator` names of the @fastify/swagger documents to complete. Default `['swagger']`. */
  swaggerDecorators?: readonly string[]
}

/** The options, checked and with their defaults. */
export interface Settings {
  readonly stage: 'preHandler' | 'preValidation'
  readonly errors: 'reply' | 'throw'
  readonly help: (HelpOptions & { readonly path: string }) | undefined
  readonly limits: Limits
  readonly swaggerDecorators: readonly string[]
  readonly languages: Languages
  translatorOf(request: FastifyRequest): Translator
}

const OWN_OPTIONS = [
  'stage',
  'errors',
  'help',
  'language',
  'limits',
  'fallbackLanguage',
  'resources',
  'i18next',
  'swaggerDecorators',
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

/** Checks the plugin's options. */
export function toSettings(options: FastifyParamOptions): Settings {
  const {
    stage = 'preHandler',
    errors = 'reply',
    help = true,
    language,
    swaggerDecorators = ['swagger'],
  } = options
  const helpOptions = typeof help === 'object' ? help : {}
  const path = helpOptions.path ?? '/help'
  demandKnown(options, OWN_OPTIONS, '', REGISTER_OPTIONS)
  // A misspelt guard would leave help open to all.
  demandKnown(helpOptions, ['path', 'onRequest'], 'help.')
  demand(stage === 'preHandler' || stage === 'preValidation', 'stage must be "preHandler" or "preValidation"')
  demand(errors === 'reply' || errors === 'throw', 'errors must be "reply" or "throw"')
  demand(typeof path === 'string' && path.startsWith('/'), 'help.path must start with "/"')
  demand(
    language === undefined || typeof language === 'function',
    'language must be a function from a request to a language tag',
  )
  demand(Array.isArray(swaggerDecorators), 'swaggerDecorators must be a list of names')
  const languages = new Languages(options)
  return {
    stage,
    errors,
    help: help === false ? undefined : { ...helpOptions, path },
    limits: resolveLimits(options.limits),
    swaggerDecorators,
    languages,
    translatorOf(request) {
      const chosen = language && languages.match(language(request))
      return chosen === undefined
        ? languages.negotiate(request.headers['accept-language'])
        : languages.translator(chosen)
    },
  }
}
