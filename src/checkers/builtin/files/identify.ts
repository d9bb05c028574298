import { typesInside } from './containers.js'
import { readBytes, signatureOf, signatureTest, WINDOW } from './signature.js'

/** The extensions of common text formats. For any other, the subtype serves, as `toml` does for `application/toml`. */
const TEXT_EXTENSIONS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    'text/plain': ['txt', 'text', 'log'],
    'text/csv': ['csv'],
    'text/tab-separated-values': ['tsv', 'tab'],
    'text/markdown': ['md', 'markdown'],
    'text/html': ['html', 'htm'],
    'text/css': ['css'],
    'text/javascript': ['js', 'mjs'],
    'text/xml': ['xml'],
    'text/yaml': ['yaml', 'yml'],
    'application/yaml': ['yaml', 'yml'],
    'application/x-yaml': ['yaml', 'yml'],
    'application/geo+json': ['geojson'],
    'application/ld+json': ['jsonld'],
    'application/x-ndjson': ['ndjson', 'jsonl'],
    'application/x-subrip': ['srt'],
    'application/x-pem-file': ['pem'],
    'application/vnd.google-earth.kml+xml': ['kml'],
    'message/rfc822': ['eml'],
  }),
)

/** The older Office formats share one signature, so the extension tells them apart. */
const OFFICE = new Map([
  ['doc', 'application/msword'],
  ['xls', 'application/vnd.ms-excel'],
  ['ppt', 'application/vnd.ms-powerpoint'],
])

/** Text formats whose first bytes may look like XML, or may not. */
const XML = /^(?:text|application)\/xml$|\+xml$/

const SVG = 'image/svg+xml'

/** What may stand before the root element of an XML document. */
const PROLOG = /^(?:\s|<\?[^>]*>|<!--(?:(?!-->).)*-->|<!DOCTYPE[^>[]*(?:\[[^\]]*\]\s*)?>)*/s

/** Formats with a signature that can be all text. Any other signature in text is chance: a table that starts with "BMW" is no bitmap. */
const TEXTUAL = /^text\/|\/(?:xml|pdf|rtf|postscript|eps|pgp-encrypted|x-ms-regedit|x-unix-archive)$/

/** The control characters that WHATWG MIME Sniffing takes as the mark of binary data. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for.
const BINARY = /[\x00-\x08\x0b\x0e-\x19\x1c-\x1f]/g

/** Exports leave a stray NUL in text now and then, while a tenth of random bytes are such characters. */
const MOST_BINARY_SHARE = 0.02

/** What a file is. */
export interface Identity {
  /** Every media type that it may count as. */
  readonly types: readonly string[]
  /** What its content alone shows: a signature's type, SVG, `text/plain`, or nothing. */
  readonly content: string | undefined
  /** The extensions that would make it one of the wanted types. */
  readonly extensions: readonly string[]
}

function extensionsOf(type: string): readonly string[] {
  const subtype = /\/(?:x-)?([a-z0-9]{1,8})(?:\+xml)?$/.exec(type)?.[1]
  return TEXT_EXTENSIONS.get(type) ?? (subtype === undefined ? [] : [subtype])
}

function utf16Of([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined
}

/** Identifies a file by its signature. Where its format has none, the client's word counts, or for text its extension. */
export async function identify(
  file: File,
  wanted: readonly string[],
  signal: AbortSignal,
): Promise<Identity> {
  const hasSignature = await signatureTest()
  const head = await readBytes(file, 0, WINDOW)
  const utf16 = utf16Of(head)
  const text = new TextDecoder(utf16).decode(head)
  const binary = text.match(BINARY)?.length ?? 0
  const isText = binary <= text.length * MOST_BINARY_SHARE
  const claimed = file.type.split(';', 1)[0]?.trim() as string
  const extension = /\.([^.]+)$/.exec(file.name)?.[1]?.toLowerCase() ?? ''
  // The sniffer takes a UTF-16 mark for MPEG audio.
  const found = utf16 === undefined ? await signatureOf(file, head, signal) : undefined

  const start = text.slice(0, 4096)
  const drawing = /^<svg[\s/>]/.test(start.replace(PROLOG, '')) ? [SVG] : []
  const canBe = (type: string): boolean =>
    XML.test(type)
      ? (type === SVG ? /<svg[\s>]/ : /^\s*</).test(start)
      : found !== 'application/xml' && !hasSignature(type)
  const fitsText = (type: string): boolean => isText && canBe(type)
  const named = [...wanted, ...TEXT_EXTENSIONS.keys()].filter(
    (type) => fitsText(type) && extensionsOf(type).includes(extension),
  )
  if (found === 'application/xml') {
    const own = XML.test(claimed) ? [claimed].filter(canBe) : [found]
    return { types: [...own, ...named, ...drawing], content: drawing[0] ?? found, extensions: [] }
  }
  const isChance =
    binary === 0 && !TEXTUAL.test(found ?? '') && (named.length > 0 || claimed.startsWith('text/'))
  if (found !== undefined && !isChance) {
    const office = found === 'application/x-cfb' ? OFFICE.get(extension) : undefined
    const inside = office ? [office] : await typesInside(file, head, found)
    return { types: [...inside, found], content: inside[0] ?? found, extensions: [] }
  }
  return {
    types: [...[claimed].filter(canBe), ...named, ...drawing],
    content: drawing[0] ?? (isText ? 'text/plain' : undefined),
    extensions: wanted.filter(fitsText).flatMap((type) => extensionsOf(type).slice(0, 1)),
  }
}
