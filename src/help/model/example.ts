import { Failure } from '../../i18n/failure.js'
import { appText } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { plainOf } from '../../param/declare/bind-checkers.js'
import { type Declaration, formatValue, type Source } from '../../param/declare/declaration.js'
import { holdsSecret } from '../../param/declare/secrets.js'
import type { Example } from '../../param/describe/example.js'
import { markedText } from '../../param/describe/to-query.js'
import { keyIndexOf } from '../../param/intake/key-index.js'
import { nestedKey } from '../../param/intake/key-path.js'
import { takeInEntries } from '../../param/intake/take-in.js'
import { Budget, Fields, type Node } from '../../param/intake/tree.js'
import { Elements, read } from '../../param/read/read.js'
import type { HelpExample } from './document.js'
import type { Endpoint } from './endpoint.js'
import { besideEachOther, type Listed, type Listing, placeOf, sourcesAt, takesBrackets } from './listing.js'
import { shownValue } from './shown-value.js'
import { placeholderOf, printValue, requestLine, type Term } from './usage.js'

// An example is read as a request is. That finds the owner of an alias, and finds a secret or a hidden
// field in whatever spelling the example has it.

/** One key of an example in bracket form, with its text, or with a placeholder where that is withheld. */
type Shown = { readonly name: string } & ({ readonly value: string } | { readonly placeholder: string })

function showPlain(declaration: Declaration, value: unknown, name: string): Shown[] {
  const { type, list } = declaration
  if (list !== undefined) {
    const items = value as unknown[]
    if (items.length === 0) return [{ name: `${name}[]`, value: '' }]
    return items.map((item, at) => ({
      name: `${name}[${at}]`,
      value: item === null ? '' : type.format(item),
    }))
  }
  return [{ name, value: formatValue(plainOf(declaration), value) }]
}

function showValue(node: Node, name: string, budget: Budget): Shown[] {
  const { declaration } = node
  const value = read(node, budget)
  if (declaration.hidden) return []
  // Besides a missing value, this is one that `ignoreInvalid` drops.
  const isUnsent = value instanceof Failure
  if (isUnsent && declaration.presence !== 'required') return []
  if (isUnsent || declaration.secret) return [{ name, placeholder: placeholderOf(declaration) }]
  if (value === null) return [{ name, value: '' }]
  let inside: Shown[]
  if (value instanceof Fields) {
    inside = value.keyIndex.members.flatMap((member) =>
      showMember(value.at(member), nestedKey(name, member.declaration.key), budget),
    )
  } else if (value instanceof Elements) {
    inside = value.nodes.flatMap((child, at) =>
      showValue(child, `${name}[${value.isList ? at : child.step}]`, budget),
    )
  } else return showPlain(declaration, value, name)
  return inside.length > 0 ? inside : [{ name, value: declaration.list === undefined ? '{}' : '[]' }]
}

/** Plain values are shown as the example spells them, so that `today` stays `today`. */
function showMember(node: Node, name: string, budget: Budget): Shown[] {
  const { declaration, sent } = node
  const { type, list, hidden, secret } = declaration
  const isAsSent = sent.length > 0 && sent.every(({ value }) => typeof value !== 'object')
  if (!isAsSent || type.structure || hidden || secret) return showValue(node, name, budget)
  // Two parameters on one key each get the example's value twice.
  const own = list === undefined && type.pairs === undefined ? sent.slice(0, 1) : sent
  return own.map(({ rest, value }) => ({
    name: name + rest,
    value: typeof value === 'string' ? (markedText(declaration, value) ?? value) : (type.bare ?? ''),
  }))
}

/** The value that was sent for a node, before any checker or default. */
function sentValue(node: Node, budget: Budget): unknown {
  const value = read(node, budget)
  if (!(value instanceof Fields || value instanceof Elements)) return value
  const inside =
    value instanceof Fields
      ? value.keyIndex.members.map((member) => [member.name, sentValue(value.at(member), budget)])
      : value.nodes.map((child, at) => [value.isList ? at : child.step, sentValue(child, budget)])
  const values = Object.fromEntries(inside.filter(([, item]) => !(item instanceof Failure)))
  const isArray = value instanceof Fields ? node.declaration.type.structure?.kind === 'tuple' : value.isList
  return isArray ? Object.assign([], values) : values
}

/** What a path, a header or a cookie is sent for `shown`, since they have no keys with brackets; nothing if no text will do. */
function withoutBrackets(
  shown: readonly Shown[],
  node: Node,
  place: Source,
  budget: Budget,
): readonly Shown[] | undefined {
  const { declaration } = node
  const { key: name, type, list } = declaration
  if (shown.length < 2 && shown.every((one) => one.name === name)) return shown
  if ((type.structure ?? type.pairs ?? list?.separator) === undefined) {
    // Such a list is its key once for each item, so it cannot be empty, and a path has room for one.
    const isEmpty = (sentValue(node, budget) as unknown[]).length === 0
    return isEmpty || (place === 'path' && shown.length > 1)
      ? undefined
      : shown.map((one) => ({ ...one, name }))
  }
  // To `either`, any text is the plain value.
  if (type.structure?.kind === 'either') return undefined
  if (holdsSecret(declaration)) return [{ name, placeholder: placeholderOf(declaration) }]
  const value = sentValue(node, budget)
  return value instanceof Failure ? [] : [{ name, value: shownValue(declaration, value) }]
}

/** An example in words; nothing if the endpoint cannot be sent it, as with a form field for a method without a body. */
export function describeExample(
  { pairs, description }: Example,
  endpoint: Endpoint,
  listing: Listing,
  translator: Translator,
): HelpExample | undefined {
  const { root, budget } = takeInEntries(
    keyIndexOf(endpoint.set.compiled),
    pairs,
    'query',
    Budget.endless(DEFAULT_LIMITS),
  )
  const all = besideEachOther(listing)
  const terms: Term[] = []
  const values: HelpExample['values'] = []
  for (const member of root.keyIndex.members) {
    const { declaration } = member
    const node = root.at(member)
    const shown = showMember(node, declaration.key, budget)
    if (shown.length === 0) continue
    const sources = sourcesAt(endpoint, declaration)
    if (sources.length === 0) return undefined
    const listed: Listed = all.find((one) => one.member.declaration === declaration) ?? {
      member,
      sources,
      checks: [],
    }
    const place = placeOf(endpoint, listed)
    const sent = takesBrackets(place) ? shown : withoutBrackets(shown, node, place, budget)
    if (sent === undefined) return undefined
    for (const one of sent) {
      const text = 'value' in one ? printValue(one.value) : one.placeholder
      terms.push({ listed, key: printValue(one.name), text, optional: false })
    }
    values.push(...shown.filter((one) => 'value' in one))
  }
  return {
    request: requestLine(endpoint, terms),
    values,
    ...(description !== undefined && { description: translator.say(appText(description)) }),
  }
}
