import { Failure } from '../../../i18n/failure.js'
import type { Locale } from '../../../i18n/languages.js'
import { isText, type Message, prefer, say, series, type Text } from '../../../i18n/message.js'
import { nearest } from '../../../i18n/nearest.js'
import { warn } from '../../../platform/node.js'
import { demand } from '../../core/bind-error.js'
import { builtIn, type Checker } from '../../core/checker.js'
import { type Behaviour, type Outcome, Replacement } from '../../core/contract.js'
import { identity } from '../../core/identity.js'
import type { Scope } from '../../core/scope.js'
import { coerce, isJsonType, show, type Target } from '../../core/target.js'
import { CONCEALED } from '../../core/wording.js'
import { foldCase } from '../text/case-folding.js'
import { around, type Ordered } from './compare.js'

/** A value that can be compared for equality. */
export type Scalar = string | number | bigint | boolean | Date

/** The values that can be compared with this one. Text also stands for a duration or a date. */
export type Peer<T> = T extends string
  ? string
  : T extends number | bigint
    ? number | bigint | `${number}`
    : T extends boolean
      ? boolean
      : T

type Widened<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends bigint
      ? bigint
      : T extends boolean
        ? boolean
        : T
type Described<K extends PropertyKey> = Readonly<Record<K, Text>>
/** A member of a string enum is text that its own spelling cannot be assigned to. */
type EnumMembers<V> = V extends string ? (`${V}` extends V ? never : V) : never
type NotAnEnum<D> = [EnumMembers<D[keyof D]>] extends [never]
  ? unknown
  : 'use param.valueIsInEnum for an enum'

/** Choices, with their descriptions by position if they have any. */
interface Listed {
  readonly values: readonly unknown[]
  readonly descriptions?: readonly Text[] | undefined
}

const suspected = new WeakSet<object>()

/**
 * Warns once of an object such as `{ Admin: 'admin' }`, whose values only respell its keys. It is likely a
 * string enum, but may be choices with their descriptions, as other string enums seem to be.
 */
function warnIfEnum({ key: param }: Target, object: object): void {
  const bare = (text: string): string => text.replace(/[\W_]/g, '').toLowerCase()
  const respells = ([key, value]: [string, unknown]): boolean =>
    /^[A-Z]/.test(key) &&
    typeof value === 'string' &&
    /^[a-z][a-z\d_-]*$/.test(value) &&
    bare(key) === bare(value)
  if (suspected.has(object) || !Object.entries(object).every(respells)) return
  suspected.add(object)
  warn(
    `The choices of "${param}" look like an enum, but are its keys and not its values; use param.valueIsInEnum for the values, or list the keys`,
    'FST_PARAM_ENUM_KEYS',
  )
}

/** The choices, whether given one by one, as a list, or as `{ value: description }`. */
function listChoices(target: Target, args: readonly unknown[]): Listed {
  const [first] = args
  if (
    args.length === 1 &&
    typeof first === 'object' &&
    first !== null &&
    !(first instanceof Date) &&
    !Array.isArray(first)
  ) {
    demand(
      Object.values(first).every((value) => typeof value !== 'number'),
      'was given an enum, whose keys are not its values; use param.valueIsInEnum',
    )
    demand(Object.values(first).every(isText), 'needs a text, or texts by language, to describe each choice')
    demand(Object.keys(first).length > 0, 'needs at least one choice')
    warnIfEnum(target, first)
    return { values: Object.keys(first), descriptions: Object.values(first) }
  }
  const values = args.length === 1 && Array.isArray(first) ? first : args
  demand(values.length > 0, 'needs at least one choice')
  return { values: [...values] }
}

/** Whether JSON Schema can list a declared text or number as it is. */
export function isListable(target: Target, value: unknown): boolean {
  return typeof value === 'string'
    ? isJsonType(target, 'string')
    : typeof value === 'number' && isJsonType(target, 'integer', 'number')
}

/** Where the type is not known, 1 and 1n are the same number. This gives the other one, or else the key itself. */
export function twinOf({ shape }: Target, key: unknown): unknown {
  if (shape.kind !== 'unknown') return key
  if (Number.isInteger(key)) return BigInt(key as number)
  return typeof key === 'bigint' && Number.isSafeInteger(Number(key)) ? Number(key) : key
}

/** The behaviour of a list of choices. `find` says `false` of a value that is not among them. */
function offering(
  target: Target,
  name: string,
  { values, descriptions }: Listed,
  find: (value: unknown, scope: Scope) => Outcome,
): Behaviour {
  // A bool may be inverted, so its value is not always the one sent.
  const isPlain = (value: unknown): boolean =>
    typeof value === 'boolean'
      ? isJsonType(target, 'boolean') && show(target, value) === String(value)
      : isListable(target, value)
  const rule = (negated: boolean): Message => {
    const shown = target.secret ? [CONCEALED] : values.map((value) => show(target, value))
    const listing = say(negated ? 'not.valueIsOneOf' : 'valueIsOneOf', { values: series('or', shown) })
    if (target.secret || values.length > 1) return listing
    if (values[0] === '') return prefer(say(negated ? 'not.valueIsEmpty' : 'valueIsEmpty'), listing)
    if (typeof values[0] !== 'boolean') return listing
    return prefer(say((shown[0] === 'true') !== negated ? 'valueIsTrue' : 'valueIsFalse'), listing)
  }
  let suggestions: Map<string, Failure> | undefined
  const miss = (value: unknown): Outcome => {
    if (typeof value !== 'string' || target.secret || target.shape.ordering || name === 'valueEquals')
      return false
    const suggestion = nearest(
      value,
      values.filter((one) => typeof one === 'string'),
    )
    if (suggestion === undefined) return false
    suggestions ??= new Map()
    const failure =
      suggestions.get(suggestion) ?? new Failure(name, say('suggestion', { rule: rule(false), suggestion }))
    suggestions.set(suggestion, failure)
    return failure
  }
  return {
    test: (value, scope) => find(value, scope) || miss(value),
    rule,
    keywords: () => (!target.secret && values.every(isPlain) ? { enum: [...new Set(values)] } : undefined),
    loose: target.shape.canonical !== undefined,
    choices: target.secret
      ? undefined
      : values.map((value, at) => ({
          value: value === '' ? '' : show(target, value),
          description: descriptions?.[at],
        })),
    samples: () => [
      ...values,
      ...values.slice(-1).flatMap((value): unknown[] => {
        if (typeof value === 'string' && !target.shape.ordering)
          return [`${value}x`, `${value.slice(0, -1)}x`]
        return typeof value === 'boolean' ? [!value] : around(target, value as Ordered)
      }),
    ],
  }
}

/** Up to this many choices, comparing with each is quicker than hashing the value. */
const FEW = 8

function equalToAny(target: Target, name: string, given: Listed): Behaviour {
  const values = given.values.map((value) => coerce(target, value))
  const keys: unknown[] = values.map((value) => identity(value))
  for (const key of [...keys]) if (twinOf(target, key) !== key) keys.push(twinOf(target, key))
  const many = keys.length > FEW || values.some((value, at) => value !== keys[at]) ? new Set(keys) : undefined
  return offering(target, name, { values, descriptions: given.descriptions }, (value) => {
    if (many !== undefined) return many.has(identity(value))
    for (let at = 0; at < keys.length; at++) if (keys[at] === value) return true
    return false
  })
}

/** The forms of `valueIsOneOf`. */
export interface ValueIsOneOf {
  <const T extends Scalar>(...values: readonly [T, ...T[]]): Checker<Widened<T>, T>
  <const T extends Scalar>(values: readonly T[]): Checker<Widened<T>, T>
  <K extends string | number, D = unknown>(
    described: Described<K> & D & NoInfer<NotAnEnum<D>>,
  ): Checker<Widened<K>, K>
  <const T extends Scalar>(...values: readonly T[]): Checker<Widened<T>, T>
}

/**
 * Exactly one of these values, which become the parameter's type. `{ value: description }` explains each in help.
 * @example param.valueIsOneOf('master', 'visa')
 */
export const valueIsOneOf: ValueIsOneOf = builtIn<unknown[], unknown, never>(
  'valueIsOneOf',
  ['text', 'number', 'date', 'bool'],
  ['...values: value'],
  (target, ...args) => equalToAny(target, 'valueIsOneOf', listChoices(target, args)),
)

/**
 * One of the values of a TypeScript enum or an `as const` object, which becomes the parameter's type.
 * @example param.valueIsInEnum(Role)
 */
export const valueIsInEnum: <const E extends Readonly<Record<string, string | number>>>(
  members: E,
) => Checker<Widened<E[keyof E]>, E[keyof E]> = builtIn<[Readonly<Record<string, unknown>>], unknown, never>(
  'valueIsInEnum',
  ['text', 'number'],
  ['members: object'],
  (target, members) => {
    demand(typeof members === 'object' && members !== null, 'needs an enum')
    // A numeric enum also maps each number back to its name.
    const values = Object.entries(members)
      .filter(
        ([key, value]) =>
          typeof members[String(value)] !== 'number' || String(members[String(value)]) !== key,
      )
      .map(([, value]) => value)
    return equalToAny(target, 'valueIsInEnum', listChoices(target, [[...new Set(values)]]))
  },
)

/** The forms of `textIsOneOf`. */
export interface TextIsOneOf {
  <const T extends string>(...texts: readonly T[]): Checker<string, T>
  <const T extends string>(texts: readonly T[]): Checker<string, T>
  <K extends string, D = unknown>(described: Described<K> & D & NoInfer<NotAnEnum<D>>): Checker<string, K>
}

/** One of these texts in any letter case; the value becomes the declared spelling. */
export const textIsOneOf: TextIsOneOf = builtIn<unknown[], unknown, never>(
  'textIsOneOf',
  ['text'],
  ['...texts: text'],
  (target, ...args) => {
    const listed = listChoices(target, args)
    const spellings = new Map<string, Replacement<string>>()
    for (const text of listed.values) {
      demand(typeof text === 'string', `needs texts, not ${String(text)}`)
      const rival = spellings.get(foldCase(text))?.value ?? text
      demand(rival === text, `cannot tell "${rival}" from "${text}"; use valueIsOneOf where case matters`)
      spellings.set(foldCase(text), new Replacement(text))
    }
    // Turkish pairs i with İ and ı with I.
    const byLocale = (text: string, { tag, unserved = tag }: Locale): Replacement<string> | undefined => {
      const lower = (one: string): string => foldCase(one.toLocaleLowerCase(unserved))
      const [only, other] = [...spellings.values()].filter(({ value }) => lower(value) === lower(text))
      return other === undefined ? only : undefined
    }
    const find = (text: string, scope: Scope): Replacement<string> | undefined =>
      spellings.get(foldCase(text)) ??
      (target.localized && text.length <= 200 ? byLocale(text, scope.locale()) : undefined)
    return {
      ...offering(target, 'textIsOneOf', listed, (text, scope) => find(text as string, scope) ?? false),
      loose: true,
      output: target,
      respells: true,
    }
  },
)

/** Equal to this value. */
export const valueEquals: <T extends Scalar>(value: T) => Checker<Peer<T>> = builtIn(
  'valueEquals',
  ['text', 'number', 'date', 'bool'],
  ['value: value'],
  (target, value: Scalar) => equalToAny(target, 'valueEquals', { values: [value] }),
)

/** Different from this value. */
export const valueNotEquals: <T extends Scalar>(value: T) => Checker<Peer<T>> = builtIn(
  'valueNotEquals',
  [],
  ['value: value'],
  (target, value: Scalar): Behaviour => {
    const { test, rule, keywords, samples } = equalToAny(target, 'valueEquals', { values: [value] })
    return {
      test: (other, scope) => test(other, scope) !== true,
      rule: (negated) => rule(!negated),
      keywords: () => keywords?.() && { not: keywords() },
      samples,
    }
  },
)
