import { type Declaration, formatValue, type Source } from '../../param/declare/declaration.js'
import { type Endpoint, type Listed, segmentOf } from './endpoint.js'

/** One `key=text` of a request line. */
export interface Term {
  readonly listed: Listed
  readonly key: string
  /** Ready to print: a placeholder, or a value from {@link printValue}. */
  readonly text: string
  readonly optional: boolean
}

/** Percent-encodes text, but for the marks that are safe in a query and easier to read as they are. */
export function printValue(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(/%(?:2C|2F|3A|40)/g, decodeURIComponent)
}

/** What stands for a value that the reader supplies: `<uint16>`, `<string>...` or `<int>,...`. */
export function placeholderOf({ type, list }: Declaration): string {
  return list === undefined ? `<${type.name}>` : `<${type.name}>${printValue(list.separator ?? '')}...`
}

function placeOf({ sources }: Listed): Source {
  return (['path', 'query'] as const).find((source) => sources.includes(source)) ?? (sources[0] as Source)
}

function printPath(endpoint: Endpoint, terms: readonly Term[]): string {
  const pieces = endpoint.path.map((part) => {
    if (typeof part === 'string') return part
    const text = terms.find(({ listed }) => segmentOf(endpoint, listed) === part.key)?.text
    if (part.key === '*') return text ?? '*'
    return text?.replaceAll('/', '%2F') ?? `:${part.key}`
  })
  const last = endpoint.path.at(-1)
  if (typeof last !== 'object' || !last.optional || pieces.at(-1) !== `:${last.key}`) return pieces.join('')
  return `${pieces.slice(0, -1).join('').replace(/\/$/, '')}[/:${last.key}]`
}

/** A request on one line. What cannot go in the URL follows it, as in `header:x-key=<string>`. */
export function requestLine(endpoint: Endpoint, terms: readonly Term[]): string {
  const print = (lead: string, { key, text, optional }: Term): string =>
    optional ? `[${lead}${key}=${text}]` : `${lead}${key}=${text}`
  const query = terms
    .filter(({ listed }) => placeOf(listed) === 'query')
    .sort((a, b) => Number(a.optional) - Number(b.optional))
    .map((term, at) => print(at === 0 ? '?' : '&', term))
  const others = terms
    .filter(({ listed }) => !['path', 'query'].includes(placeOf(listed)))
    .map((term) => print(`${placeOf(term.listed)}:`, term))
  return [endpoint.method, printPath(endpoint, terms) + query.join(''), ...others].join(' ')
}

function usageTerm(listed: Listed): Term {
  const { declaration } = listed.member
  const { key, type, list, presence, secret } = declaration
  // Without a separator, a list of defaults has no spelling as one value.
  const isSpelled = presence === 'default' && !secret && !type.upload && (!list || list.separator)
  const fallback = isSpelled ? printValue(formatValue(declaration, declaration.default)) : ''
  return {
    listed,
    key: printValue(key),
    text: fallback || placeholderOf(declaration),
    optional: presence !== 'required',
  }
}

/** Every parameter on one line, such as `GET /orders/:ident?amount=<uint16>[&payment=visa]`. */
export function usageLine(endpoint: Endpoint, all: readonly Listed[]): string {
  return requestLine(endpoint, all.filter((listed) => placeOf(listed) !== 'path').map(usageTerm))
}
