import { CONCEALED } from '../../checkers/core/wording.js'
import { JsonSource } from '../../json/source.js'
import type { Member } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import { keysOf } from '../../param/intake/key-index.js'
import type { ArgsRoute } from '../../plugin/routes/route.js'
import { type BodyTypeName, MEDIA_TYPES } from '../../wire/body-types.js'
import { Upload } from '../../wire/entry.js'
import type { Placed, PlannedCase } from '../cases/plan.js'
import { isInBody, wholeBodyOf } from '../cases/requests/destination.js'
import { type Field, keyedFields, objectPayload, showFields, toInput } from '../cases/requests/payload.js'
import type { TestRequest } from '../client/test-request.js'
import { clip } from '../client/transcript.js'
import { type BodyRules, formType, jsonType, mediaTypeOfBytes } from './body-rules.js'
import { segmentsOf } from './path.js'

/** A case for a route. With `wrongType`, its body is replaced by one of a type that the route does not take. */
export interface RouteCase extends PlannedCase {
  readonly wrongType?: BodyTypeName
}

/** The values of a route's URL: the case's, and for segments that no parameter reads, the given ones. */
export function pathValues(
  route: ArgsRoute,
  placed: readonly Placed[],
  others: Readonly<Record<string, string>>,
): Map<string, string> {
  const entries = segmentsOf(route).flatMap(({ name, isOptional, takes }): [string, string][] => {
    const own = placed.find(
      ({ member, channel }) =>
        channel.source === 'path' && member && keysOf(member.declaration).includes(name),
    )
    if (own !== undefined) return [[name, own.payload.fields?.[0]?.[1] as string]]
    if (isOptional && (route.keyIndex.keys.path?.has(name) || others[name] === undefined)) return []
    return [[name, others[name] ?? (takes('1') ? '1' : 'a')]]
  })
  return new Map(entries)
}

function loadForm(request: TestRequest, fields: readonly Field[], body: BodyRules): void {
  request[formType(fields, body) === 'multipart' ? 'multipart' : 'form'](toInput(fields))
}

function loadBody(request: TestRequest, placed: readonly Placed[], body: BodyRules): void {
  const [first] = placed
  const json = jsonType(body)
  if (first?.channel.source === 'body') {
    const { declaration } = first.member as Member
    const whole = wholeBodyOf(declaration, first.payload, first.channel.format) ?? []
    if (whole instanceof JsonSource) request.body(whole.text, json)
    else if (whole instanceof Upload) request.body(whole.file, mediaTypeOfBytes(declaration, whole, body))
    else loadForm(request, whole, body)
  } else if (first === undefined ? json !== undefined : first.channel.format === 'json') {
    const members = objectPayload(placed.map(({ key, payload }) => [key, payload]))
    request.body(members.json as string, json)
  } else
    loadForm(
      request,
      placed.flatMap(({ key, payload }) => keyedFields(key, payload)),
      body,
    )
}

function loadWrongType(request: TestRequest, type: BodyTypeName): void {
  if (type === 'multipart') request.multipart({ a: 1 })
  else request.body(type === 'urlencoded' ? 'a=1' : '{}', MEDIA_TYPES[type])
}

/** Puts all that a case sends into a request, except for the path. */
export function load(request: TestRequest, { placed, wrongType }: RouteCase, body: BodyRules): void {
  for (const { key, payload, channel } of placed) {
    const input = toInput(keyedFields(key, payload))
    if (channel.source === 'query') request.query(input)
    else if (channel.source === 'cookie')
      for (const [name, text] of input) request.cookie(name, text as string)
    else if (channel.source === 'header')
      request.header(
        key,
        input.map(([, text]) => text as string),
      )
  }
  const inBody = placed.filter(({ channel }) => isInBody(channel))
  if (wrongType !== undefined) loadWrongType(request, wrongType)
  else if (inBody.length > 0 || body.isRequired) loadBody(request, inBody, body)
}

/** What a case sends, a line for each parameter. The URL itself is not shown, since it may hold a secret. */
export function describeSent(placed: readonly Placed[]): string[] {
  return placed.map(({ member, key, payload, channel }) => {
    const isNested = member?.declaration.type.structure !== undefined
    const shown =
      channel.format === 'json'
        ? `${clip(payload.json ?? '', 400)} (JSON)`
        : showFields(payload.fields ?? [], isNested, isNested ? 12 : 3)
    return `> ${channel.source} ${key}: ${member && holdsSecret(member.declaration) ? CONCEALED : shown}`
  })
}
