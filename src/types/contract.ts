import { Failure, MISSING } from '../i18n/failure.js'
import { type Message, say } from '../i18n/message.js'
import type { Listing } from '../json/listing.js'
import type { JsonSchema } from '../json/schema.js'
import type { JsonSource } from '../json/source.js'

/** The limits that a type enforces itself. */
export interface TypeLimits {
  readonly jsonDepth: number
  readonly yamlSize?: number
  /** @internal */
  readonly listing?: Listing
}

/** An uploaded file, as a type sees it. `text` gives nothing if the content has not been read. */
export interface UploadedFile {
  readonly file: File
  text(): string | Failure | undefined
}

/** How a map type is sent as pairs: `k=a:1,b:2` or `k[a]=1`. A value is absent when only a name came. */
export interface PairSyntax {
  split(item: string): [name: string, value: string | undefined]
  read(name: string, value: string | undefined): unknown
}

/** The order of a type whose values are canonical text, such as `decimal` or `month`. */
export interface Ordering {
  /** Whether messages say "greater" or "later". */
  readonly as: 'number' | 'date'
  /** Negative if `a` comes first, positive if `b` does, and zero if they are equal. */
  compare(a: string, b: string): number
  /** The nearest value below (-1) or above (1), for boundary tests; nothing at the end of the range. */
  next(value: string, direction: -1 | 1): string | undefined
}

type InputType =
  'text' | 'number' | 'checkbox' | 'date' | 'datetime-local' | 'time' | 'month' | 'week' | 'url'

/**
 * The attributes of an HTML input that can hold every value of a type, and sends text that the type
 * reads. `inputmode` is set only for unsigned numbers, since some numeric keypads have no minus.
 */
export type HtmlInput = {
  readonly type: InputType
  readonly step?: string
  readonly inputmode?: 'numeric'
}

/** All that a type does and says. */
export interface TypeDefinition<T> {
  readonly name: string
  /** Which checkers fit. */
  readonly kind: 'text' | 'number' | 'date' | 'bool' | 'bytes' | 'map' | 'file' | 'list' | 'other' | 'unknown'
  /** The type in plain words, as a noun phrase. */
  readonly description: Message
  readonly schema: JsonSchema
  /** A self-contained schema with `$ref` or `$id`, which documents use in place of `schema`. */
  readonly linkedSchema?: (() => JsonSchema | undefined) | undefined
  /** Texts that the type accepts, the most ordinary first, and texts that it refuses. */
  readonly samples: { readonly valid: readonly string[]; readonly invalid: readonly string[] }
  /** Reads decoded text. `MISSING` means that the text counts as no value. */
  read(text: string, limits: TypeLimits): T | Failure
  /** Reads the text of a header, where HTTP has spellings of its own. Default: `read`. */
  readHeader?(text: string, limits: TypeLimits): T | Failure
  /** Text that `read` gives this value for. */
  format(value: T): string
  is(value: unknown): boolean
  /** The options it was made with, if any. */
  readonly options?: object | undefined
  /** What is wrong with those options. It is thrown once the parameter's name is known. */
  readonly fault?: string | undefined
  /** The text that a key without `=` stands for. Default: empty. */
  readonly bare?: string
  /** Reads a member of a JSON body. Default: a string, number or boolean is read as text. */
  readJson?(json: JsonSource, limits: TypeLimits): T | Failure
  /** Whether a JSON string is read as any text is, and a JSON number that `is` passes is the value, however it was spelt. */
  readonly readsJsonValues?: boolean
  /** Whether reading calls the app's own code. */
  readonly isApps?: boolean
  readUpload?(upload: UploadedFile, limits: TypeLimits): T | Failure
  readonly pairs?: PairSyntax
  /** Whether it is sent as a file. */
  readonly upload?: boolean
  readonly min?: number | bigint
  readonly max?: number | bigint
  /** The distance between neighbouring values, where it is fixed. */
  readonly unit?: number
  readonly ordering?: Ordering
  /** The value that the app means by a bound, a choice or a default, such as `'09:00:00'` by `'09:00'`. */
  canonical?(declared: unknown): T | undefined
  /** Combines a value that was sent with the parameter's default. It changes neither. */
  overDefault?(sent: T, fallback: T): T
  /** An upper estimate of the microseconds that `read` will take, for a type whose reading can be slow. */
  cost?(text: string): number
  /** Whether it reads the server's own machine, so that no route may use it. */
  readonly settingsOnly?: boolean
  /** Default: a text input, or a file input for an upload. */
  readonly input?: HtmlInput
}

/** A type of parameter value, from `param.types` or `param.newType`. */
export class ParamType<T> {
  /** The type's name, as help shows it. */
  readonly name: string
  /** Carries `T` for the compiler; it has no value. */
  declare readonly valueType?: T
  /** @internal */
  readonly definition: TypeDefinition<unknown>

  /** @internal */
  constructor(definition: TypeDefinition<T>) {
    this.name = definition.name
    this.definition = definition
  }
}

/** The failure of text that is not of the type described. */
export function mismatch(description: Message, code = 'type'): Failure {
  return new Failure(code, say('type', { type: description }))
}

/** Makes a reader ignore space around the text, and count blank text as missing. */
export function trimmed<T>(
  read: (text: string, limits: TypeLimits) => T | Failure,
): TypeDefinition<T>['read'] {
  return (text, limits) => {
    const core = text.trim()
    return core === '' ? MISSING : read(core, limits)
  }
}

/** What is wrong with an options object, given a test and the right form for each option. */
export function optionsFault(
  options: object,
  rules: Readonly<Record<string, readonly [test: (value: unknown) => boolean, expected: string]>>,
): string | undefined {
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined
    if (rule === undefined) return `has no option "${name}"; it takes ${Object.keys(rules).join(', ')}`
    if (value !== undefined && !rule[0](value))
      return `needs ${rule[1]} as "${name}", not ${JSON.stringify(value)}`
  }
  return undefined
}

/** The rule for an option that is on or off. */
export const SWITCH = [(value: unknown): boolean => typeof value === 'boolean', 'true or false'] as const
