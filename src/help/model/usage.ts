import {
  type Declaration,
  type DeclaredType,
  formatValue,
  OTHERWISE,
} from '../../param/declare/declaration.js'
import type { Endpoint } from './endpoint.js'
import { type Listed, placeOf, segmentOf } from './listing.js'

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

function placeholderOfItem({ name, structure }: DeclaredType): string {
  if (structure?.kind === 'either') return `<${structure.plain.name}|object>`
  if (structure?.kind === 'list' && structure.value.list?.separator)
    return `(${placeholderOf(structure.value)})`
  if (structure?.kind !== 'tuple' || structure.separator === undefined) return `<${name}>`
  const separator = printValue(structure.separator)
  const positions = structure.set.members.map(({ declaration }, at) => {
    const text = (at === 0 ? '' : separator) + placeholderOf(declaration)
    return declaration.hidden ? '' : declaration.presence === 'required' ? text : `[${text}]`
  })
  return positions.join('')
}

/** What stands for a value that the reader supplies: `<uint16>`, `<int>,...`, `<date|object>` or `<float>,<float>`. */
export function placeholderOf({ type, list }: Declaration): string {
  const one = placeholderOfItem(type)
  return list === undefined ? one : `${one}${printValue(list.separator ?? '')}...`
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

/** A request on one line. What does not go in the URL follows it, as in `form:amount=<uint16>`. */
export function requestLine(endpoint: Endpoint, terms: readonly Term[]): string {
  const print = (lead: string, { key, text, optional }: Term): string =>
    optional ? `[${lead}${key}=${text}]` : `${lead}${key}=${text}`
  const query = terms
    .filter(({ listed }) => placeOf(endpoint, listed) === 'query')
    .sort((a, b) => Number(a.optional) - Number(b.optional))
    .map((term, at) => print(at === 0 ? '?' : '&', term))
  const others = terms.flatMap((term) => {
    const place = placeOf(endpoint, term.listed)
    if (place === 'path' || place === 'query') return []
    return print(`${place}:`, { ...term, key: term.key.replace(/%5B|%5D/g, decodeURIComponent) })
  })
  const version = endpoint.version === undefined ? [] : [`header:accept-version=${endpoint.version}`]
  return [endpoint.method, printPath(endpoint, terms) + query.join(''), ...version, ...others].join(' ')
}

function usageTerm(listed: Listed, tag: string | undefined): Term {
  const { member, branches } = listed
  const { declaration } = member
  const { type, list, presence, secret } = declaration
  const key = printValue(declaration.key)
  if (tag === OTHERWISE) return { listed, key, text: placeholderOf(declaration), optional: false }
  if (tag !== undefined) {
    const optional = presence === 'default' && tag === type.format(declaration.default)
    return { listed, key, text: printValue(tag), optional }
  }
  // Without a separator, a list of defaults has no spelling as one value.
  const isSpelled =
    presence === 'default' && !secret && !type.upload && !type.structure && (!list || list.separator)
  const fallback = isSpelled ? printValue(formatValue(declaration, declaration.default)) : ''
  const tags =
    branches &&
    `<${branches.map(({ value }) => (value === OTHERWISE ? type.name : printValue(value))).join('|')}>`
  return {
    listed,
    key,
    text: tags ?? (fallback || placeholderOf(declaration)),
    optional: presence !== 'required',
  }
}

/**
 * Every parameter on one line, such as `GET /orders/:ident?amount=<uint16>[&payment=visa]`.
 * `tags` has the value of each variant's tag, for the line of one branch.
 */
export function usageLine(
  endpoint: Endpoint,
  all: readonly Listed[],
  tags?: ReadonlyMap<Listed, string>,
): string {
  const shown = all.filter((listed) => placeOf(endpoint, listed) !== 'path' || tags?.has(listed))
  return requestLine(
    endpoint,
    shown.map((listed) => usageTerm(listed, tags?.get(listed))),
  )
}
