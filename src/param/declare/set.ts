import type { TObject } from '@sinclair/typebox'
import type { Replacement } from '../../checkers/core/contract.js'
import type { Verdict } from '../../checkers/core/custom.js'
import type { CheckContext } from '../../checkers/core/scope.js'
import { DeclarationError } from '../../errors/declaration-error.js'
import { UsageError } from '../../errors/usage-error.js'
import { standardTranslator } from '../../i18n/languages.js'
import { isText, type Text } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import type { Carried } from '../../types/sent-as.js'
import { type Example, faultOfExample } from '../describe/example.js'
import { setSchema } from '../describe/schema.js'
import { valuesToPairs } from '../describe/to-query.js'
import { type ParseInput, type ParseOptions, parse, parseSync, type SetResult } from '../parse.js'
import {
  type StandardOptions,
  type StandardProps,
  type StandardSet,
  standardProps,
  standardSet,
} from '../standard-schema.js'
import { toLocalized, withEmptyAsMissing, withExactJson } from './bind-checkers.js'
import type { CompiledSet, NamedDeclaration } from './compiled-set.js'
import type { Source } from './declaration.js'
import { Param } from './param.js'
import { Rule } from './rules.js'
import type { DeepSentPatch, FieldsOf, KnownFields, OrText, SentPatch } from './sent-fields.js'
import type { Keyed, SentFrom } from './sent-types.js'
import {
  addedTo,
  compileSet,
  demandNames,
  extended,
  inEachBranch,
  mapDeclarations,
  merged,
  namesOf,
  partial,
  pinned,
  type SetParts,
  tagsOf,
  without,
  withSources,
} from './set-parts.js'
import type {
  DeepPatch,
  Extended,
  Flat,
  InputsOf,
  Loose,
  NameIn,
  Omitted,
  Patch,
  Picked,
  Present,
  Rechecked,
  Specs,
  ValuesOf,
} from './set-types.js'
import { faultOfSources } from './sources.js'
import type { CheckOptions } from './with-check.js'

type Answer = Verdict | Replacement<unknown>

interface Made {
  readonly parts: SetParts
  readonly compiled: CompiledSet
}

function demand(condition: boolean, cause: string): void {
  if (!condition) throw new DeclarationError('FST_PARAM_BAD_SET', undefined, cause)
}

/** Parameters as a set keeps them. One without a name goes by its key. */
export function toEntries(
  method: string,
  specs: readonly (readonly [string | undefined, unknown])[],
): NamedDeclaration[] {
  return specs.map(({ 0: name, 1: spec }) => {
    if (spec instanceof Param) return [name ?? spec.declaration.key, spec.declaration]
    const mend = spec instanceof ParamSet ? '; nest a set with param.new(key, set)' : ''
    throw new DeclarationError(
      'FST_PARAM_BAD_SET',
      name,
      `${method} takes parameters made by param.new${mend}`,
    )
  })
}

/** A changed set, with those of its examples that are still whole requests. */
export function changed<A, In>(parts: SetParts): ParamSet<A, In> {
  if (parts.examples.length === 0) return new ParamSet(parts)
  const compiled = compileSet(parts)
  return new ParamSet({ ...parts, examples: parts.examples.filter((one) => !faultOfExample(compiled, one)) })
}

/** The type of the values that a set gives. */
export type Infer<Set> = Set extends ParamSet<infer A> ? A : never

/**
 * The parameters of a route, or of a nested object. `A` is the type of the checked values, and `In` that of the values
 * before their checkers; `param.Input` reads `Sent`. It is immutable: every modifier gives a new one.
 */
export class ParamSet<out A, out In = unknown, Sent = unknown> {
  /** Carries the types for the compiler; it has no value. */
  declare readonly '~types': { readonly value: A; readonly input: In }
  /** Carries `Sent` for the compiler; it has no value. */
  declare readonly '~sent'?: Carried<Sent>
  // Private, so that code which walks or copies a route's schema sees nothing of a set's insides.
  #made: Made | (() => ParamSet<unknown>)
  /** @internal Whether it stands for a set that is only looked for when it is needed. */
  readonly isLazy: boolean

  /** @internal */
  constructor(parts: SetParts | (() => ParamSet<unknown>)) {
    this.isLazy = typeof parts === 'function'
    this.#made = typeof parts === 'function' ? parts : { parts, compiled: compileSet(parts) }
    if (typeof parts === 'function') return
    for (const example of parts.examples) {
      const fault = faultOfExample(this.compiled, example)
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
    return this.#resolved().parts
  }

  /** @internal */
  get compiled(): CompiledSet {
    return this.#resolved().compiled
  }

  #resolved(): Made {
    if (typeof this.#made === 'function') {
      // In a browser the set that is found may be a stand-in, which has no private members.
      const { parts, compiled } = this.#made()
      this.#made = { parts, compiled }
    }
    return this.#made
  }

  /** Makes the set a Standard Schema, so that other tools can take it. */
  get '~standard'(): StandardProps<A> {
    return standardProps(this.compiled)
  }

  /**
   * The set as a Standard Schema for a form library, which also learns the fields' keys from it. It offers Standard
   * JSON Schema too.
   * @example useForm({ resolver: standardSchemaResolver(signUp.standard({ lang: 'de' })) })
   */
  standard<V, I, F>(
    this: ParamSet<V, I, F>,
    options: StandardOptions = {},
  ): StandardSet<OrText<Keyed<KnownFields<F>>>, V> {
    return standardSet(this.compiled, options)
  }

  /**
   * Reads and checks one input, whatever sources the parameters declare.
   * @example const result = await set.parse('amount=12', { lang: 'de' })
   */
  parse<V>(this: ParamSet<V>, input: ParseInput, options?: ParseOptions): Promise<SetResult<V>> {
    return parse(this.compiled, input, options) as Promise<SetResult<V>>
  }

  /** As {@link parse}, without a promise. It throws if a checker or rule is async. */
  parseSync<V>(this: ParamSet<V>, input: ParseInput, options?: ParseOptions): SetResult<V> {
    return parseSync(this.compiled, input, options) as SetResult<V>
  }

  /**
   * `request.args`, typed, for a route with generics or a handler in another file. It throws if
   * this is not the route's set.
   * @example const { user } = args.of(request)
   */
  of<V>(this: ParamSet<V>, request: { readonly args: unknown; readonly routeOptions: object }): V {
    const { schema, url } = request.routeOptions as { schema?: { args?: unknown }; url?: string }
    if (schema?.args === this) return request.args as V
    throw new UsageError(
      'FST_PARAM_BAD_INPUT',
      `of() was called on a set that is not schema.args of the route ${url}`,
    )
  }

  /** Adds rules across parameters. */
  withRules(...rules: Rule<A>[]): ParamSet<A, In, Sent> {
    if (!rules.every((rule) => rule instanceof Rule)) {
      throw new DeclarationError(
        'FST_PARAM_BAD_RULE',
        undefined,
        'withRules takes rules; wrap a function of your own in param.newRule',
      )
    }
    return new ParamSet(
      inEachBranch(this.parts, (plain) => ({ ...plain, rules: [...plain.rules, ...addedTo(plain, rules)] })),
    )
  }

  /**
   * Adds a check of one parameter that sees the checked values named in `uses`. It runs once those have
   * passed, answers as a checker does, and has its error on `name`. It does not run on an absent value or `null`.
   * @example set.withCheck('again', ['password'], (again, { password }) => again === password || param.reject('differs'))
   */
  withCheck<
    V,
    I,
    Name extends NameIn<V>,
    Used extends NameIn<V> = never,
    R extends Answer | PromiseLike<Answer> = Verdict,
    F = unknown,
  >(
    this: ParamSet<V, I, F>,
    name: Name,
    uses: readonly Used[],
    check: (value: Present<V, Name>, values: Picked<V, Used>, context: CheckContext) => R,
    options: CheckOptions = {},
  ): ParamSet<Rechecked<V, Name, Awaited<R>>, I, F> {
    demand(Array.isArray(uses), 'withCheck needs a list of the names that the check uses')
    demandNames(this.parts, 'withCheck', [name, ...uses])
    const added = { name, uses: [...uses], needed: [], check, options: { ...options }, id: Symbol(name) }
    const isTag = tagsOf(this.parts).includes(name)
    return new ParamSet(
      inEachBranch(this.parts, (plain) =>
        isTag || namesOf(plain).includes(name)
          ? { ...pinned(plain), checks: [...(plain.checks ?? []), added] }
          : plain,
      ),
    )
  }

  /**
   * The parameters, rules and notes of both sets; strict if either is. A name or key in both is an
   * error. An example stays if it is a whole request for the merged set too.
   */
  merge<B, OtherIn, F = unknown>(
    other: ParamSet<B, OtherIn, F>,
  ): ParamSet<Flat<A & B>, Flat<In & OtherIn>, Flat<KnownFields<Sent> & KnownFields<F>>> {
    demand(other instanceof ParamSet, 'merge takes a set from param.set')
    return changed(merged(this.parts, other.parts))
  }

  /** The set with only these parameters. It is a start-up error if a rule needs another. */
  pick<V, I, Name extends NameIn<V>, F = unknown>(
    this: ParamSet<V, I, F>,
    ...names: Name[]
  ): ParamSet<Picked<V, Name>, Picked<I, Name>, unknown extends F ? F : Picked<F, Name>> {
    demandNames(this.parts, 'pick', names)
    return changed(without(this.parts, 'pick', (name) => !names.includes(name as Name)))
  }

  /** The set without these parameters. It is a start-up error if a rule needs one of them. */
  omit<V, I, Name extends NameIn<V>, F = unknown>(
    this: ParamSet<V, I, F>,
    ...names: Name[]
  ): ParamSet<Omitted<V, Name>, Omitted<I, Name>, Omitted<KnownFields<F>, Name>> {
    demandNames(this.parts, 'omit', names)
    return changed(without(this.parts, 'omit', (name) => names.includes(name as Name)))
  }

  /** The set with more parameters. One whose name the set has replaces the old one, and keeps its rules and sources. */
  extend<V, I, S extends Specs, F = unknown>(
    this: ParamSet<V, I, F>,
    specs: S,
  ): ParamSet<
    Extended<V, ValuesOf<S>>,
    Extended<I, InputsOf<S>>,
    Extended<Omitted<KnownFields<F>, keyof S>, FieldsOf<S>>
  > {
    demand(isPlainObject(specs), 'extend takes parameters by name, as in extend({ name: param.new(key) })')
    return changed(extended(this.parts, toEntries('extend', Object.entries(specs))))
  }

  /**
   * The set for a PATCH: all optional, no defaults, and what was not sent is no key of the values,
   * so that `{ ...row, ...request.args }` is right. A nested object that is sent must still be whole.
   */
  partial<V, I, F = unknown>(
    this: ParamSet<V, I, F>,
    options?: { readonly deep?: false },
  ): ParamSet<Patch<V>, I, SentPatch<KnownFields<F>>>
  /** With `deep`, nested objects are partial too. Rows, entries and an object with checkers of its own stay whole. */
  partial<V, I, F = unknown>(
    this: ParamSet<V, I, F>,
    options: { readonly deep: boolean },
  ): ParamSet<DeepPatch<V, I>, I, DeepSentPatch<KnownFields<F>>>
  partial(options?: { readonly deep?: boolean }): ParamSet<unknown> {
    return changed(partial(this.parts, options?.deep === true))
  }

  /** Keeps the undeclared members of a JSON object in the value, unchecked. A nested set has its own say. */
  loose<V, I, F = unknown>(this: ParamSet<V, I, F>): ParamSet<Loose<V>, I, Loose<F>> {
    return new ParamSet(inEachBranch(this.parts, (plain) => ({ ...plain, strict: false, loose: true })))
  }

  /** Holds each JSON value to its own JSON type, at any depth: no `"5"` for 5, and no single value for a list. */
  exactJson(): ParamSet<A, In, Sent> {
    return changed(mapDeclarations(this.parts, withExactJson))
  }

  /** Reads an empty string as no value in every parameter, at any depth, as an HTML form means it. */
  emptyAsMissing(): ParamSet<A, In, Sent> {
    return changed(mapDeclarations(this.parts, withEmptyAsMissing))
  }

  /** Reads numbers, dates, times, and yes and no as the caller's locale writes them, at any depth. */
  localized(): ParamSet<A, In, Sent> {
    return changed(mapDeclarations(this.parts, toLocalized))
  }

  /** Sets the sources of every parameter that names none and is no path segment. */
  from<S extends Source>(...sources: [S, ...S[]]): ParamSet<A, In, SentFrom<S, Sent, Record<never, never>>> {
    const fault = faultOfSources(sources)
    demand(fault === undefined, fault as string)
    return new ParamSet(withSources(this.parts, sources))
  }

  /** Makes a key that no parameter has, in the query or the form, an `unknown` error. A nested set has its own say. */
  strict(): ParamSet<A, In, Sent> {
    return new ParamSet(inEachBranch(this.parts, (plain) => ({ ...plain, strict: true, loose: false })))
  }

  /**
   * Makes the set one component of the OpenAPI document, wherever it is used. A method that changes its parameters,
   * rules, checks or strictness gives a set without a name.
   * @example const task = param.set(param.new('title')).named('Task')
   */
  named(name: string): ParamSet<A, In, Sent> {
    demand(
      typeof name === 'string' && /^[\w.-]+$/.test(name),
      'named needs a name of ASCII letters, digits, ".", "-" and "_", as OpenAPI does',
    )
    return new ParamSet({ ...this.parts, name })
  }

  /** Adds a paragraph to the help of routes that use the set. */
  withNote(note: Text): ParamSet<A, In, Sent> {
    demand(isText(note), 'withNote needs a text, or texts by language')
    return new ParamSet({ ...this.parts, notes: [...this.parts.notes, note] })
  }

  /** Adds an example request to help, as values by name or as query text. It is checked at start-up. */
  withExample(request: In | string, description?: Text): ParamSet<A, In, Sent> {
    let pairs: Example['pairs']
    try {
      pairs =
        typeof request === 'string'
          ? [...new URLSearchParams(request)]
          : valuesToPairs(this.compiled, request as Record<string, unknown>)
    } catch (error) {
      throw new DeclarationError(
        'FST_PARAM_BAD_EXAMPLE',
        undefined,
        `An example of the set is wrong. ${(error as Error).message}`,
      )
    }
    return new ParamSet({ ...this.parts, examples: [...this.parts.examples, { pairs, description }] })
  }

  /** Query text that is read back as these values. It throws for a value that has no such text. */
  toQuery(values: In): string {
    return new URLSearchParams(valuesToPairs(this.compiled, values as Record<string, unknown>)).toString()
  }

  /** A TypeBox object by wire key, with every constraint that JSON Schema can state and the rest as descriptions. */
  toSchema(options: { lang?: string } = {}): TObject {
    return setSchema(this.compiled, standardTranslator(options.lang))
  }
}
