import { andThen } from '../checkers/core/sequence.js'
import { standardTranslator } from '../i18n/languages.js'
import { clause } from '../i18n/message.js'
import type { CompiledSet } from './declare/compiled-set.js'
import { inputSchema, outputSchema } from './describe/schema/standard.js'
import { type ParseInput, parseEventually } from './parse.js'

/** One reason for a refusal, in the form of the Standard Schema specification. */
export interface StandardIssue {
  readonly message: string
  readonly path?: readonly (string | number)[] | undefined
}

/** The verdict of a Standard Schema. */
export type StandardResult<A> =
  { readonly value: A; readonly issues?: undefined } | { readonly issues: readonly StandardIssue[] }

/** What makes a set a Standard Schema, version 1. `libraryOptions.lang` chooses the language of the messages. */
export interface StandardProps<A> {
  readonly version: 1
  readonly vendor: 'fastify-param'
  readonly validate: (
    value: unknown,
    options?: { readonly libraryOptions?: Readonly<Record<string, unknown>> | undefined },
  ) => StandardResult<A> | Promise<StandardResult<A>>
  /** Carries the types for the compiler; it has no value. */
  readonly types?: { readonly input: unknown; readonly output: A } | undefined
}

/** Options of `set.standard`. */
export interface StandardOptions {
  /** The language of the messages and of the JSON Schema's descriptions. Default English. */
  readonly lang?: string | undefined
}

type ToJsonSchema = (options: {
  readonly target: string
  readonly libraryOptions?: Readonly<Record<string, unknown>> | undefined
}) => Record<string, unknown>

/** A Standard Schema and Standard JSON Schema that takes `In` and gives `A`. */
export interface StandardSet<In, A> {
  readonly '~standard': Omit<StandardProps<A>, 'types'> & {
    /** Carries the types for the compiler; it has no value. */
    readonly types?: { readonly input: In; readonly output: A } | undefined
    readonly jsonSchema: { readonly input: ToJsonSchema; readonly output: ToJsonSchema }
  }
}

function languageOf(
  options: Parameters<StandardProps<unknown>['validate']>[1],
  usual?: string,
): string | undefined {
  const wanted = options?.libraryOptions?.lang
  return typeof wanted === 'string' ? wanted : usual
}

/** What `set.standard` gives. */
export function standardSet<In, A>(compiled: CompiledSet, { lang }: StandardOptions): StandardSet<In, A> {
  const { version, vendor, validate } = standardProps<A>(compiled, lang)
  const convert =
    (write: typeof inputSchema): ToJsonSchema =>
    (options) =>
      write(compiled, options.target, standardTranslator(languageOf(options, lang)))
  const jsonSchema = { input: convert(inputSchema), output: convert(outputSchema) }
  return { '~standard': { version, vendor, validate, jsonSchema } }
}

/** A set as a Standard Schema of an object by wire key, `FormData` or `URLSearchParams`. */
export function standardProps<A>(compiled: CompiledSet, usualLang?: string): StandardProps<A> {
  return {
    version: 1,
    vendor: 'fastify-param',
    validate(value, options) {
      const lang = languageOf(options, usualLang)
      // Fastify's `request.query` is of a class of its own, whose prototype has no members.
      const isObject = Object.prototype.toString.call(value) === '[object Object]'
      if (!isObject && !(value instanceof FormData) && !(value instanceof URLSearchParams))
        return { issues: [{ message: standardTranslator(lang).say(clause('body.notObject')) }] }
      return andThen(
        parseEventually(compiled, value as ParseInput, { lang }),
        (result): StandardResult<A> => {
          if (result.ok) return { value: result.value as A }
          const issues = result.errors.map(
            ({ message, param, path = param === '' ? [] : [param], index }) => ({
              message,
              path: index === undefined ? path : [...path, index],
            }),
          )
          return { issues }
        },
      )
    },
  }
}
