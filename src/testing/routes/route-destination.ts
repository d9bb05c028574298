import { maxHeaderSize } from 'node:http'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import type { Member, Source } from '../../param/declare/declaration.js'
import { keysOf } from '../../param/run/key-index.js'
import { type ArgsRoute, takesBody } from '../../plugin/routes/route.js'
import { readCookies } from '../../wire/cookies.js'
import type { Destination } from '../cases/destination.js'
import type { Field } from '../cases/field.js'
import { type Segment, segmentsOf } from './path.js'

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/

/** Headers that say how the request itself is to be read. */
const FRAMING = /^(?:content-(?:type|length|encoding)|transfer-encoding|connection|cookie)$/i

/** Headers of which Node keeps only the first line. */
const SINGLE_LINE =
  /^(?:age|(?:proxy-)?authorization|etag|expires|from|if-(?:un)?modified-since|last-modified|location|max-forwards|referer|retry-after|server|user-agent)$/i

/** Room for one parameter before the body. `inject` has no such limit, but a real server has. */
const HEAD_ROOM = maxHeaderSize - 1024

function fitsHead(fields: readonly Field[]): fields is readonly (readonly [string, string])[] {
  const sizeOf = ([key, value]: Field): number =>
    typeof value === 'string' ? key.length + encodeURIComponent(value).length + 4 : Infinity
  return fields.reduce((size, field) => size + sizeOf(field), 0) <= HEAD_ROOM
}

/** The server drops the folders from a file's name, and reads a nameless empty file as no file. */
function fitsForm(fields: readonly Field[]): boolean {
  const files = fields.flatMap(([, value]) => (typeof value === 'string' ? [] : [value.file]))
  return (
    files.length <= DEFAULT_LIMITS.files && files.every(({ name }) => !/^\.{0,2}$|[/\\%]|.{2000}/s.test(name))
  )
}

/** What one method of a route can be sent, given the headers that go with every request. */
export function routeDestination(
  route: ArgsRoute,
  method: string,
  headers: Readonly<Record<string, string>>,
): Destination {
  const segments = segmentsOf(route)
  const cookies = new Map(readCookies(headers.cookie ?? ''))
  const segmentOf = ({ declaration }: Member): Segment | undefined =>
    segments.find(({ name }) => keysOf(declaration).includes(name))

  const rules: Record<Source, (fields: readonly Field[], member: Member) => boolean> = {
    path(fields, member) {
      const segment = segmentOf(member) as Segment
      if (fields.length === 0) return segment.isOptional
      return (
        fields.length === 1 &&
        fitsHead(fields) &&
        fields.every(([key, text]) => key === member.declaration.key && segment.takes(text))
      )
    },
    query: fitsHead,
    form: fitsForm,
    body: () => false,
    header: (fields, { declaration }) =>
      !FRAMING.test(declaration.key) &&
      (fields.length < 2 || !SINGLE_LINE.test(declaration.key)) &&
      fitsHead(fields) &&
      fields.every(([key, text]) => TOKEN.test(key) && text === text.trim() && !/\p{Cc}/u.test(text)),
    cookie: (fields) => fitsHead(fields) && fields.every(([key]) => TOKEN.test(key)),
  }

  return {
    sourcesOf(member) {
      const sources = route.keyIndex
        .sourcesOf(member.index)
        .filter((one) => one !== 'form' || takesBody(method))
      if (sources.includes('path') && !segmentOf(member)?.isOptional) return ['path']
      // A form holds the most, unless the route has its own schema for the body.
      const prefersForm = sources.includes('form') && route.schema.body === undefined
      return prefersForm ? ['form', ...sources.filter((one) => one !== 'form')] : sources
    },
    carries: (member, fields, source) => rules[source](fields, member),
    held({ index, declaration }) {
      const sources = route.keyIndex.sourcesOf(index)
      const given = keysOf(declaration).flatMap((key) => [
        sources.includes('header') ? headers[key.toLowerCase()] : undefined,
        sources.includes('cookie') ? cookies.get(key) : undefined,
      ])
      const text = given.find((value) => typeof value === 'string')
      return text === undefined ? undefined : [[declaration.key, text]]
    },
  }
}
