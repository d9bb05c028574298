import { AppMessages } from './app-messages.js'
import catalogues from './catalogues.cjs'
import { FIRST_LANGUAGES } from './language.js'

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
