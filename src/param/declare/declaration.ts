import type { AnyChecker } from '../../checkers/core/checker.js'
import type { Step } from '../../checkers/core/contract.js'
import type { Target } from '../../checkers/core/target.js'
import { appText, type Message, type Text } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import type { TypeDefinition } from '../../types/contract.js'

/** Every source, in the order help lists them. */
export const SOURCES = ['path', 'query', 'form', 'header', 'cookie'] as const

/** Where a value comes from. `form` is the body's fields: urlencoded, multipart or a JSON object. */
export type Source = (typeof SOURCES)[number]

/** What happens when a parameter is not sent. */
export type Presence = 'required' | 'optional' | 'default'

/** Options of `list`. */
export interface ListOptions {
  /** Also splits each value at this text, as in `ids=1,2,3`. */
  readonly separator?: string | undefined
  /** The most items, in place of `limits.listItems`. */
  readonly max?: number | undefined
}

/** All that is declared about one parameter. */
export interface Declaration {
  readonly key: string
  readonly type: TypeDefinition<unknown>
  readonly list: ListOptions | undefined
  /** The checkers on the value, or in a list on each item. */
  readonly checkers: readonly AnyChecker[]
  /** The checkers on a whole list. */
  readonly listCheckers: readonly AnyChecker[]
  /** `checkers`, bound. */
  readonly itemSteps: readonly Step[]
  /** All checkers, bound to the whole value. */
  readonly steps: readonly Step[]
  /** What the next checker would see. */
  readonly target: Target
  readonly presence: Presence
  readonly default: unknown
  /** Where an operator set the default, if one did. */
  readonly defaultOrigin: string | undefined
  readonly sources: readonly Source[] | undefined
  readonly onRepeat: 'first' | 'last' | undefined
  readonly emptyAsMissing: boolean
  readonly secret: boolean
  readonly aliases: readonly string[]
  readonly help: readonly Text[]
  readonly label: Text | undefined
  readonly examples: readonly unknown[]
  readonly group: Text | undefined
  readonly seeAlso: readonly string[]
  readonly hidden: boolean
  readonly deprecated: Text | true | undefined
}

/** A parameter in its set. */
export interface Member {
  readonly index: number
  /** The handler's name for the value. */
  readonly name: string
  readonly declaration: Declaration
  /** What messages call it. */
  readonly title: Message | string
}

/** Places a declaration in a set. */
export function toMember(name: string, declaration: Declaration, index: number): Member {
  return {
    index,
    name,
    declaration,
    title: declaration.label === undefined ? declaration.key : appText(declaration.label),
  }
}

/** Whether a `seeAlso` reference is a URL rather than a parameter. */
export function isWebAddress(reference: string): boolean {
  return /^https?:\/\//.test(reference)
}

/** Whether a value is of the declared type, before any checker. */
export function isOfType({ type, list }: Declaration, value: unknown): boolean {
  return list === undefined ? type.is(value) : Array.isArray(value) && value.every((item) => type.is(item))
}

/** A value of the declared type as one text, for help. */
export function formatValue({ type, list }: Declaration, value: unknown): string {
  if (list === undefined) return type.format(value)
  return (value as unknown[]).map((item) => type.format(item)).join(list.separator ?? ',')
}

/** A copy that a handler can change without changing the next request's default. */
export function copyValue(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(copyValue)
  if (value instanceof Date) return new Date(value)
  if (value instanceof Map) return new Map(value)
  if (value instanceof Uint8Array) return new Uint8Array(value)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyValue(item)]))
}
