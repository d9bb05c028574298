import { maxHeaderSize } from 'node:http'
import type { Declaration, Source } from '../../param/declare/declaration.js'
import { keysOf, sourcesOn } from '../../param/intake/key-index.js'
import type { ArgsRoute } from '../../plugin/routes/route.js'
import { readCookies } from '../../wire/cookies.js'
import { Upload } from '../../wire/entry.js'
import { type Channel, type Destination, wholeBodyOf } from '../cases/requests/destination.js'
import { type Field, isAbsent, keyedFields, type Payload } from '../cases/requests/payload.js'
import { type BodyRules, bodyFormats, formType, mediaTypeOfBytes } from './body-rules.js'
import { type Segment, segmentsOf } from './path.js'

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/

/** Headers that say how the request itself is to be read. */
const FRAMING = /^(?:content-(?:type|length|encoding)|transfer-encoding|connection|cookie)$/i

/** Headers of which Node keeps only the first line. */
const SINGLE_LINE =
  /^(?:age|(?:proxy-)?authorization|etag|expires|from|if-(?:un)?modified-since|last-modified|location|max-forwards|referer|retry-after|server|user-agent)$/i

/** The bytes that one parameter may take in the URL or the headers. `inject` has no such limit, but a real server has. */
const HEAD_ROOM = maxHeaderSize - 1024

function fitsHead(fields: readonly Field[]): fields is readonly (readonly [string, string])[] {
  const sizeOf = ([key, value]: Field): number =>
    typeof value === 'string' ? key.length + encodeURIComponent(value).length + 4 : Infinity
  return fields.reduce((size, field) => size + sizeOf(field), 0) <= HEAD_ROOM
}

/** Whether files keep their names. The server drops the folders from a name, and reads a nameless empty file as no file. */
function keepsNames(fields: readonly Field[]): boolean {
  return fields.every(
    ([, value]) => typeof value === 'string' || !/^\.{0,2}$|[/\\%]|.{2000}/s.test(value.file.name),
  )
}

function fitsForm(fields: readonly Field[], body: BodyRules): boolean {
  return keepsNames(fields) && formType(fields, body) !== undefined
}

function fitsWholeBody(
  declaration: Declaration,
  payload: Payload,
  { format }: Channel,
  body: BodyRules,
): boolean {
  const whole = wholeBodyOf(declaration, payload, format)
  if (Array.isArray(whole)) return fitsForm(whole, body)
  if (!(whole instanceof Upload)) return whole !== undefined
  return mediaTypeOfBytes(declaration, whole, body) !== undefined && keepsNames(payload.fields ?? [])
}

/** What one method of a route can be sent, given the headers that go with every request. */
export function routeDestination(
  route: ArgsRoute,
  body: BodyRules,
  headers: Readonly<Record<string, string>>,
): Destination {
  const segments = segmentsOf(route)
  // Of two cookies with one name, the first counts.
  const cookies = new Map(readCookies(headers.cookie ?? '').reverse())
  const segmentOf = (declaration: Declaration): Segment | undefined =>
    segments.find(({ name }) => keysOf(declaration).includes(name))

  const fits: Record<
    Exclude<Source, 'body'>,
    (fields: readonly Field[], declaration: Declaration) => boolean
  > = {
    path: (fields, declaration) =>
      fields.length === 1 &&
      fitsHead(fields) &&
      fields.every(([key, text]) => key === declaration.key && segmentOf(declaration)?.takes(text)),
    query: fitsHead,
    form: (fields) => fitsForm(fields, body),
    header: (fields, declaration) =>
      !FRAMING.test(declaration.key) &&
      (fields.length < 2 || !SINGLE_LINE.test(declaration.key)) &&
      fitsHead(fields) &&
      fields.every(([key, text]) => TOKEN.test(key) && text === text.trim() && !/\p{Cc}/u.test(text)),
    cookie: (fields) => fitsHead(fields) && fields.every(([key]) => TOKEN.test(key)),
  }

  return {
    limits: body.limits,
    route: route.shape,
    channelsOf(declaration) {
      const channels = sourcesOn(route.shape, declaration).flatMap((source): Channel[] =>
        source === 'form' || source === 'body'
          ? bodyFormats(declaration, source, body).map((format) => ({ source, format }))
          : [{ source, format: 'fields' }],
      )
      const from = (wanted: Source): Channel[] => channels.filter(({ source }) => source === wanted)
      if (from('path').length > 0 && !segmentOf(declaration)?.isOptional) return from('path')
      // A route's own schema for the body leaves no room there for a parameter that can go elsewhere.
      const others = channels.filter(({ source }) => source !== 'form')
      return body.hasSchema && others.length > 0 ? others : [...from('form'), ...others]
    },
    carries(declaration, payload, channel) {
      const { source, format } = channel
      if (isAbsent(payload))
        return source === 'path'
          ? segmentOf(declaration)?.isOptional === true
          : source !== 'body' || !body.isRequired
      if (source === 'body') return fitsWholeBody(declaration, payload, channel, body)
      return format === 'json' || fits[source](keyedFields(declaration.key, payload), declaration)
    },
    constantOf(declaration) {
      const sources = sourcesOn(route.shape, declaration)
      const given = keysOf(declaration).flatMap((key) => [
        sources.includes('header') ? headers[key.toLowerCase()] : undefined,
        sources.includes('cookie') ? cookies.get(key) : undefined,
      ])
      return given.find((value) => typeof value === 'string')
    },
  }
}
