import type { AnyChecker } from '../../checkers/core/checker.js'
import type { Step } from '../../checkers/core/contract.js'
import type { CheckContext } from '../../checkers/core/scope.js'
import type { Target } from '../../checkers/core/target.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import type { Failure } from '../../i18n/failure.js'
import { appText, type Message, type Text } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import type { Limits } from '../../limits/limits.js'
import type { TypeDefinition, TypeLimits } from '../../types/contract.js'
import type { Written } from '../../wire/encoded.js'

/** The one empty list, since a large app would otherwise keep thousands. */
export const NONE: readonly never[] = []

/** Every source, in the order help lists them. */
export const SOURCES = ['path', 'query', 'form', 'header', 'cookie', 'body'] as const

/** Where a value comes from. `form` is the body's fields (urlencoded, multipart or a JSON object), and `body` the whole body. */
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

/** What a value with members is made of. */
export type Structure = (
  | { readonly kind: 'object'; readonly set: SetModel }
  | { readonly kind: 'record'; readonly value: Declaration }
  /** The items of a list of lists. `itemOf` gives `value`, the inner list, in its place. */
  | { readonly kind: 'list'; readonly value: Declaration }
  /** The set's keys are the positions, and its values become an array. */
  | { readonly kind: 'tuple'; readonly set: SetModel; readonly separator: string | undefined }
  | { readonly kind: 'either'; readonly plain: TypeDefinition<unknown>; readonly set: SetModel }
) & {
  /** The same type, with a change made to each declaration directly inside it. */
  map(change: (declaration: Declaration) => Declaration): DeclaredType
  /** The same type for a deep PATCH, if it is an object. */
  readonly partial?: (() => DeclaredType) | undefined
  /** Whether its set is from `param.lazy`, and so may hold itself. Reading `set` is what resolves it. */
  readonly isLazy?: boolean | undefined
}

/** What a CSV file is made of. */
export interface Tabular {
  /** One row, as an object. */
  readonly row: Declaration
  readonly maxRows?: number | undefined
  readonly separator?: string | undefined
  /** The same type, with a change made to its row. */
  map(change: (declaration: Declaration) => Declaration): DeclaredType
}

/** A way to write a value that a schema or an OpenAPI document asks for, and that the reader does not know itself. */
export interface Notation {
  /** Rewrites all that was sent into what the reader knows. */
  respell?(sent: readonly Written[], limits: Limits, declaration: Declaration): readonly Written[] | Failure
  /** Whether a top-level key that no parameter has is one of its members. */
  claims?(key: string): boolean
  /** The `style` and `explode` that OpenAPI must give, since it would misread some values in the plain spelling. */
  readonly style?: { readonly style: string; readonly explode: boolean } | undefined
  /** What it splits text at. */
  readonly separators?: readonly string[] | undefined
}

/** The notation of a parameter, or else of its type. */
export function notationOf({ notation, type }: Declaration): Notation | undefined {
  return notation ?? type.notation
}

/** A parameter's type. One with a `structure` is read member by member, and its `format` gives JSON text. */
export interface DeclaredType extends TypeDefinition<unknown> {
  readonly structure?: Structure
  readonly notation?: Notation | undefined
  /** Set for a CSV file. No key leads into it, so to all but the walk it is a file. */
  readonly table?: Tabular
  /** Reads all that was sent for it, keys with steps and `null` included, in place of the usual reading. */
  readAll?(sent: readonly Written[], limits: Limits & TypeLimits): unknown
  /** The value as JSON text, where that is not what `format` gives. */
  formatJson?(value: unknown): string
}

/** All that is declared about one parameter. */
export interface Declaration {
  readonly key: string
  readonly type: DeclaredType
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
  /** Works out its value when it is not sent. It has no `default` to show, so its `presence` is `optional`. */
  readonly defaultFrom: ((context: CheckContext) => unknown) | undefined
  /** Whether a value that fails counts as not sent. */
  readonly ignoresInvalid: boolean
  /** Where an operator set the default, if one did. */
  readonly defaultOrigin: string | undefined
  readonly sources: readonly Source[] | undefined
  /** The sources that its set gives it, which hold if it names none and is no path segment. */
  readonly setSources: readonly Source[] | undefined
  /** Whether the whole value may be `null`. */
  readonly nullable: boolean
  /** Whether the items of a list may be `null`. */
  readonly nullableItems: boolean
  /** Whether a `null` that it cannot take is an error. Otherwise that counts as no value. */
  readonly refusesNull: boolean
  /** Whether its name is left out of the set's values when it is not sent, as after `partial`. */
  readonly omitsKey: boolean
  readonly onRepeat: 'first' | 'last' | undefined
  readonly emptyAsMissing: boolean
  /** Whether a JSON value must have the JSON type that is the parameter's own. */
  readonly exactJson: boolean
  /** Whether the text of a query, form or CSV file is read by the caller's locale. */
  readonly localized: boolean
  readonly notation: Notation | undefined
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
  /** If it is the tag of a variant, the set that each of its values chooses, by that value as text or {@link OTHERWISE}. */
  readonly branches?: ReadonlyMap<string, SetModel> | undefined
}

/** What a rule is shown of a request. */
export interface RuleInput {
  readonly values: Readonly<Record<string, unknown>>
  isGiven(member: Member): boolean
  /** What was read for a parameter, before its checkers. Start-up checks do not supply it. */
  read?(member: Member): unknown
  /** Whether a form or a JSON object was sent, even an empty one. */
  readonly hasBody?: boolean
  /** The members that a loose set keeps beside its own. */
  readonly undeclared?: ReadonlyMap<string, unknown> | undefined
  /** Asked when the app's rule throws: whether that is for lack of values which it counted on. Those are then `required`. */
  isExcused?(): boolean
}

/** A rule in its set. */
export interface BoundRule {
  /** What must be known before it is judged: what was sent, its own parameters' values, or all values. */
  readonly needs: 'presence' | 'values' | 'all'
  readonly members: readonly Member[]
  /** The parameter that its error is listed under. */
  readonly reportedOn: Member | undefined
  /** The parameters of its set by name, as they were when it was added. */
  readonly declared: readonly (readonly [string, Declaration])[] | undefined
  /** The ids of the checks whose replacements it is shown. Without it, it sees the set's final values. */
  readonly sees: readonly symbol[] | undefined
  readonly step: Step
}

/** A `withCheck` in its set. Its step takes the pair of the parameter's value and the values that it uses. */
export interface BoundCheck {
  readonly member: Member
  readonly uses: readonly Member[]
  /** Those of `uses` that the check counts on having, although `partial` has since made them optional. */
  readonly needed: readonly Member[]
  readonly id: symbol
  /** The ids of the earlier checks whose replacements it is shown. Without it, it sees all that still count. */
  readonly sees: readonly symbol[] | undefined
  /** Whether its replacement no longer counts, since `extend` has declared its parameter anew. */
  readonly isUndone: boolean
  readonly step: Step
}

/** A set as the reader and the describing code see it. */
export interface SetModel {
  /** Of a variant: its tag, and then the parameters of all branches, so keys and names may repeat. */
  readonly members: readonly Member[]
  readonly rules: readonly BoundRule[]
  readonly checks: readonly BoundCheck[]
  readonly strict: boolean
  /** Whether undeclared members of a JSON object stay in its value. */
  readonly loose: boolean
  /** What `named` called it. */
  readonly name?: string | undefined
  /** The paragraphs given to `withNote`. */
  readonly notes: readonly Text[]
  /** The member that chooses a variant's branch. Each branch is a whole set, which has the tag too. */
  readonly tag: Member | undefined
}

/** Among a variant's branches, the key of the one for a tag that names no other. */
export const OTHERWISE = ''

/** The branch that a tag's value chooses. */
export function branchOf({ branches }: Member, value: unknown): SetModel | undefined {
  if (value === undefined || typeof value === 'object') return undefined
  return branches?.get(String(value)) ?? branches?.get(OTHERWISE)
}

/** The value of a tag for which a branch has this key. */
export function tagValue({ type }: Declaration, key: string): unknown {
  if (type.kind === 'number') return typeof type.min === 'bigint' ? BigInt(key) : Number(key)
  return type.kind === 'bool' ? key === 'true' : key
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

/** Whether a parameter has a value in every request that passes. */
export function isCertain({ presence, defaultFrom }: Declaration): boolean {
  return presence !== 'optional' || defaultFrom !== undefined
}

/** The declarations directly inside a nested parameter. */
export function innerDeclarations({ type: { structure, table } }: Declaration): Declaration[] {
  if (structure === undefined) return table === undefined ? [] : [table.row]
  return 'value' in structure ? [structure.value] : structure.set.members.map((member) => member.declaration)
}

/** More lazy sets than this inside each other are made anew at each level, and would never end. */
const MOST_LAZY = 200

/** A declaration and all that are nested in it, each once. */
export function declarationsIn(declaration: Declaration): Declaration[] {
  const found = new Set<Declaration>()
  const add = (one: Declaration, lazies: number): void => {
    if (found.has(one)) return
    if (lazies > MOST_LAZY)
      throw new DeclarationError(
        'FST_PARAM_BAD_SET',
        one.key,
        'param.lazy makes a new set at each level; have it give one that is kept in a constant',
      )
    found.add(one)
    for (const inner of innerDeclarations(one))
      add(inner, lazies + Number(one.type.structure?.isLazy === true))
  }
  add(declaration, 0)
  return [...found]
}

/** Whether a `seeAlso` reference is a URL rather than a parameter. */
export function isWebAddress(reference: string): boolean {
  return /^https?:\/\//.test(reference)
}

/** Whether a value is of the declared type, before any checker. */
export function isOfType({ type, list, nullable, nullableItems }: Declaration, value: unknown): boolean {
  if (value === null && nullable) return true
  if (list === undefined) return type.is(value)
  return Array.isArray(value) && value.every((item) => (item === null && nullableItems) || type.is(item))
}

/** A value of the declared type as one text, for help. `null` is empty text, and a nested value JSON. */
export function formatValue({ type, list, nullable, nullableItems }: Declaration, value: unknown): string {
  if (value === null && nullable) return ''
  if (list === undefined) return type.format(value)
  const items = value as unknown[]
  if (type.structure !== undefined)
    return `[${items.map((item) => (item === null ? 'null' : type.format(item)))}]`
  return items
    .map((item) => (item === null && nullableItems ? '' : type.format(item)))
    .join(list.separator ?? ',')
}

/** A value that the app wrote, in the type's own spelling: `'09:00'` for a time is `'09:00:00'`. */
export function canonicalValue({ type, list }: Declaration, value: unknown): unknown {
  if (type.canonical === undefined || value === null) return value
  const convert = (item: unknown): unknown => type.canonical?.(item) ?? item
  return list !== undefined && Array.isArray(value) ? value.map(convert) : convert(value)
}

/** A copy that a handler can change without changing the next request's default. */
export function copyValue(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(copyValue)
  if (value instanceof Date) return new Date(value)
  if (value instanceof Map) return new Map(value)
  if (value instanceof URL) return new URL(value)
  if (value instanceof Uint8Array) return new Uint8Array(value)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyValue(item)]))
}
