import lazy from '../lazy/modules.cjs'

/**
 * The catalogues of 0.1.0, in the order that settles `Accept-Language: *`. An app may have its own words for any other
 * language, so those come before the other catalogues.
 */
export const FIRST_LANGUAGES = ['en', 'zh', 'zh-TW', 'de', 'fr', 'es', 'pt', 'it', 'ja', 'ko', 'ru', 'ar']

const TRADITIONAL_CHINESE = /^zh-(?:hant\b|(?:tw|hk|mo)\b)/

/** Tags that older systems send, and the two kinds of Norwegian, each with the tag of its catalogue. */
const OTHER_NAMES: Readonly<Record<string, string>> = { no: 'nb', nn: 'nb', iw: 'he', in: 'id' }

function usualName(tag: string): string {
  return tag.replace(/^[a-z]+/i, (name) => (Object.hasOwn(OTHER_NAMES, name) ? `${OTHER_NAMES[name]}` : name))
}

/** Real headers are far shorter; the rest of a longer one is not read. */
const MAX_HEADER_LENGTH = 512

/** The available language that serves a tag best: `de-AT` reaches `de`, `zh-HK` reaches `zh-TW`, and `no` reaches `nb`. */
export function matchLanguage(tag: string, available: readonly string[]): string | undefined {
  const wanted = tag.slice(0, 64).trim().toLowerCase().replaceAll('_', '-')
  const found = closestTag(wanted, available)
  if (found !== undefined) return found
  const renamed = available.map(usualName)
  return available[renamed.indexOf(closestTag(usualName(wanted), renamed) ?? '')]
}

function closestTag(wanted: string, available: readonly string[]): string | undefined {
  const find = (tag: string): string | undefined => available.find((one) => one.toLowerCase() === tag)
  const near = find(wanted) ?? (TRADITIONAL_CHINESE.test(wanted) ? find('zh-tw') : undefined)
  if (near !== undefined) return near
  const subtags = wanted.split('-')
  for (let length = subtags.length - 1; length > 0; length--) {
    const wider = find(subtags.slice(0, length).join('-'))
    if (wider !== undefined) return wider
  }
  return available.find((one) => one.toLowerCase().startsWith(`${subtags[0]}-`))
}

/** An Accept-Language header's first choice, and the tag that it ranks highest among those that are served. */
export function negotiateLanguage(
  header: string,
  available: readonly string[],
): [first?: string, chosen?: string] {
  const Negotiator = lazy.negotiator()
  const negotiator = new Negotiator({ headers: { 'accept-language': header.slice(0, MAX_HEADER_LENGTH) } })
  const tags = negotiator.languages()
  for (const tag of tags) {
    // `available` is in the server's order of preference, which settles a wildcard.
    const match =
      tag === '*' ? available.find((one) => negotiator.language([one])) : matchLanguage(tag, available)
    if (match !== undefined) return [tags[0], tag === '*' ? match : tag]
  }
  return [tags[0]]
}
