import { EncodedText } from './encoded.js'
import { decodedEntry, type Entry } from './entry.js'
import { escapeRawBytes, percentDecode } from './percent.js'

/**
 * Reads a Cookie header. The usual parsers keep only the first of a repeated name and hand on
 * undecodable values as they came; both have to be errors here.
 */
export function readCookies(header: string, separators: readonly string[] = []): Entry[] {
  return header.split(';').flatMap((pair): Entry[] => {
    const equals = pair.indexOf('=')
    if (equals === -1) return []
    const value = escapeRawBytes(pair.slice(equals + 1))
      .trim()
      .replace(/^"(.*)"$/, '$1')
    const [name, text] = [pair.slice(0, equals).trim(), percentDecode(value)]
    const encoded = text ? EncodedText.of(value, text, separators) : undefined
    return [decodedEntry(name, text, encoded)]
  })
}
