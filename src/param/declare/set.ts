import type { TObject } from '@sinclair/typebox'
import { DeclarationError } from '../../errors/declaration-error.js'
import { standardTranslator } from '../../i18n/languages.js'
import { isText, type Text } from '../../i18n/message.js'
import { type Example, faultOfExample } from '../describe/example.js'
import { setSchema } from '../describe/schema.js'
import { valuesToPairs } from '../describe/to-query.js'
import { CompiledSet } from '../run/compiled-set.js'
import { type ParseInput, type ParseOptions, parse, parseSync, type SetResult } from '../run/parse.js'
import type { Declaration } from './declaration.js'
import { type AnyParam, Param } from './param.js'
import { type AnyRule, Rule } from './rules.js'

/** All that a set is made of. */
export interface SetParts {
  readonly entries: readonly (readonly [name: string, declaration: Declaration])[]
  readonly rules: readonly AnyRule[]
  readonly strict: boolean
  readonly notes: readonly Text[]
  readonly examples: readonly Example[]
}

type Flat<T> = { [Key in keyof T]: T[Key] } & {}
type Specs = Readonly<Record<string, AnyParam>>
type ValuesOf<S extends Specs> = { -readonly [Name in keyof S]: S[Name]['~types']['value'] } & {}
type InputsOf<S extends Specs> = { -readonly [Name in keyof S]?: S[Name]['~types']['input'] | undefined } & {}
type ByKey<List extends readonly AnyParam[]> = { [Spec in List[number] as Spec['~types']['key']]: Spec }

/** The type of the values that a set gives. */
export type Infer<Set> = Set extends ParamSet<infer A> ? A : never

/**
 * The parameters of a route. `A` is the type of the checked values, and `In` that of the values
 * before their checkers. It is immutable: every modifier gives a new one.
 */
export class ParamSet<out A, out In = unknown> {
  /** Carries the types for the compiler; it has no value. */
  declare readonly '~types': { readonly value: A; readonly input: In }
  // Private, so that code which walks or copies a route's schema sees nothing of a set's insides.
  readonly #parts: SetParts
  readonly #compiled: CompiledSet

  /** @internal */
  constructor(parts: SetParts) {
    this.#parts = parts
    this.#compiled = new CompiledSet(parts.entries, parts.rules, parts.strict)
    for (const example of parts.examples) {
      const fault = faultOfExample(this.#compiled, example)
      if (fault)
        throw new DeclarationError(
          'FST_PARAM_BAD_EXAMPLE',
          fault.key || undefined,
          `an example of the set is refused: ${fault.cause}`,
        )
    }
  }

  /** @internal */
  get parts(): SetParts {
    return this.#parts
  }

  /** @internal */
  get compiled(): CompiledSet {
    return this.#compiled
  }

  /**
   * Reads and checks one input, whatever sources the parameters declare.
   * @example const result = await set.parse('amount=12', { lang: 'de' })
   */
  parse<V>(this: ParamSet<V>, input: ParseInput, options?: ParseOptions): Promise<SetResult<V>> {
    return parse(this.#compiled, input, options) as Promise<SetResult<V>>
  }

  /** As {@link parse}, without a promise. It throws if a checker or rule is async. */
  parseSync<V>(this: ParamSet<V>, input: ParseInput, options?: ParseOptions): SetResult<V> {
    return parseSync(this.#compiled, input, options) as SetResult<V>
  }

  /** Adds rules across parameters. */
  withRules(...rules: Rule<A>[]): ParamSet<A, In> {
    if (!rules.every((rule) => rule instanceof Rule)) {
      throw new DeclarationError(
        'FST_PARAM_BAD_RULE',
        undefined,
        'withRules takes rules; wrap a function of your own in param.newRule',
      )
    }
    return new ParamSet({ ...this.#parts, rules: [...this.#parts.rules, ...rules] })
  }

  /**
   * The parameters, rules and notes of both sets; strict if either is. A name or key in both is an
   * error. An example stays if it is a whole request for the merged set too.
   */
  merge<B, OtherIn>(other: ParamSet<B, OtherIn>): ParamSet<Flat<A & B>, Flat<In & OtherIn>> {
    if (!(other instanceof ParamSet))
      throw new DeclarationError('FST_PARAM_BAD_SET', undefined, 'merge takes a set from param.set')
    const [ours, theirs] = [this.#parts, other.#parts]
    const clash = theirs.entries.find(([name]) => ours.entries.some(([taken]) => taken === name))
    if (clash !== undefined)
      throw new DeclarationError(
        'FST_PARAM_CLASH',
        clash[1].key,
        `both merged sets have the name "${clash[0]}"; rename one`,
      )
    const parts = {
      entries: [...ours.entries, ...theirs.entries],
      rules: [...ours.rules, ...theirs.rules],
      strict: ours.strict || theirs.strict,
      notes: [...ours.notes, ...theirs.notes],
    }
    const fits = (example: Example): boolean =>
      !faultOfExample(new CompiledSet(parts.entries, parts.rules, parts.strict), example)
    return new ParamSet({ ...parts, examples: [...ours.examples, ...theirs.examples].filter(fits) })
  }

  /** Makes a key that no parameter has, in the query or the form, an `unknown` error. */
  strict(): ParamSet<A, In> {
    return new ParamSet({ ...this.#parts, strict: true })
  }

  /** Adds a paragraph to the help of routes that use the set. */
  withNote(note: Text): ParamSet<A, In> {
    if (!isText(note))
      throw new DeclarationError(
        'FST_PARAM_BAD_SET',
        undefined,
        'withNote needs a text, or texts by language',
      )
    return new ParamSet({ ...this.#parts, notes: [...this.#parts.notes, note] })
  }

  /** Adds an example request to help, as values by name or as query text. It is checked at start-up. */
  withExample(request: In | string, description?: Text): ParamSet<A, In> {
    let pairs: Example['pairs']
    try {
      pairs =
        typeof request === 'string'
          ? [...new URLSearchParams(request)]
          : valuesToPairs(this.#compiled.members, request as Record<string, unknown>)
    } catch (error) {
      throw new DeclarationError(
        'FST_PARAM_BAD_EXAMPLE',
        undefined,
        `An example of the set is wrong. ${(error as Error).message}`,
      )
    }
    return new ParamSet({ ...this.#parts, examples: [...this.#parts.examples, { pairs, description }] })
  }

  /** Query text that is read back as these values. It throws for a value that has no such text. */
  toQuery(values: In): string {
    return new URLSearchParams(
      valuesToPairs(this.#compiled.members, values as Record<string, unknown>),
    ).toString()
  }

  /** A TypeBox object by wire key, with every constraint that JSON Schema can state and the rest as descriptions. */
  toSchema(options: { lang?: string } = {}): TObject {
    return setSchema(this.#compiled, standardTranslator(options.lang))
  }
}

/**
 * Gathers parameters: by the names that the handler will use, or one by one under their keys.
 * @example param.set({ user: param.new('uid', 'uint32').withCheckers(loadUser) })
 */
export function newSet<List extends readonly AnyParam[]>(
  ...specs: List
): ParamSet<ValuesOf<ByKey<List>>, InputsOf<ByKey<List>>>
export function newSet<S extends Specs>(specs: S): ParamSet<ValuesOf<S>, InputsOf<S>>
export function newSet(...args: unknown[]): ParamSet<unknown> {
  const [first] = args
  const isNamed =
    args.length === 1 &&
    typeof first === 'object' &&
    first !== null &&
    !(first instanceof Param) &&
    !Array.isArray(first)
  if (first instanceof ParamSet)
    throw new DeclarationError(
      'FST_PARAM_BAD_SET',
      undefined,
      'param.set takes parameters; join sets with merge',
    )
  const specs: (readonly [string | undefined, unknown])[] = isNamed
    ? Object.entries(first)
    : args.map((spec) => [undefined, spec])
  const entries = specs.map(([name, spec]): [string, Declaration] => {
    if (spec instanceof Param) return [name ?? spec.declaration.key, spec.declaration]
    throw new DeclarationError('FST_PARAM_BAD_SET', name, 'param.set takes parameters made by param.new')
  })
  return new ParamSet({ entries, rules: [], strict: false, notes: [], examples: [] })
}
