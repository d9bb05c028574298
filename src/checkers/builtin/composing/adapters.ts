import type { StaticDecode, TSchema } from '@sinclair/typebox'
import { Failure } from '../../../i18n/failure.js'
import { computed, type Message, say } from '../../../i18n/message.js'
import {
  compileSchema,
  describeMismatch,
  type JsonSchema,
  type Mismatch,
  type TypedSchema,
  type Validator,
} from '../../../json/schema.js'
import {
  faultsOf,
  jsonSchemaOf,
  linkedSchemaOf,
  type StandardResult,
  type StandardSchema,
} from '../../../json/standard.js'
import { BindError, demand } from '../../core/bind-error.js'
import { Checker, type Same } from '../../core/checker.js'
import { type Behaviour, type Outcome, Replacement } from '../../core/contract.js'
import { appBehaviour, callApp } from '../../core/custom.js'
import { type CheckContext, Context } from '../../core/scope.js'
import { isJsonType, reshape, type Target, UNKNOWN } from '../../core/target.js'

export type { StandardSchema }

type SchemaOutput<Schema> =
  Schema extends StandardSchema<infer Out>
    ? Out
    : Schema extends TSchema
      ? StaticDecode<Schema>
      : Schema extends TypedSchema<infer Out>
        ? Out
        : Same

const schemaRule = (negated: boolean): Message => say(negated ? 'not.fromSchema' : 'fromSchema')

/** Other libraries' messages may quote the value, so a secret gets our own words alone. */
function refuse(target: Target, mismatch: Mismatch): Outcome {
  return target.secret ? false : new Failure('fromSchema', describeMismatch(mismatch))
}

/** A schema as the parameter's keywords, where the checker sees the value as it was sent. */
function keywordsFor(target: Target, plain: JsonSchema | undefined): JsonSchema | undefined {
  if (plain === undefined || target.secret) return undefined
  const { name, kind } = target.shape
  if (name === 'json') return plain
  const type = plain.type as string
  if (kind === 'text') return type === 'string' && isJsonType(target, type) ? plain : undefined
  if (kind !== 'number' || !isJsonType(target, type, type === 'number' ? 'integer' : type)) return undefined
  return { ...plain, type: target.shape.schema?.type }
}

function standardBehaviour(target: Target, schema: StandardSchema): Behaviour {
  const standard = schema['~standard']
  const conclude = ({ value, issues }: StandardResult): Outcome => {
    if (issues === undefined) return new Replacement(value)
    const faults = faultsOf(issues)
    return faults.length > 0 && refuse(target, faults)
  }
  return {
    ...appBehaviour(target, standard.validate),
    // Valibot says whether a schema is async; others only show it by returning a promise.
    lookup: (schema as { async?: unknown }).async === true,
    rule: schemaRule,
    keywords: () => keywordsFor(target, jsonSchemaOf(schema)),
    linkedSchema: () => keywordsFor(target, linkedSchemaOf(schema)),
    // A refinement has no JSON Schema.
    loose: true,
    test: (value, scope) => callApp(() => standard.validate(value), scope, conclude),
  }
}

function typeBoxBehaviour(target: Target, validator: Validator): Behaviour {
  const { plain, decode } = validator
  return {
    rule: schemaRule,
    keywords: () => keywordsFor(target, plain),
    linkedSchema: () => keywordsFor(target, validator.linked),
    test(value, scope) {
      const mismatch = validator.check(value, scope.listing)
      if (mismatch !== undefined) return refuse(target, mismatch)
      try {
        return decode === undefined || new Replacement(decode(value))
      } catch {
        // Throwing is how a TypeBox transform refuses a value.
        return false
      }
    },
    output: decode && reshape(target, UNKNOWN),
    volatile: decode !== undefined,
  }
}

/**
 * Turns a TypeBox schema or any Standard Schema into a checker; its output type becomes the parameter's.
 * @example param.new('code').withCheckers(param.fromSchema(z.string().transform(Number)))
 */
export function fromSchema<Schema extends object>(schema: Schema): Checker<unknown, SchemaOutput<Schema>> {
  let validator: Validator | undefined
  const bind = (target: Target): Behaviour => {
    demand(Object(schema) === schema, 'needs a TypeBox schema or a Standard Schema')
    if ('~standard' in schema) return standardBehaviour(target, schema as unknown as StandardSchema)
    try {
      validator ??= compileSchema(schema)
    } catch (error) {
      throw new BindError(`needs a valid schema: ${(error as Error).message}`)
    }
    return typeBoxBehaviour(target, validator)
  }
  return new Checker({ name: 'fromSchema', bind })
}

/**
 * Turns a function that throws into a checker. What it throws is the client's error, message
 * included, so keep queries and other work that can fail in `newChecker`.
 * @example param.fromAssertion((n: number) => assert(n % 2 === 0, 'must be even'))
 */
export function fromAssertion<In>(assertion: (value: In, context: CheckContext) => unknown): Checker<In> {
  const bind = (target: Target): Behaviour => {
    const refusal = (error: unknown): Outcome => {
      // Unless it is given a message, node:assert quotes the values or the server's source code.
      const isFit = error instanceof Error && !(error as { generatedMessage?: boolean }).generatedMessage
      if (!isFit || target.secret) return false
      // The error's stack holds the request, which a cached verdict must not keep.
      const { message } = error
      return new Failure(
        'fromAssertion',
        computed(() => message),
      )
    }
    const attempt = (value: In, context: CheckContext): Outcome | Promise<Outcome> => {
      try {
        const result = assertion(value, context) as PromiseLike<unknown> | undefined
        return typeof result?.then === 'function' ? Promise.resolve(result).then(() => true, refusal) : true
      } catch (error) {
        return refusal(error)
      }
    }
    return {
      ...appBehaviour(target, assertion),
      output: undefined,
      test: (value, scope) =>
        callApp(
          () => attempt(value as In, new Context(target.key, scope)),
          scope,
          (outcome) => outcome,
        ),
    }
  }
  return new Checker({ name: 'fromAssertion', bind })
}
