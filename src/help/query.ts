import type { Static } from '@sinclair/typebox'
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

function querySchema() {
  const { Type } = lazy.typebox()
  const oneOf = <T extends string>(values: readonly T[]) =>
    Type.Union(values.map((value) => Type.Literal(value)))
  return Type.Partial(
    Type.Object({
      lang: Type.String(),
      route: Type.String(),
      method: Type.String(),
      format: oneOf(CHOICES.format),
      asset: oneOf(CHOICES.asset),
    }),
  )
}

/** The help route's query. */
export type HelpQuery = Static<ReturnType<typeof querySchema>>

// TypeBox takes as long to load as Fastify, so the schema waits for the first request for help.
let schema: ReturnType<typeof querySchema> | undefined

/** Reads query text, or names the keys with a wrong value. Of a repeated key the first counts; an empty one is absent. */
export function readQuery(text: string): HelpQuery | (keyof typeof CHOICES)[] {
  schema ??= querySchema()
  const sent = new URLSearchParams(text)
  const query = Object.fromEntries(
    Object.keys(schema.properties).map((key) => [key, sent.get(key) || undefined]),
  )
  const { Value } = lazy.typeboxValue()
  const wrong = Array.from(Value.Errors(schema, query), ({ path }) => path.slice(1) as keyof typeof CHOICES)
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
