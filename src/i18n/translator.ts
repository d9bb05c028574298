import { DeclarationError } from '../errors/declaration-error.js'
import { matchLanguage, negotiateLanguage } from './language.js'
import { type I18nextInstance, Phrasebook, type Resources } from './phrasebook.js'
import { Voice } from './voice.js'

/** Where messages come from. */
export interface TranslatorOptions {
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

/** Chooses the {@link Voice} for a caller. */
export class Translator {
  /** The available languages, the fallback first. */
  readonly languages: readonly string[]
  readonly #fallback: string
  readonly #phrasebook: Phrasebook
  readonly #voices = new Map<string, Voice>()
  readonly #byHeader = new Map<string, Voice>()

  constructor({ fallbackLanguage = 'en', resources = {}, i18next }: TranslatorOptions = {}) {
    const badTag = Object.keys(resources).find((tag) => !isTag(tag))
    if (badTag !== undefined) {
      const cause = `resources: "${badTag}" is not a language tag; use one such as "pt-BR"`
      throw new DeclarationError('FST_PARAM_BAD_OPTION', undefined, cause)
    }
    this.#phrasebook = new Phrasebook(resources, i18next)
    const available = this.#phrasebook.languages().filter((tag) => /^[a-z]{2}$/.test(tag) || isTag(tag))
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
    return this.#voices.has(tag) ? tag : matchLanguage(tag, this.languages)
  }

  /** The voice for a language tag, or the fallback's. */
  voice(tag?: string): Voice {
    const language = this.match(tag) ?? this.#fallback
    let voice = this.#voices.get(language)
    if (voice === undefined) {
      const wider = matchLanguage(
        language,
        this.languages.filter((other) => other !== language),
      )
      const standIns = language.includes('-') && wider !== undefined ? [wider] : []
      voice = new Voice([language, ...standIns, this.#fallback, 'en'], this.#phrasebook)
      this.#voices.set(language, voice)
    }
    return voice
  }

  /** The voice for an Accept-Language header. Few and short headers are remembered, whatever clients send. */
  negotiate(header: string | undefined): Voice {
    if (header === undefined) return this.voice(this.#fallback)
    let voice = this.#byHeader.get(header)
    if (voice === undefined) {
      voice = this.voice(negotiateLanguage(header, this.languages))
      if (this.#byHeader.size >= REMEMBERED_HEADERS) this.#byHeader.clear()
      if (header.length <= REMEMBERED_HEADER_LENGTH) this.#byHeader.set(header, voice)
    }
    return voice
  }
}

let standard: Translator | undefined

/** The voice of our own catalogues, for use outside a plugin. */
export function standardVoice(language?: string): Voice {
  standard ??= new Translator()
  return standard.voice(language)
}
