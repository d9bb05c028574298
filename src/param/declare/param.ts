import type { AfterAll, Fitting, Through } from '../../checkers/core/chain-types.js'
import type { After, AnyChecker, Checker, Same } from '../../checkers/core/checker.js'
import { isAsync } from '../../checkers/core/custom.js'
import type { CheckContext } from '../../checkers/core/scope.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { standardTranslator } from '../../i18n/languages.js'
import { isText, type Text } from '../../i18n/message.js'
import type { Carried } from '../../types/sent-as.js'
import { describeDefault, describeHelp, describeRules } from '../describe/text.js'
import { type ParseInput, type ParseOptions, type ParseResult, parse, parseSync } from '../parse.js'
import { addCheckers, amend, toList, toSecret, withEmptyAsMissing } from './bind-checkers.js'
import { CompiledSet } from './compiled-set.js'
import {
  canonicalValue,
  copyValue,
  type Declaration,
  type ListOptions,
  type Presence,
  type Source,
} from './declaration.js'
import { asItem } from './list-type.js'
import type { Chosen, SentFrom, SentList } from './sent-types.js'
import { faultOfSources } from './sources.js'
import { verifyValues } from './startup-check.js'

/** Any parameter, whatever its types. */
export interface AnyParam {
  /** Carries the types for the compiler; it has no value. */
  readonly '~types': {
    readonly value: unknown
    readonly input: unknown
    readonly key: string
    readonly presence: Presence
  }
}

type Given<Out, P> = P extends 'optional' ? Out | undefined : Out

/** The conditional keeps the place of a call, such as `param.set({…})`, from widening its result. */
type Checked<Out, In, Key extends string, P extends Presence, Null extends null, Sent> = [Out] extends [
  infer Value,
]
  ? Param<Value, In, Key, P, Null, Sent>
  : never

const LIST_AND_REPEAT = 'cannot be a list and have onRepeat, since a list keeps every value'

/** Whether text can be a key on the wire. */
export function isKey(key: unknown): key is string {
  if (typeof key !== 'string') return false
  return (
    /^[!-~]+$/.test(key) || (key !== '' && key.trim() === key && !/\p{Cc}/u.test(key) && key.isWellFormed())
  )
}

/**
 * One declared parameter. `Out` is its value after the checkers and `In` before them;
 * `Null` is `null` if it is nullable, and `Sent` is what a client sends for it.
 * It is immutable: every modifier gives a new one, so routes can share it.
 */
export class Param<
  Out,
  In = Out,
  Key extends string = string,
  P extends Presence = Presence,
  Null extends null = never,
  Sent = unknown,
> {
  declare readonly '~types': {
    readonly value: Given<Out | Null, P>
    readonly input: In | Null
    readonly key: Key
    readonly presence: P
  }
  /** Carries `Sent` for the compiler; it has no value. */
  declare readonly '~sent'?: Carried<Sent>
  /** @internal */
  readonly declaration: Declaration
  #compiled: CompiledSet | undefined

  /** @internal */
  constructor(declaration: Declaration) {
    this.declaration = declaration
  }

  /** Adds checkers. They run in order, each on the last one's output, up to the first failure. */
  withCheckers<
    A = Same,
    B = Same,
    C = Same,
    D = Same,
    E = Same,
    F = Same,
    Rest extends readonly AnyChecker[] = [],
  >(
    a?: Checker<Out, A>,
    b?: Checker<After<Out, NoInfer<A>>, B>,
    c?: Checker<AfterAll<Out, NoInfer<[A, B]>>, C>,
    d?: Checker<AfterAll<Out, NoInfer<[A, B, C]>>, D>,
    e?: Checker<AfterAll<Out, NoInfer<[A, B, C, D]>>, E>,
    f?: Checker<AfterAll<Out, NoInfer<[A, B, C, D, E]>>, F>,
    ...rest: Rest & NoInfer<Fitting<AfterAll<Out, [A, B, C, D, E, F]>, Rest>>
  ): Checked<
    Through<AfterAll<Out, [A, B, C, D, E, F]>, Rest>,
    In,
    Key,
    P,
    Null,
    Chosen<Sent, Out, [A, B, C, D, E, F]>
  >
  withCheckers(...checkers: unknown[]): AnyParam {
    return verified(addCheckers(this.declaration, checkers as AnyChecker[]))
  }

  /** Adds a line to its help. */
  withHelp(text: Text): Param<Out, In, Key, P, Null, Sent> {
    return this.#with({ help: [...this.declaration.help, this.#text('withHelp', text)] })
  }

  /** Sets the name that messages use in place of its key. */
  withLabel(label: Text): Param<Out, In, Key, P, Null, Sent> {
    return this.#with({ label: this.#text('withLabel', label) })
  }

  /** Lets it be left out; its value is then `undefined`, and no checker runs. */
  optional(): Param<
    Out,
    In,
    Key,
    Exclude<P, 'required'> | (P extends 'required' ? 'optional' : never),
    Null,
    Sent
  > {
    return this.#with({ presence: this.declaration.presence === 'default' ? 'default' : 'optional' })
  }

  /**
   * Also takes `null`: JSON's, or an empty value in a query or form. `null` skips the checkers and the
   * default. Before `list()` it is the items that may be `null`.
   */
  nullable(): Param<Out, In, Key, P, null, Sent> {
    return new Param(amend(this.declaration, { nullable: true }))
  }

  /** Sets its value when it is left out. The default goes through the checkers. */
  withDefault(value: In | Null): Param<Out, In, Key, 'default', Null, Sent> {
    return verified(
      amend(this.declaration, {
        presence: 'default',
        default: copyValue(canonicalValue(this.declaration, value)),
        defaultFrom: undefined,
        defaultOrigin: undefined,
      }),
    )
  }

  /**
   * Sets a default that is worked out for each request that leaves it out. It goes through the checkers.
   * @example param.new('until', 'datetime').withDefaultFrom(() => new Date())
   */
  withDefaultFrom(make: (context: CheckContext) => In | Null): Param<Out, In, Key, 'default', Null, Sent> {
    this.#demand(
      typeof make === 'function' && !isAsync(make),
      'withDefaultFrom needs a function that is not async',
    )
    this.#demand(!this.declaration.type.overDefault, 'overDefault needs a fixed default; use withDefault')
    return this.#with({
      presence: 'optional',
      default: undefined,
      defaultFrom: make,
      defaultOrigin: undefined,
    })
  }

  /**
   * Lets a value that fails its type or checkers, at any depth, count as not sent.
   * @example param.new('If-Modified-Since', 'datetime').from('header').optional().ignoreInvalid()
   */
  ignoreInvalid(): Param<Out, In, Key, P, Null, Sent> {
    return this.#with({ ignoresInvalid: true })
  }

  /** Takes many values. Checkers before this see each item; checkers after it see the whole list. Twice gives a list of lists. */
  list(options: ListOptions = {}): Param<(Out | Null)[], (In | Null)[], Key, P, never, SentList<Sent, Null>> {
    const { separator, max, ...others } = options
    const { list, onRepeat, presence, examples, defaultFrom } = this.declaration
    this.#demand(
      this.declaration.type.table === undefined,
      'is a list of rows already; declare each CSV file under a key of its own',
    )
    const item = list === undefined ? this.declaration : asItem(this.declaration)
    this.#demand(onRepeat === undefined, LIST_AND_REPEAT)
    this.#demand(Object.keys(others).length === 0, 'list takes only the options separator and max')
    this.#demand(
      separator === undefined || (typeof separator === 'string' && separator !== ''),
      'list needs a separator that is not empty',
    )
    this.#demand(
      max === undefined || (Number.isSafeInteger(max) && max > 0),
      'list needs a whole number from 1 up as max',
    )
    this.#demand(
      separator === undefined || /^(?:list|tuple|)$/.test(item.type.structure?.kind ?? ''),
      'list takes no separator for values that have members',
    )
    return new Param(
      amend(toList(item, { separator, max }), {
        default: presence === 'default' ? [this.declaration.default] : undefined,
        defaultFrom: defaultFrom && ((context) => [defaultFrom(context)]),
        examples: examples.map((example) => [example]),
      }),
    )
  }

  /** Sets where it is read from. Default: the path if the route has that segment, else query and form. */
  from<S extends Source>(...sources: [S, ...S[]]): Param<Out, In, Key, P, Null, SentFrom<S, Sent, never>> {
    const fault = faultOfSources(sources, this.declaration)
    this.#demand(fault === undefined, fault as string)
    return this.#with({ sources: [...new Set(sources)] })
  }

  /** Takes the first or last of differing values, which are otherwise an error. */
  onRepeat(keep: 'first' | 'last'): Param<Out, In, Key, P, Null, Sent> {
    this.#demand(keep === 'first' || keep === 'last', 'onRepeat needs "first" or "last"')
    this.#demand(this.declaration.list === undefined, LIST_AND_REPEAT)
    return this.#with({ onRepeat: keep })
  }

  /** Reads an empty string as no value, as every other type does. */
  emptyAsMissing(): Param<Out, In, Key, P, Null, Sent> {
    return new Param(withEmptyAsMissing(this.declaration))
  }

  /** Keeps its value, default and examples out of help, errors and the request log. */
  secret(): Param<Out, In, Key, P, Null, Sent> {
    return new Param(toSecret(this.declaration))
  }

  /** Accepts other keys for it too. */
  withAliases(...aliases: string[]): Param<Out, In, Key, P, Null, Sent> {
    const all = [...this.declaration.aliases, ...aliases]
    this.#demand(
      aliases.every(isKey),
      'withAliases needs keys that are not empty and have no space around them',
    )
    this.#demand(new Set([this.declaration.key, ...all]).size === all.length + 1, 'withAliases repeats a key')
    return this.#with({ aliases: all })
  }

  /** Adds a value for help and for derived test cases. It is checked at start-up. */
  withExample(value: In | Null): Param<Out, In, Key, P, Null, Sent> {
    return verified(
      amend(this.declaration, {
        examples: [...this.declaration.examples, copyValue(canonicalValue(this.declaration, value))],
      }),
    )
  }

  /** Lists it under this heading in help. */
  inGroup(group: Text): Param<Out, In, Key, P, Null, Sent> {
    return this.#with({ group: this.#text('inGroup', group) })
  }

  /** Points its help at other parameters of the set, by key or name, or at an http(s) URL. */
  seeAlso(...references: string[]): Param<Out, In, Key, P, Null, Sent> {
    this.#demand(references.every(isKey), 'seeAlso needs the keys of other parameters')
    return this.#with({ seeAlso: [...this.declaration.seeAlso, ...references] })
  }

  /** Keeps it out of help, OpenAPI and suggestions. It is still read and checked. */
  hidden(): Param<Out, In, Key, P, Null, Sent> {
    return this.#with({ hidden: true })
  }

  /** Marks it as deprecated in help and OpenAPI, perhaps with what to use instead. */
  deprecated(advice?: Text): Param<Out, In, Key, P, Null, Sent> {
    return this.#with({ deprecated: advice === undefined || this.#text('deprecated', advice) })
  }

  /** Its key on the wire. */
  name(): Key {
    return this.declaration.key as Key
  }

  /** The name of its type, or for a list of its items' type. */
  type(): string {
    return this.declaration.type.name
  }

  /** Whether a request must have it. */
  required(): boolean {
    return this.declaration.presence === 'required'
  }

  /** Its default as text; `undefined` if it has none or is secret. */
  default(): string | undefined {
    return describeDefault(this.declaration)
  }

  /** Its lines of help. */
  help(lang?: string): string[] {
    return describeHelp(this.declaration, standardTranslator(lang))
  }

  /** One row per checker; the cells of a row are alternatives. */
  rules(lang?: string): string[][] {
    return describeRules(this.declaration, standardTranslator(lang))
  }

  /** Reads and checks this parameter alone, from what `set.parse` takes. */
  async parse(input: ParseInput, options?: ParseOptions): Promise<ParseResult<Given<Out | Null, P>>> {
    return alone(await parse(this.#alone(), input, options))
  }

  /** As {@link parse}, without a promise. It throws if a checker is async. */
  parseSync(input: ParseInput, options?: ParseOptions): ParseResult<Given<Out | Null, P>> {
    return alone(parseSync(this.#alone(), input, options))
  }

  #alone(): CompiledSet {
    this.#compiled ??= new CompiledSet([['value', this.declaration]], [], false)
    return this.#compiled
  }

  #with<Next extends Presence>(changes: Partial<Declaration>): Param<Out, In, Key, Next, Null, Sent> {
    return new Param(amend(this.declaration, changes))
  }

  #demand(condition: boolean, cause: string): void {
    if (!condition) throw new DeclarationError('FST_PARAM_BAD_MODIFIER', this.declaration.key, cause)
  }

  #text(modifier: string, text: Text): Text {
    this.#demand(isText(text), `${modifier} needs a text, or texts by language`)
    return text
  }
}

function verified<Out, In, Key extends string, P extends Presence, Null extends null, Sent>(
  declaration: Declaration,
): Param<Out, In, Key, P, Null, Sent> {
  verifyValues(declaration)
  return new Param(declaration)
}

function alone<T>(result: ParseResult<Record<string, unknown>>): ParseResult<T> {
  return result.ok ? { ok: true, value: result.value.value as T } : result
}
