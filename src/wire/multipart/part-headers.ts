import { Buffer } from 'node:buffer'
import { charsetIn, clipLabel, type Decoder, decoderFor, decodeUtf8 } from '../charset.js'
import { badBody } from '../fault.js'
import { percentDecode } from '../percent.js'
import { MALFORMED } from './splitter.js'

/** What headers say about a file. Its name is still bytes, held as Latin-1. */
export interface FileHeaders {
  readonly filename: string | undefined
  /** The RFC 8187 form, `UTF-8''na%C3%AFve.txt`. */
  readonly extendedFilename: string | undefined
  readonly type: string | undefined
  readonly charset: string | undefined
}

/** What the headers of one multipart part say. */
export interface PartHeaders extends FileHeaders {
  readonly name: string
  readonly transferEncoding: string
}

const NAMELESS = badBody('type', 'multipart.nameless', 400)

// A quoted value ends at the quote before `;` or the end. Browsers leave a backslash as it is and
// other clients use it to escape, so it cannot decide where the value ends.
const PARAMETER =
  /\s*;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\"(?!\s*(?:;\s*[\w*-]+\s*=|$))|\\(?!")|\\(?="\s*(?:;\s*[\w*-]+\s*=|$)))*)"|([^";\s]*))/y

/** A Content-Disposition's kind, and its parameters if they can be read. */
function readDisposition(header: string): [kind: string, parameters: Map<string, string> | undefined] {
  const text = header.trim().replace(/;$/, '')
  const kind = (text.split(/[;\s]/, 1)[0] as string).toLowerCase()
  const parameters = new Map<string, string>()
  PARAMETER.lastIndex = kind.length
  while (PARAMETER.lastIndex < text.length) {
    const [, name, quoted, token = ''] = PARAMETER.exec(text) ?? []
    if (name === undefined) return [kind, undefined]
    parameters.set(name.toLowerCase(), quoted?.replaceAll('\\"', '"') ?? token)
  }
  return [kind, parameters]
}

function fileHeaders(parameters: Map<string, string> | undefined, type: string | undefined): FileHeaders {
  return {
    filename: parameters?.get('filename'),
    extendedFilename: parameters?.get('filename*'),
    type: type?.split(';', 1)[0]?.trim().toLowerCase(),
    charset: charsetIn(type ?? ''),
  }
}

/** Reads the Content-Disposition and Content-Type of a request whose whole body is a file. */
export function readFileHeaders(disposition: string | undefined, type: string | undefined): FileHeaders {
  return fileHeaders(readDisposition(disposition ?? '')[1], type)
}

/** Reads a part's header block. It throws a `WireFault` unless the headers name a form field. */
export function readPartHeaders(block: string): PartHeaders {
  const headers = new Map<string, string>()
  for (const line of block === '' ? [] : block.replace(/\r\n(?=[ \t])/g, '').split('\r\n')) {
    const colon = line.indexOf(':')
    if (colon < 1 || /[\r\n]/.test(line)) throw MALFORMED
    const name = line.slice(0, colon).toLowerCase()
    if (!headers.has(name)) headers.set(name, line.slice(colon + 1))
  }
  const [kind, parameters] = readDisposition(headers.get('content-disposition') ?? '')
  if (kind !== 'form-data' && kind !== '')
    throw badBody('type', 'multipart.disposition', 400, { disposition: clipLabel(kind) })
  const name = kind === '' ? undefined : parameters?.get('name')
  if (name === undefined) throw NAMELESS
  return Object.assign(fileHeaders(parameters, headers.get('content-type')), {
    name,
    transferEncoding: headers.get('content-transfer-encoding')?.trim().toLowerCase() || 'binary',
  })
}

/** Decodes a field's or file's name, undoing the three escapes that HTML forms use there. */
export function decodePartName(name: string, decode: Decoder): string | undefined {
  return decode(Buffer.from(name, 'latin1'))?.replace(/%(?:22|0D|0A)/g, decodeURIComponent)
}

/** A file's name without any folders; nothing if it is not text. */
export function decodeFilename(headers: FileHeaders, decode: Decoder): string | undefined {
  const [, charset, encoded] = /^([\w-]+)'[^']*'(.*)$/.exec(headers.extendedFilename ?? '') ?? []
  const name =
    encoded === undefined
      ? decodePartName(headers.filename ?? '', decode)
      : percentDecode(encoded, decoderFor(charset) ?? decodeUtf8)
  const base = name?.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1)
  return base === '.' || base === '..' ? '' : base
}
