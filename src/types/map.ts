import { Failure, failure, MISSING } from '../i18n/failure.js'
import { type Message, say, series } from '../i18n/message.js'
import { readTruth } from './bool.js'
import { mismatch, optionsFault, type PairSyntax, ParamType, type TypeDefinition } from './contract.js'

/** Options of `param.types.flags`. */
export interface FlagsOptions {
  /** The only names that may be sent. */
  allowed?: readonly string[]
}

const REPEATED_NAME = failure('repeated.name')

function splitAt(item: string, at: number): [string, string | undefined] {
  return at === -1 ? [item.trim(), undefined] : [item.slice(0, at).trim(), item.slice(at + 1)]
}

/** Adds one pair to a map, or says why it cannot be added. */
export function addPair(
  map: Map<string, unknown>,
  syntax: PairSyntax,
  name: string,
  text: string | undefined,
): Failure | undefined {
  const value = syntax.read(name, text)
  if (value instanceof Failure) return value
  if (map.has(name) && map.get(name) !== value) return REPEATED_NAME
  map.set(name, value)
  return undefined
}

/** The pairs in comma-separated text, one at a time. */
export function* splitPairs(text: string, syntax: PairSyntax): Generator<[string, string | undefined]> {
  for (const [item] of text.matchAll(/[^,]+/g)) if (item.trim() !== '') yield syntax.split(item)
}

function mapType<V>(
  description: Message,
  pairs: PairSyntax,
  formatPair: (name: string, value: V) => string,
): Pick<TypeDefinition<Map<string, V>>, 'kind' | 'description' | 'pairs' | 'read' | 'format' | 'is'> {
  return {
    kind: 'map',
    description,
    pairs,
    read(text) {
      const map = new Map<string, V>()
      for (const [name, value] of splitPairs(text, pairs)) {
        const refusal = addPair(map, pairs, name, value)
        if (refusal !== undefined) return refusal
      }
      return map.size === 0 ? MISSING : map
    },
    format: (map) => Array.from(map, ([name, value]) => formatPair(name, value)).join(','),
    is: (map) =>
      map instanceof Map &&
      [...map].every(
        ([name, value]) => typeof name === 'string' && pairs.read(name, String(value)) === value,
      ),
  }
}

const KEY_VALUE = say('types.keyValue')
const NOT_PAIRS = mismatch(KEY_VALUE)

/** Named texts, sent as `k=a:1,b:2` or `k[a]=1`. */
export const keyValue: ParamType<Map<string, string>> = new ParamType({
  name: 'keyValue',
  schema: { type: 'object', additionalProperties: { type: 'string' } },
  samples: { valid: ['a:1'], invalid: ['a'] },
  ...mapType<string>(
    KEY_VALUE,
    {
      split: (item) => splitAt(item, item.indexOf(':')),
      read: (name, value) => (name === '' || value === undefined ? NOT_PAIRS : value),
    },
    (name, value) => `${name}:${value}`,
  ),
})

/** Named switches, sent as `k=a,b=false` or `k[a]=on`. */
export function flags(options: FlagsOptions = {}): ParamType<Map<string, boolean>> {
  const allowed = Array.isArray(options.allowed) ? [...(options.allowed as string[])] : undefined
  const description = allowed
    ? say('types.flagsAmong', { names: series('and', allowed) })
    : say('types.flags')
  const notFlags = mismatch(description)
  const areNames = (): boolean =>
    !!allowed?.length && allowed.every((name) => typeof name === 'string' && /^[^\s,=]+$/.test(name))
  return new ParamType({
    name: 'flags',
    schema: {
      type: 'object',
      additionalProperties: { type: 'boolean' },
      ...(allowed && { propertyNames: { enum: allowed } }),
    },
    samples: { valid: [allowed?.[0] ?? 'a'], invalid: [`${allowed?.[0] ?? 'a'}=maybe`] },
    options,
    fault: optionsFault(options, { allowed: [areNames, 'a list of names without spaces, commas or "="'] }),
    ...mapType<boolean>(
      description,
      {
        split: (item) => splitAt(item, item.indexOf('=')),
        read(name, value) {
          if (name === '' || allowed?.includes(name) === false) return notFlags
          return value === undefined ? true : (readTruth(value.trim()) ?? notFlags)
        },
      },
      (name, value) => (value ? name : `${name}=false`),
    ),
  })
}
