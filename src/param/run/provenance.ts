import type { Declaration, Source } from '../declare/declaration.js'
import { Input } from './input.js'
import { nestedKey } from './key-path.js'
import { Children, chosenBranch, read } from './read.js'
import type { ReadResult } from './sent.js'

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

function sourceOf({ value }: ReadResult, source: Source, key: string): ArgSource {
  if (value instanceof Input) return { source, key, fields: sourcesOf(value, key) }
  if (!(value instanceof Children)) return { source, key }
  const each = value.items.map((child) => {
    return [child.step, sourceOf(child, child.sent?.source ?? source, `${key}[${child.step}]`)] as const
  })
  return value.isList
    ? { source, key, rows: each.map(([, found]) => found) }
    : { source, key, fields: Object.fromEntries(each) }
}

function sourceOfDefault({ presence, defaultOrigin: origin }: Declaration): ArgSource | undefined {
  return presence === 'default' ? { source: 'default', ...(origin !== undefined && { origin }) } : undefined
}

/** Works provenance out from what was sent, so that a request that never asks pays nothing. */
export function sourcesOf(sent: Input, parentKey?: string): Record<string, ArgSource | undefined> {
  const input = chosenBranch(sent)
  input.stopCounting()
  const entries = input.keyIndex.members.map((member): [string, ArgSource | undefined] => {
    const result = read(member, input)
    if (result.sent === undefined) return [member.name, sourceOfDefault(member.declaration)]
    const { source, key } = result.sent
    const whole = parentKey === undefined ? key : nestedKey(parentKey, key)
    return [member.name, sourceOf(result, input.sourceFor(member.index, source), whole)]
  })
  return Object.fromEntries(entries)
}
