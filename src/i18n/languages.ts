import { DeclarationError } from '../errors/declaration-error.js'
import { matchLanguage, negotiateLanguage } from './language-tags.js'
import type { I18nextInstance, Resources } from './message-sources.js'
import { TemplateStore } from './template-store.js'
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

/** How a caller writes numbers and dates, and the language that it is answered in. */
export interface Locale {
  /** The whole tag that chose the language, such as `en-GB`. */
  readonly tag: string
  /** The caller's first choice, if that has no catalogue. */
  readonly unserved: string | undefined
  readonly translator: Translator
}

function canonicalTag(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag)[0]
  } catch {
    return undefined
  }
}

function isTag(tag: string): boolean {
  return canonicalTag(tag) !== undefined
}

/** Chooses the {@link Translator} for a caller. */
export class Languages {
  /** The available languages, the fallback first. */
  readonly languages: readonly string[]
  readonly #fallback: string
  /** As the app wrote it, which may be with a region. */
  readonly #fallbackTag: string
  readonly #store: TemplateStore
  readonly #translators = new Map<string, Translator>()
  readonly #byHeader = new Map<string, Locale>()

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
    this.#fallbackTag = fallbackLanguage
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
      translator = this.#newTranslator(language, [])
      this.#translators.set(language, translator)
    }
    return translator
  }

  /** `tried` are the languages that lacked a sentence. The app's texts come from them if no other has them. */
  #newTranslator(language: string, tried: readonly string[]): Translator {
    const own = this.#withWider(language)
    const forTexts = new Set([...own, ...this.#withWider(this.#fallback), 'en', ...tried])
    const asked = [...tried, ...own]
    const next = asked.includes(this.#fallback) ? 'en' : this.#fallback
    const standIn = own.includes('en') ? undefined : this.#newTranslator(next, asked)
    return new Translator(own, [...forTexts], this.#store, standIn)
  }

  /** A language and the one that it is a variety or another name of: `pt-PT` and `pt`, or `no` and `nb`. */
  #withWider(language: string): [string, ...string[]] {
    const others = this.languages.filter(
      (other) => other !== language && (language.includes('-') || !other.includes('-')),
    )
    const wider = matchLanguage(language, others)
    return wider === undefined ? [language] : [language, wider]
  }

  /** The locale of a caller who asks for a tag, having asked for `first` in vain if that is another. */
  locale(tag: string | undefined, first = tag): Locale {
    const read = (text = ''): string | undefined =>
      canonicalTag(text.slice(0, 64).trim().replaceAll('_', '-'))
    const translator = this.translator(tag)
    return {
      tag: read(this.match(tag) === undefined ? this.#fallbackTag : tag) ?? translator.language,
      unserved: this.match(first) === undefined ? read(first) : undefined,
      translator,
    }
  }

  /** The locale for an Accept-Language header. Few and short headers are remembered, whatever clients send. */
  localeOfHeader(header = ''): Locale {
    let locale = this.#byHeader.get(header)
    if (locale === undefined) {
      const [first, chosen] = header === '' ? [] : negotiateLanguage(header, this.languages)
      locale = this.locale(chosen, first)
      if (this.#byHeader.size >= REMEMBERED_HEADERS) this.#byHeader.clear()
      // A copy does not keep alive a longer text that this one was cut from.
      if (header.length <= REMEMBERED_HEADER_LENGTH) this.#byHeader.set(structuredClone(header), locale)
    }
    return locale
  }

  /** The translator for an Accept-Language header. */
  negotiate(header: string | undefined): Translator {
    return this.localeOfHeader(header).translator
  }
}

let standard: Languages | undefined

const isHeader = (language: unknown): language is string =>
  typeof language === 'string' && /[,;]/.test(language)

/** The translator of our own catalogues, for use outside a plugin. It takes a tag or an Accept-Language value. */
export function standardTranslator(language?: string): Translator {
  standard ??= new Languages()
  return isHeader(language) ? standard.negotiate(language) : standard.translator(language)
}

/** As {@link standardTranslator}, with the locale. */
export function standardLocale(language?: string): Locale {
  standard ??= new Languages()
  return isHeader(language) ? standard.localeOfHeader(language) : standard.locale(language)
}
