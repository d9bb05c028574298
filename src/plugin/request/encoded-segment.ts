import { EncodedText } from '../../wire/encoded.js'
import { percentDecode } from '../../wire/percent.js'
import { PATH_PARAMETER } from '../routes/route.js'

/** One character, raw or escaped. */
const CHARACTER = /%[c-f][\da-f](?:%[89ab][\da-f])+|%[\da-f]{2}|./gis

/** The part of a request's path that a route's URL has this parameter in. The router hands on only its decoded value. */
function segmentOf(path: string, url: string, key: string): string {
  const marked = url.replace(PATH_PARAMETER, (all, name) => ((name ?? all) === key ? '\0' : '_'))
  const at = marked.slice(0, marked.indexOf('\0')).split('/').length - 1
  return path
    .split('/')
    .slice(at, key === '*' ? undefined : at + 1)
    .join('/')
}

/** The encoded text of a path parameter, if it has a separator both raw and escaped. */
export function encodedSegment(
  path: string,
  url: string,
  key: string,
  value: string,
  separators: readonly string[],
): EncodedText | undefined {
  const characters = segmentOf(path, url, key).match(CHARACTER) ?? []
  // Each character's text stands at the place that it has in the decoded segment.
  const sent = characters.flatMap((one) => (percentDecode(one)?.length === 2 ? [one, ''] : one))
  const start = percentDecode(characters.join(''))?.indexOf(value) ?? -1
  return start === -1
    ? undefined
    : EncodedText.of(sent.slice(start, start + value.length).join(''), value, separators)
}
