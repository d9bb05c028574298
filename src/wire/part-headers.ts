import { Buffer } from 'node:buffer'
import { charsetIn, type Decoder, decoderFor, decodeUtf8 } from './charset.js'
import { percentDecode } from './percent.js'

/** What the headers of one multipart part say. Names are still bytes, held as Latin-1. */
export interface PartHeaders {
  readonly name: string
  readonly filename: string | undefined
  /** The RFC 8187 form, `UTF-8''na%C3%AFve.txt`. */
  readonly extendedFilename: string | undefined
  readonly type: string | undefined
  readonly charset: string | undefined
  readonly transferEncoding: string | undefined
}

// A quoted value ends at the quote before `;` or the end. Browsers leave a backslash as it is and
// other clients use it to escape, so it cannot decide where the value ends.
const PARAMETER =
  /\s*;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\"(?!\s*(?:;\s*[\w*-]+\s*=|$))|\\(?!")|\\(?="\s*(?:;\s*[\w*-]+\s*=|$)))*)"|([^";\s]*))/y

function readDisposition(header: string): Map<string, string> | undefined {
  const text = header.trim().replace(/;$/, '')
  if (text.slice(0, 9).toLowerCase() !== 'form-data') return undefined
  const parameters = new Map<string, string>()
  PARAMETER.lastIndex = 9
  while (PARAMETER.lastIndex < text.length) {
    const [, name, quoted, token = ''] = PARAMETER.exec(text) ?? []
    if (name === undefined) return undefined
    parameters.set(name.toLowerCase(), quoted?.replaceAll('\\"', '"') ?? token)
  }
  return parameters
}

/** Reads a part's headers; nothing if they do not name a form field. */
export function readPartHeaders(
  headers: Readonly<Record<string, readonly string[]>>,
): PartHeaders | undefined {
  const disposition = readDisposition(headers['content-disposition']?.[0] ?? '')
  const name = disposition?.get('name')
  if (disposition === undefined || name === undefined) return undefined
  const contentType = headers['content-type']?.[0]
  return {
    name,
    filename: disposition.get('filename'),
    extendedFilename: disposition.get('filename*'),
    type: contentType?.split(';', 1)[0]?.trim().toLowerCase(),
    charset: charsetIn(contentType ?? ''),
    transferEncoding: headers['content-transfer-encoding']?.[0]?.trim().toLowerCase(),
  }
}

/** Decodes a field's or file's name, undoing the three escapes that HTML forms use there. */
export function decodePartName(name: string, decode: Decoder): string | undefined {
  return decode(Buffer.from(name, 'latin1'))?.replace(/%(?:22|0D|0A)/g, decodeURIComponent)
}

/** A file's name without any folders; nothing if it is not text. */
export function decodeFilename(headers: PartHeaders, decode: Decoder): string | undefined {
  const [, charset, encoded] = /^([\w-]+)'[^']*'(.*)$/.exec(headers.extendedFilename ?? '') ?? []
  const name =
    encoded === undefined
      ? decodePartName(headers.filename ?? '', decode)
      : percentDecode(encoded, decoderFor(charset) ?? decodeUtf8)
  const base = name?.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1)
  return base === '.' || base === '..' ? '' : base
}
