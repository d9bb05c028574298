import type { i18n } from 'i18next'
import lazy from '../lazy/modules.cjs'
import catalogues from './catalogues.cjs'
import { checkGrammar } from './grammar.js'
import { matchLanguage } from './language.js'

/** An app's messages in one language, flat or nested. */
export interface Messages {
  readonly [key: string]: string | Messages
}

/** An app's messages by language. */
export type Resources = Readonly<Record<string, Messages>>

/** What we use of an app's own i18next instance, so that any recent major version fits. */
export interface I18nextInstance {
  readonly store?: { readonly data: object }
  exists(...args: never[]): boolean
  t(...args: never[]): unknown
}

/** A message's raw text, and a way to have i18next expand its nesting and formats. */
export interface Template {
  readonly text: string
  readonly language?: string
  expand?(values: Record<string, unknown>): string
}

/** The namespace in which an app's own instance overrides our messages. */
const NAMESPACE = 'fastify-param'

/** These come before the other catalogues, in the order that settles `Accept-Language: *`. */
const FIRST_LANGUAGES = ['en', 'zh', 'zh-TW', 'de', 'fr', 'es', 'pt', 'it', 'ja', 'ko', 'ru', 'ar']

function flatten(messages: Messages, prefix = ''): [string, string][] {
  return Object.entries(messages).flatMap(([key, value]): [string, string][] => {
    if (typeof value === 'string') return [[prefix + key, value]]
    // i18next's own layout puts a namespace between the language and its keys.
    const isNamespace = prefix === '' && (key === 'translation' || key === NAMESPACE)
    return flatten(value ?? {}, isNamespace ? '' : `${prefix}${key}.`)
  })
}

/** Finds templates in our catalogues, and through i18next in the app's. */
export class TemplateStore {
  readonly #resources: Resources
  readonly #app: i18n | undefined
  readonly #appLanguages: readonly string[]
  #own: i18n | undefined

  constructor(resources: Resources, app: I18nextInstance | undefined) {
    this.#resources = resources
    this.#app = app as i18n | undefined
    const inApp = Object.entries(this.#app?.store?.data ?? {}).filter(([tag]) => tag !== 'dev')
    const overrides = inApp.map(([tag, namespaces]) => [tag, namespaces?.[NAMESPACE]] as [string, Messages?])
    const given = [...Object.entries(resources), ...overrides]
    for (const [tag, messages] of given) checkGrammar(tag, flatten(messages ?? {}))
    this.#appLanguages = given.map(([tag]) => tag)
  }

  /** Every language that has any message. */
  languages(): string[] {
    return [...new Set([...FIRST_LANGUAGES, ...this.#appLanguages, ...Object.keys(catalogues)])]
  }

  /** One of our keys in this language; the app's wording wins. */
  libraryTemplate(key: string, language: string, count: number | undefined): Template | undefined {
    const ofApp = this.#ofApp(NAMESPACE, key, language, count)
    return ofApp === undefined ? findShipped(key, language, count) : { ...ofApp, language }
  }

  /** One of the app's keys. Ours are not searched, so a label such as "limit" stays what it says. */
  appTemplate(key: string, language: string, count: number | undefined): Template | undefined {
    return this.#ofApp(undefined, key, language, count)
  }

  #ofApp(
    ns: string | undefined,
    key: string,
    language: string,
    count: number | undefined,
  ): Template | undefined {
    for (const tag of this.#appTags(language)) {
      const found =
        find(this.#withResources(tag), 'app', key, tag, count) ?? find(this.#app, ns, key, tag, count)
      if (found !== undefined) return found
    }
    return undefined
  }

  /**
   * The tags under which an app has its words for a language. A catalogue that we add must not hide them, so the
   * app's `pl-PL` also serves `pl`, its `no` serves `nb`, and its `pt` serves `pt-PT`.
   */
  #appTags(language: string): string[] {
    const isAdded = Object.hasOwn(catalogues, language) && !FIRST_LANGUAGES.includes(language)
    if (!isAdded || (this.#appLanguages.includes(language) && !language.includes('-'))) return [language]
    const others = [...FIRST_LANGUAGES, ...this.#appLanguages].filter((tag) => tag !== language)
    const near = matchLanguage(language, others)
    return near === undefined ? [language] : [language, near]
  }

  /** An instance with the app's `resources`, if it has any in this language. Our own catalogues need none. */
  #withResources(language: string): i18n | undefined {
    if (!Object.hasOwn(this.#resources, language)) return undefined
    if (this.#own === undefined) {
      this.#own = lazy.i18next().createInstance()
      void this.#own.init({ resources: {}, initAsync: false, keySeparator: false, nsSeparator: false })
    }
    const own = this.#own
    if (!own.hasResourceBundle(language, 'app')) {
      own.addResourceBundle(language, 'app', Object.fromEntries(flatten(this.#resources[language] ?? {})))
    }
    return own
  }
}

/** A text of our own catalogues, with i18next's suffixes for plurals. */
function findShipped(key: string, language: string, count: number | undefined): Template | undefined {
  const catalogue = catalogues[language]?.()
  if (catalogue === undefined) return undefined
  const plurals = count === undefined ? [] : [`${key}_${new Intl.PluralRules(language).select(count)}`]
  const found = [...(count === 0 ? [`${key}_zero`] : []), ...plurals, key].find((one) =>
    Object.hasOwn(catalogue, one),
  )
  return found === undefined ? undefined : { text: catalogue[found] as string, language }
}

function find(
  instance: i18n | undefined,
  ns: string | undefined,
  key: string,
  language: string,
  count: number | undefined,
): Template | undefined {
  const options = {
    lng: language,
    lngs: [language],
    ...(ns && { ns }),
    ...(count !== undefined && { count }),
  }
  if (!instance?.exists(key, options)) return undefined
  const found = instance.t(key, {
    ...options,
    skipInterpolation: true,
    returnObjects: true,
    returnDetails: true,
  })
  const text: unknown = found.res
  // With `fallbackNS`, i18next would answer one of our keys, such as "title", with the app's own text.
  if (typeof text !== 'string' || (ns !== undefined && found.usedNS !== ns)) return undefined
  if (!/\$t\(|\{\{[^{}]*[^\w\s{}][^{}]*\}\}/.test(text)) return { text, language }
  return {
    text,
    language,
    // A nested $t() is looked up with `replace` as its options, so the language goes there too.
    expand: (values) =>
      instance.t(key, {
        ...options,
        replace: { ...values, ...options, returnDetails: false },
        interpolation: { escapeValue: false },
        returnDetails: false,
      }),
  }
}
