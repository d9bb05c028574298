import type { i18n } from 'i18next'
import lazy from '../lazy/modules.cjs'
import catalogues from './catalogues.cjs'
import { checkGrammar } from './grammar.js'
import { FIRST_LANGUAGES, matchLanguage } from './language-tags.js'
import type { I18nextInstance, Messages, Resources, Template } from './message-sources.js'

/** The namespace in which an app's own instance overrides our messages. */
const NAMESPACE = 'fastify-param'

function flatten(messages: Messages, prefix = ''): [string, string][] {
  return Object.entries(messages).flatMap(([key, value]): [string, string][] => {
    if (typeof value === 'string') return [[prefix + key, value]]
    // i18next's own layout puts a namespace between the language and its keys.
    const isNamespace = prefix === '' && (key === 'translation' || key === NAMESPACE)
    return flatten(value ?? {}, isNamespace ? '' : `${prefix}${key}.`)
  })
}

/** An app's `resources` and i18next instance. Only the plugin has any, so a browser does without this file. */
export class AppMessages {
  /** The tags that the app has messages under. */
  readonly languages: readonly string[]
  readonly #resources: Resources
  readonly #app: i18n | undefined
  #own: i18n | undefined

  constructor(resources: Resources, app: I18nextInstance | undefined) {
    this.#resources = resources
    this.#app = app as i18n | undefined
    const inApp = Object.entries(this.#app?.store?.data ?? {}).filter(([tag]) => tag !== 'dev')
    const overrides = inApp.map(([tag, namespaces]) => [tag, namespaces?.[NAMESPACE]] as [string, Messages?])
    const given = [...Object.entries(resources), ...overrides]
    for (const [tag, messages] of given) checkGrammar(tag, flatten(messages ?? {}))
    this.languages = given.map(([tag]) => tag)
  }

  /** The app's text for a key: one of its own, or its override of one of ours. */
  find(
    whose: 'ours' | 'own',
    key: string,
    language: string,
    count: number | undefined,
  ): Template | undefined {
    const ns = whose === 'ours' ? NAMESPACE : undefined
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
    if (!isAdded || (this.languages.includes(language) && !language.includes('-'))) return [language]
    const others = [...FIRST_LANGUAGES, ...this.languages].filter((tag) => tag !== language)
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
