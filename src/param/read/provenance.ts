import { MISSING } from '../../i18n/failure.js'
import type { Declaration, Source } from '../declare/declaration.js'
import { nestedKey } from '../intake/key-path.js'
import { Budget, Fields, type Node, type Tree } from '../intake/tree.js'
import { Elements, read } from './read.js'

/** Where a value came from: a source and the key or alias sent, or the default and who set it. */
export type ArgSource =
  | {
      readonly source: Source
      /** For a nested field, in bracket form. */
      readonly key: string
      /** For an object or a record, where each value in it came from. */
      readonly fields?: Readonly<Record<string, ArgSource | undefined>>
      /** For a list of objects, where each row came from. */
      readonly rows?: readonly ArgSource[]
    }
  | { readonly source: 'default'; readonly origin?: string }

/** Where each value of a set came from; `undefined` for an optional one that was left out. */
export type ArgSources<A> = { readonly [Name in keyof A]: ArgSource | undefined }

function sourceOf(node: Node, key: string, budget: Budget): ArgSource {
  const value = read(node, budget)
  const { source } = node
  if (value instanceof Fields) return { source, key, fields: sourcesIn(value, key, budget) }
  if (!(value instanceof Elements)) return { source, key }
  const each = value.nodes.flatMap((one) => {
    const isIgnored = read(one, budget) === MISSING
    const found = isIgnored ? sourceOfDefault(one.declaration) : sourceOf(one, `${key}[${one.step}]`, budget)
    return found === undefined ? [] : [[one.step, found] as const]
  })
  return value.isList
    ? { source, key, rows: each.map(([, found]) => found) }
    : { source, key, fields: Object.fromEntries(each) }
}

function sourceOfDefault({
  presence,
  defaultFrom,
  defaultOrigin: origin,
}: Declaration): ArgSource | undefined {
  return presence === 'default' || defaultFrom
    ? { source: 'default', ...(origin !== undefined && { origin }) }
    : undefined
}

function sourcesIn(
  fields: Fields,
  parentKey: string | undefined,
  budget: Budget,
): ArgSources<Record<string, unknown>> {
  const entries = fields.keyIndex.members.map((member): [string, ArgSource | undefined] => {
    const node = fields.at(member)
    if (read(node, budget) === MISSING) return [member.name, sourceOfDefault(member.declaration)]
    const key = node.from?.key ?? member.declaration.key
    return [member.name, sourceOf(node, parentKey === undefined ? key : nestedKey(parentKey, key), budget)]
  })
  return Object.fromEntries(entries)
}

/** Works provenance out from what was sent, so that a request that never asks pays nothing. */
export function sourcesOf({ root, budget }: Tree): ArgSources<Record<string, unknown>> {
  return sourcesIn(root, undefined, Budget.endless(budget.limits))
}
