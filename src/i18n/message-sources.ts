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
