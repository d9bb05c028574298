import type { Source } from '../declare/declaration.js'
import type { Input } from './input.js'
import { read } from './read.js'

/** Where a value came from: a source and the key or alias sent, or the default and who set it. */
export type ArgSource =
  { readonly source: Source; readonly key: string } | { readonly source: 'default'; readonly origin?: string }

/** Where each value of a set came from; `undefined` for an optional one that was left out. */
export type ArgSources<A> = { readonly [Name in keyof A]: ArgSource | undefined }

/** Works provenance out from what was sent, so that a request that never asks pays nothing. */
export function sourcesOf(input: Input): Record<string, ArgSource | undefined> {
  const entries = input.keyIndex.members.map((member): [string, ArgSource | undefined] => {
    const { presence, defaultOrigin: origin } = member.declaration
    const { sent } = read(member, input)
    if (sent !== undefined)
      return [member.name, { source: input.sourceFor(member.index, sent.source), key: sent.key }]
    return [
      member.name,
      presence === 'default' ? { source: 'default', ...(origin !== undefined && { origin }) } : undefined,
    ]
  })
  return Object.fromEntries(entries)
}
