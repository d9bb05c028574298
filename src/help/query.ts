import lazy from '../lazy/modules.cjs'

/** The media type of each format. The first answers a client that has no preference. */
export const MEDIA_TYPES = { json: 'application/json', html: 'text/html', text: 'text/plain' } as const

/** A form that help can take. */
export type Format = keyof typeof MEDIA_TYPES

/** The values of each key of the help route's query that takes only some. */
export const CHOICES = {
  format: Object.keys(MEDIA_TYPES) as Format[],
  asset: ['page.css', 'page.js', 'schema.json'],
} as const

/** Real headers are far shorter; the rest of a longer one is not read. */
const MAX_ACCEPT_LENGTH = 512

const KEYS = ['lang', 'route', 'method', 'format', 'asset'] as const

type Choice = keyof typeof CHOICES

/** The help route's query. */
export type HelpQuery = {
  readonly [Key in (typeof KEYS)[number]]?: Key extends Choice ? (typeof CHOICES)[Key][number] : string
}

/**
 * Reads query text, or names the keys with a wrong value. Of a repeated key the first counts; an empty one is absent.
 * No schema library checks it, since loading one would hold the event loop for longer than any answer does.
 */
export function readQuery(text: string): HelpQuery | Choice[] {
  const sent = new URLSearchParams(text)
  const query = Object.fromEntries(KEYS.map((key) => [key, sent.get(key) || undefined]))
  const wrong = (Object.keys(CHOICES) as Choice[]).filter(
    (key) => query[key] !== undefined && !CHOICES[key].some((value) => value === query[key]),
  )
  return wrong.length === 0 ? query : wrong
}

/** The format that an Accept header ranks highest; JSON if it accepts none of them. */
export function negotiateFormat(accept = '*/*'): Format {
  const Negotiator = lazy.negotiator()
  const offer = (format: Format): string => `${MEDIA_TYPES[format]};charset=utf-8`
  const negotiator = new Negotiator({ headers: { accept: accept.slice(0, MAX_ACCEPT_LENGTH) } })
  const best = negotiator.mediaType(CHOICES.format.map(offer))
  return CHOICES.format.find((format) => offer(format) === best) ?? 'json'
}
