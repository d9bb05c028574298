/** Tags come from clients, who can make up any number of them. */
const KEPT_TAGS = 1000

const localeByTag = new Map<string, string>()

/** The nearest locale that `Intl` has. A tag that it lacks must not fall back to the server's own. */
function resolve(tag: string): string {
  try {
    const { baseName } = new Intl.Locale(tag)
    return new Intl.DateTimeFormat([baseName, 'en']).resolvedOptions().locale
  } catch {
    return 'en'
  }
}

/**
 * Makes a function that works out facts once for each locale. Tags that `Intl` treats alike share them. None are
 * dropped: `Intl` has only some hundred locales, and a client could otherwise cause the work in every request.
 */
export function perLocale<T>(make: (locale: string) => T): (tag: string) => T {
  const kept = new Map<string, T>()
  return (tag) => {
    if (localeByTag.size > KEPT_TAGS) localeByTag.clear()
    const locale = localeByTag.get(tag) ?? resolve(tag)
    localeByTag.set(tag, locale)
    const facts = kept.get(locale) ?? make(locale)
    kept.set(locale, facts)
    return facts
  }
}
