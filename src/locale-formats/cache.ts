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
 * dropped: `Intl` has only about a thousand locales, and a client could otherwise cause the work in every request.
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

const patternBySource = new Map<string, RegExp>()

/** The one `RegExp` for a source that was learnt from `Intl`. Most locales write alike, and each copy would be kept. */
export function sharedPattern(source: string): RegExp {
  const pattern = patternBySource.get(source) ?? new RegExp(source)
  patternBySource.set(source, pattern)
  return pattern
}
