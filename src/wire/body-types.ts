import { MIMEType } from 'node:util'
import { BODY_TYPES, type BodyType, readBodyType } from './body.js'

/** The media type of each way to send a form. `text` is JSON sent as plain text, as `sendBeacon` does. */
export const MEDIA_TYPES: Readonly<Record<BodyTypeName, string>> = { ...BODY_TYPES, text: 'text/plain' }

/** A name in the option `bodyTypes`. */
export type BodyTypeName = 'urlencoded' | 'multipart' | 'json' | 'text'

function readTextType(header: string): BodyType | undefined {
  try {
    const { essence, params } = new MIMEType(header)
    if (essence !== MEDIA_TYPES.text) return undefined
    return { kind: 'json', essence, charset: params.get('charset') ?? undefined }
  } catch {
    return undefined
  }
}

/** Reads a Content-Type header; nothing for one that is not among the `accepted`. */
export function readAcceptedType(header: string, accepted: readonly BodyTypeName[]): BodyType | undefined {
  const type = readBodyType(header)
  if (type === undefined) return accepted.includes('text') ? readTextType(header) : undefined
  return accepted.includes(type.kind) ? type : undefined
}
