import { DeclarationError } from '../errors/declaration-error.js'
import { matchLanguage, negotiateLanguage } from './language.js'
import { type I18nextInstance, type Resources, TemplateStore } from './template-store.js'
import { Translator } from './translator.js'

/** Where messages come from. */
export interface LanguageOptions {
  /** The language for a caller whose own is not available. Default `'en'`. */
  fallbackLanguage?: string
  /** The app's messages by language: its own keys, overrides of ours, or a whole new language. */
  resources?: Resources
  /** The app's own i18next instance, already initialized. It is only read. */
  i18next?: I18nextInstance
}

const REMEMBERED_HEADERS = 128
const REMEMBERED_HEADER_LENGTH = 128

function isTag(tag: string): boolean {
  try {
    return Intl.getCanonicalLocales(tag).length === 1
  } catch {
    return false
  }
}

/** Chooses the {@link Translator} for a caller. */
export class Languages {
  /** The available languages, the fallback first. */
  readonly languages: readonly string[]
  readonly #fallback: string
  readonly #store: TemplateStore
  readonly #translators = new Map<string, Translator>()
  readonly #byHeader = new Map<string, Translator>()

  constructor({ fallbackLanguage = 'en', resources = {}, i18next }: LanguageOptions = {}) {
    const badTag = Object.keys(resources).find((tag) => !isTag(tag))
    if (badTag !== undefined) {
      const cause = `resources: "${badTag}" is not a language tag; use one such as "pt-BR"`
      throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, cause)
    }
    this.#store = new TemplateStore(resources, i18next)
    const available = this.#store.languages().filter((tag) => /^[a-z]{2}$/.test(tag) || isTag(tag))
    const fallback = matchLanguage(fallbackLanguage, available)
    if (fallback === undefined) {
      const cause = `fallbackLanguage "${fallbackLanguage}" has no messages; use one of ${available.join(', ')}`
      throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, cause)
    }
    this.#fallback = fallback
    this.languages = [...new Set([fallback, ...available])]
  }

  /** The available language that serves a tag, if one does. */
  match(tag: unknown): string | undefined {
    if (typeof tag !== 'string') return undefined
    return this.#translators.has(tag) ? tag : matchLanguage(tag, this.languages)
  }

  /** The translator for a language tag, or the fallback's. */
  translator(tag?: string): Translator {
    const language = this.match(tag) ?? this.#fallback
    let translator = this.#translators.get(language)
    if (translator === undefined) {
      const wider = matchLanguage(
        language,
        this.languages.filter((other) => other !== language),
      )
      const standIns = language.includes('-') && wider !== undefined ? [wider] : []
      translator = new Translator([language, ...standIns, this.#fallback, 'en'], this.#store)
      this.#translators.set(language, translator)
    }
    return translator
  }

  /** The translator for an Accept-Language header. Few and short headers are remembered, whatever clients send. */
  negotiate(header: string | undefined): Translator {
    if (header === undefined) return this.translator(this.#fallback)
    let translator = this.#byHeader.get(header)
    if (translator === undefined) {
      translator = this.translator(negotiateLanguage(header, this.languages))
      if (this.#byHeader.size >= REMEMBERED_HEADERS) this.#byHeader.clear()
      // A copy does not keep alive a longer text that this one was cut from.
      if (header.length <= REMEMBERED_HEADER_LENGTH) this.#byHeader.set(structuredClone(header), translator)
    }
    return translator
  }
}

let standard: Languages | undefined

/** The translator of our own catalogues, for use outside a plugin. It takes a tag or an Accept-Language value. */
export function standardTranslator(language?: string): Translator {
  standard ??= new Languages()
  return typeof language === 'string' && /[,;]/.test(language)
    ? standard.negotiate(language)
    : standard.translator(language)
}
