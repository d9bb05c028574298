/** The tag comes from a client, so what is kept for it must have a bound. */
const KEPT = 100

function remembering<T>(make: (key: string) => T): (key: string) => T {
  const kept = new Map<string, T>()
  return (key) => {
    const value = kept.get(key) ?? make(key)
    // A map keeps its order, so its first key is the one that has gone unused for longest.
    kept.delete(key)
    if (kept.size >= KEPT) kept.delete(kept.keys().next().value as string)
    kept.set(key, value)
    return value
  }
}

/** The nearest locale that `Intl` has. A tag that it lacks must not fall back to the server's own. */
const resolve = remembering((tag) => {
  try {
    const { baseName } = new Intl.Locale(tag)
    return new Intl.DateTimeFormat([baseName, 'en']).resolvedOptions().locale
  } catch {
    return 'en'
  }
})

/** Makes a function that works out facts once for each locale. Tags that `Intl` treats alike share them. */
export function perLocale<T>(make: (locale: string) => T): (tag: string) => T {
  const factsOf = remembering(make)
  return (tag) => factsOf(resolve(tag))
}
