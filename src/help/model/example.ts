import { MISSING } from '../../i18n/failure.js'
import { appText } from '../../i18n/message.js'
import type { Translator } from '../../i18n/translator.js'
import { DEFAULT_LIMITS } from '../../limits/limits.js'
import { type Declaration, formatValue } from '../../param/declare/declaration.js'
import type { Example } from '../../param/describe/example.js'
import { keyIndexOf } from '../../param/intake/key-index.js'
import { nestedKey } from '../../param/intake/key-path.js'
import { takeInEntries } from '../../param/intake/take-in.js'
import { Budget, Fields, type Node } from '../../param/intake/tree.js'
import { Elements, read } from '../../param/read/read.js'
import type { HelpExample } from './document.js'
import type { Endpoint } from './endpoint.js'
import { besideEachOther, type Listing, sourcesAt } from './listing.js'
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
  const isEither = type.structure?.kind === 'either'
  return [{ name, value: isEither ? type.structure.plain.format(value) : formatValue(declaration, value) }]
}

function showValue(node: Node, name: string, budget: Budget): Shown[] {
  const { declaration } = node
  const value = read(node, budget)
  if (declaration.hidden) return []
  if (value === MISSING && declaration.presence !== 'required') return []
  if (value === MISSING || declaration.secret) return [{ name, placeholder: placeholderOf(declaration) }]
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
    value: typeof value === 'string' ? value : (type.bare ?? ''),
  }))
}

/** An example in words; nothing if it sends a form field and the endpoint's method has no body. */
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
    const shown = showMember(root.at(member), declaration.key, budget)
    const sources = sourcesAt(endpoint, declaration)
    if (shown.length > 0 && sources.length === 0) return undefined
    const listed = all.find((one) => one.member.declaration === declaration) ?? {
      member,
      sources,
      checks: [],
    }
    for (const one of shown) {
      const text = 'value' in one ? printValue(one.value) : one.placeholder
      terms.push({ listed, key: printValue(one.name), text, optional: false })
      if ('value' in one) values.push(one)
    }
  }
  return {
    request: requestLine(endpoint, terms),
    values,
    ...(description !== undefined && { description: translator.say(appText(description)) }),
  }
}
