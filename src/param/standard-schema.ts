import { andThen } from '../checkers/core/sequence.js'
import { standardTranslator } from '../i18n/languages.js'
import { clause } from '../i18n/message.js'
import type { CompiledSet } from './declare/compiled-set.js'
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

/** A set as a Standard Schema of an object by wire key, `FormData` or `URLSearchParams`. */
export function standardProps<A>(compiled: CompiledSet): StandardProps<A> {
  return {
    version: 1,
    vendor: 'fastify-param',
    validate(value, options) {
      const wanted = options?.libraryOptions?.lang
      const lang = typeof wanted === 'string' ? wanted : undefined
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
