import { AppMessages } from './app-messages.js'
import catalogues from './catalogues.cjs'
import { FIRST_LANGUAGES } from './language-tags.js'
import type { I18nextInstance, Resources, Template } from './message-sources.js'

/** Finds templates in our catalogues, and through i18next in the app's. */
export class TemplateStore {
  readonly #app: AppMessages

  constructor(resources: Resources, i18next: I18nextInstance | undefined) {
    this.#app = new AppMessages(resources, i18next)
  }

  /** Every language that has any message. */
  languages(): string[] {
    return [...new Set([...FIRST_LANGUAGES, ...this.#app.languages, ...Object.keys(catalogues)])]
  }

  /** One of our keys in this language; the app's wording wins. */
  libraryTemplate(key: string, language: string, count: number | undefined): Template | undefined {
    const ofApp = this.#app.find('ours', key, language, count)
    return ofApp === undefined ? findShipped(key, language, count) : { ...ofApp, language }
  }

  /** One of the app's keys. Ours are not searched, so a label such as "limit" stays what it says. */
  appTemplate(key: string, language: string, count: number | undefined): Template | undefined {
    return this.#app.find('own', key, language, count)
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
