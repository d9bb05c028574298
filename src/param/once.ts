import type { Locale } from '../i18n/languages.js'

/** Finds a request's locale when it is first asked for, which for most requests is never. */
export function once<Request>(localeOf: (request: Request) => Locale, request: Request): () => Locale {
  let locale: Locale | undefined
  return () => {
    locale ??= localeOf(request)
    return locale
  }
}
