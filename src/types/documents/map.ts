import { Failure, failure, MISSING } from '../../i18n/failure.js'
import { appText, echo, isText, type Message, say, series, type Text } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import {
  mismatch,
  optionsFault,
  type PairSyntax,
  ParamType,
  SWITCH,
  type TypeDefinition,
} from '../contract.js'
import { readTruth } from '../text/bool.js'

/** Options of `param.types.flags`. */
export interface FlagsOptions {
  /** The only names that may be sent: a list, or `{ name: description }` to explain each in help. */
  allowed?: readonly string[] | Readonly<Record<string, Text>>
  /** Lays the flags that were sent over the parameter's default, instead of replacing it. */
  overDefault?: boolean
}

const REPEATED_NAME = failure('repeated.name')

function splitAt(item: string, at: number): [string, string | undefined] {
  return at === -1 ? [item.trim(), undefined] : [item.slice(0, at).trim(), item.slice(at + 1)]
}

/** A failure that also names the entry at fault. Not for a secret: a malformed pair's name is its whole text. */
export function inEntry(name: string, refusal: Failure): Failure {
  if (name === '') return refusal
  const { code, message, status } = refusal
  return new Failure(code, say('inEntry', { rule: message, name: echo(name) }, message.form), status)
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

/** A list of maps has no other bound on its pairs, which take about 0.3 microseconds each. */
function costOfPairs(text: string): number {
  let commas = 0
  for (let at = text.indexOf(','); at !== -1; at = text.indexOf(',', at + 1)) commas++
  return commas * 0.3
}

function mapType<V>(
  description: Message,
  pairs: PairSyntax,
  formatPair: (name: string, value: V) => string,
): Pick<
  TypeDefinition<Map<string, V>>,
  'kind' | 'description' | 'pairs' | 'cost' | 'read' | 'format' | 'is'
> {
  return {
    kind: 'map',
    description,
    pairs,
    cost: costOfPairs,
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
  const described = isPlainObject(options.allowed) ? Object.entries(options.allowed) : undefined
  const allowed: string[] | undefined = Array.isArray(options.allowed)
    ? [...options.allowed]
    : described?.map(([name]) => name)
  const among = (names: readonly (Message | string)[] | undefined): Message =>
    names ? say('types.flagsAmong', { names: series('and', names) }) : say('types.flags')
  // Help explains each flag, while an error only lists the names.
  const type = among(
    described?.map(([name, text]) =>
      say('types.describedFlag', { name, description: appText(text as Text) }),
    ) ?? allowed,
  )
  const description = options.overDefault ? say('types.flagsOverDefault', { type }) : type
  const notFlags = mismatch(among(allowed))
  const areNames = (): boolean =>
    !!allowed?.length &&
    allowed.every((name) => typeof name === 'string' && /^[^\s,=]+$/.test(name)) &&
    (described ?? []).every(([, text]) => isText(text))
  return new ParamType({
    name: 'flags',
    schema: {
      type: 'object',
      additionalProperties: { type: 'boolean' },
      ...(allowed && { propertyNames: { enum: allowed } }),
    },
    samples: { valid: [allowed?.[0] ?? 'a'], invalid: [`${allowed?.[0] ?? 'a'}=maybe`] },
    options,
    fault: optionsFault(options, {
      allowed: [areNames, 'a list of names without spaces, commas or "=", or such names with descriptions,'],
      overDefault: SWITCH,
    }),
    ...(options.overDefault && {
      overDefault: (sent: Map<string, boolean>, fallback: Map<string, boolean>) =>
        new Map([...fallback, ...sent]),
    }),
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
