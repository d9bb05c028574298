import { MIMEType } from 'node:util'
import { JsonDocument } from '../json/document.js'
import type { Limits } from '../limits/limits.js'
import { latin1Text } from '../platform/node.js'
import { type Decoder, decoderFor, decodeUtf8, splitMark } from './charset.js'
import type { Entry } from './entry.js'
import { badBody, overLimit, WireFault } from './fault.js'
import { escapeRawBytes } from './percent.js'
import { readPairs } from './urlencoded.js'

/** The media types whose fields are read, by kind. */
export const BODY_TYPES = {
  urlencoded: 'application/x-www-form-urlencoded',
  multipart: 'multipart/form-data',
  json: 'application/json',
} as const

/** A Content-Type that we can read. */
export interface BodyType {
  readonly kind: keyof typeof BODY_TYPES
  readonly essence: string
  readonly charset?: string | undefined
  readonly boundary?: string | undefined
}

const PLAIN_TYPES = new Map<string, BodyType>(
  Object.entries(BODY_TYPES).map(([kind, essence]) => [essence, { kind: kind as BodyType['kind'], essence }]),
)

/** Reads a Content-Type header; nothing for one that holds no fields. */
export function readBodyType(header: string | undefined): BodyType | undefined {
  if (header === undefined) return undefined
  const plain = PLAIN_TYPES.get(header)
  if (plain !== undefined) return plain
  try {
    const { essence, params } = new MIMEType(header)
    const kind = /^application\/.+\+json$/.test(essence) ? 'json' : PLAIN_TYPES.get(essence)?.kind
    return (
      kind && {
        kind,
        essence,
        charset: params.get('charset') ?? undefined,
        boundary: params.get('boundary') ?? undefined,
      }
    )
  } catch {
    return undefined
  }
}

/** The decoder for a body's charset, or the 415 for an unknown one. */
export function bodyDecoder(charset: string | undefined): Decoder | WireFault {
  return decoderFor(charset || undefined) ?? badBody('encoding', 'charset', 415)
}

/** The charset that a browser names in the field `_charset_`. */
function charsetField(text: string): string | undefined {
  return /(?:^|&)_charset_=([\w.:-]+)/.exec(text)?.[1]
}

/** The fields of a urlencoded body, in its marked or declared charset, or the one `_charset_` names. */
export function readUrlencodedBody(
  body: Uint8Array,
  declared: string | undefined,
  { keys }: Limits,
  separators?: readonly string[],
): Entry[] | WireFault {
  const { 0: charset = declared, 1: bytes } = splitMark(body)
  const isWide = charset !== undefined && /^utf-16/i.test(charset)
  let text = isWide ? decoderFor(charset)?.(bytes) : escapeRawBytes(latin1Text(bytes))
  if (text === undefined) return badBody('encoding', 'encoding', 400)
  // An encoder writes a line break as %0A, so a raw one at the end is the end of a file.
  let end = text.length
  while (text[end - 1] === '\n' || text[end - 1] === '\r') end--
  text = text.slice(0, end)
  // curl calls any body a form unless it is told otherwise. An encoder would have escaped the brace and the quote.
  if (text[0] === '{' && /^\{\s*"[^"=&]*"\s*:/.test(text)) return badBody('type', 'jsonAsForm', 400)
  const decode = isWide ? decodeUtf8 : bodyDecoder(charset ?? charsetField(text))
  if (decode instanceof WireFault) return decode
  const entries = readPairs(text, keys, decode, separators)
  return entries.length > keys ? overLimit('keys', keys, 400) : entries
}

/** Decodes and parses a JSON body, in its marked or declared charset. It gives nothing for blank text. */
export function readJsonBody(
  body: Uint8Array,
  declared: string | undefined,
  limits: Limits,
): JsonDocument | WireFault | undefined {
  const [marked, bytes] = splitMark(body)
  const decode = bodyDecoder(marked ?? declared)
  if (decode instanceof WireFault) return decode
  const text = decode(bytes)
  if (text === undefined) return badBody('encoding', 'encoding', 400)
  const document = text.trim() === '' ? undefined : JsonDocument.parse(text, limits.jsonDepth)
  if (document === 'tooDeep') return overLimit('jsonDepth', limits.jsonDepth, 400)
  return document === 'malformed' ? badBody('type', 'json', 400) : document
}
