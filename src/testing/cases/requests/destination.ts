import { Buffer } from 'node:buffer'
import { JsonSource } from '../../../json/source.js'
import { DEFAULT_LIMITS, type Limits } from '../../../limits/limits.js'
import type { Declaration, Source } from '../../../param/declare/declaration.js'
import type { RouteShape } from '../../../param/intake/key-index.js'
import { relativeKey } from '../../../param/intake/key-path.js'
import { Members, type Sent, sentFrom } from '../../../param/intake/sent.js'
import { Upload } from '../../../wire/entry.js'
import { type Field, isAbsent, keyedFields, type Payload } from './payload.js'

/** One way to send a parameter. Only the form and the whole body can be JSON. */
export interface Channel {
  readonly source: Source
  readonly format: 'fields' | 'json'
}

/** What can be sent where. A route has limits that a set alone has not. */
export interface Destination {
  readonly limits: Limits
  /** Absent where all parameters are read from one input, as in `set.parse` and inside an object. */
  readonly route?: RouteShape
  /** The ways to send a parameter, the preferred one first. */
  channelsOf(declaration: Declaration): readonly Channel[]
  /** Whether a payload, or the parameter's absence, would arrive unchanged. */
  carries(declaration: Declaration, payload: Payload, channel: Channel): boolean
  /** The text that every request sends for a parameter, such as a credential, so that no case can vary it. */
  constantOf(declaration: Declaration): string | undefined
}

/** The fields of a form. */
export const FORM_FIELDS: Channel = { source: 'form', format: 'fields' }

/** The members of a JSON body. */
export const FORM_JSON: Channel = { source: 'form', format: 'json' }

/** One input that takes anything in these formats. */
export function singleInput(channels: readonly Channel[], limits: Limits = DEFAULT_LIMITS): Destination {
  return { limits, channelsOf: () => channels, carries: () => true, constantOf: () => undefined }
}

/** Whether a channel is in the request's body, where all parameters must have the same format. */
export function isInBody({ source }: Channel): boolean {
  return source === 'form' || source === 'body'
}

/** A payload as a request's whole body: JSON, bytes, or the fields of a form. Nothing if it cannot be that. */
export function wholeBodyOf(
  { type }: Declaration,
  { fields = [], json, key }: Payload,
  format: Channel['format'],
): JsonSource | Upload | Field[] | undefined {
  if (key !== undefined) return undefined
  if (format === 'json') return json === undefined ? undefined : new JsonSource(json)
  if (type.structure !== undefined && fields.every(([rest]) => rest !== ''))
    return fields.map(([rest, value]) => [relativeKey(rest), value])
  const [[rest, value] = []] = fields
  if (fields.length !== 1 || rest !== '' || value === undefined) return undefined
  // A body without bytes is no body.
  if (value instanceof Upload) return value.file.size > 0 ? value : undefined
  const bytes = type.kind === 'bytes' ? type.read(value, DEFAULT_LIMITS) : Buffer.from(value)
  if (type.upload || !(bytes instanceof Uint8Array) || bytes.length === 0) return undefined
  const mediaType = type.kind === 'bytes' ? 'application/octet-stream' : 'text/plain'
  return new Upload(new File([bytes], '', { type: mediaType }), bytes)
}

/** A payload as the plugin would hand it to the reader, had it come by this channel. */
export function deliver(declaration: Declaration, payload: Payload, { source, format }: Channel): Sent[] {
  const { key } = declaration
  if (isAbsent(payload)) return []
  if (source === 'body') {
    const body = wholeBodyOf(declaration, payload, format) ?? []
    return sentFrom([[key, Array.isArray(body) ? new Members(body) : body]], source)
  }
  if (format === 'json')
    return sentFrom([[payload.key ?? key, new JsonSource(payload.json as string)]], source)
  return sentFrom(keyedFields(key, payload), source)
}
