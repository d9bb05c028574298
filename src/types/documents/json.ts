import { UsageError } from '../../errors/usage-error.js'
import { BAD_ENCODING, Failure, failure, MISSING } from '../../i18n/failure.js'
import { say } from '../../i18n/message.js'
import { isEqual } from '../../json/equality.js'
import { isForeignSchema } from '../../json/foreign.js'
import { isPlainObject } from '../../json/plain.js'
import { compileSchema, describeMismatch, type TypedSchema, type Validator } from '../../json/schema.js'
import { findLoss, isDeeperThan } from '../../json/source.js'
import { faultsOf, jsonSchemaOf, linkedSchemaOf, type StandardSchema } from '../../json/standard.js'
import type { Static1, TypeBox1 } from '../../json/typebox1.js'
import { mismatch, ParamType, type TypeLimits, trimmed } from '../contract.js'
import { contentReader } from '../upload/reader.js'
import { readJsonFile } from './read-file.js'
import { tooDeep } from './too-deep.js'

const JSON_VALUE = say('types.json')
const NOT_JSON = mismatch(JSON_VALUE)

/** What a parser would silently lose from a document. */
const LOSSES = {
  number: failure('range.document'),
  key: failure('repeated.name'),
  surrogate: BAD_ENCODING,
} as const

/** Reads JSON text, refusing what JSON.parse would alter. `__proto__` is a key like any other. */
export function readJsonText(text: string, limits: TypeLimits): unknown {
  if (isDeeperThan(text, limits.jsonDepth)) return tooDeep(limits)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    return NOT_JSON
  }
  const loss = findLoss(text)
  return loss === undefined ? value : LOSSES[loss]
}

/** Whether a program's value is one that JSON can write. */
export function isJsonValue(value: unknown, depth = 0): boolean {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return true
  if (typeof value !== 'object') return Number.isFinite(value)
  const isPlain = Array.isArray(value) || isPlainObject(value)
  return (
    isPlain &&
    depth < 1000 &&
    Object.values(value).every((item) => item === undefined || isJsonValue(item, depth + 1))
  )
}

/** What `z.toJSONSchema` gives has any keys. It is read as JSON Schema, so it makes no output. */
type OutputOf<Schema> = string extends keyof Schema
  ? unknown
  : Schema extends StandardSchema<infer Out>
    ? Out
    : unknown

const NEVER_WAITS = "cannot wait for an async schema; use that in param.fromSchema, on the type 'json'"

/** What a Standard Schema makes of a value, or its failure. */
function standardOutput(schema: StandardSchema, value: unknown): unknown {
  const result = schema['~standard'].validate(value)
  if ('then' in result) {
    result.then(undefined, () => {})
    throw new UsageError('FST_PARAM_NOT_SYNC', `The type json ${NEVER_WAITS}`)
  }
  if (result.issues === undefined) return result.value
  return result.issues.length === 0
    ? NOT_JSON
    : new Failure('type', describeMismatch(faultsOf(result.issues)))
}

/** A JSON value. With a JSON Schema, TypeBox or Standard Schema, it is one that fits it, typed by it. */
export function json(): ParamType<unknown>
export function json<T>(schema: TypedSchema<T>): ParamType<T>
export function json<Schema extends { readonly '~standard': object }>(
  schema: Schema,
): ParamType<OutputOf<Schema>>
export function json<Schema extends TypeBox1>(schema: Schema): ParamType<Static1<Schema>>
export function json<T = unknown>(schema: object): ParamType<T>
export function json(schema?: object): ParamType<unknown> {
  const standard =
    schema !== undefined && isForeignSchema(schema) && '~standard' in (schema as object)
      ? (schema as StandardSchema)
      : undefined
  let validator: Validator | undefined
  let fault = Object(standard).async === true ? NEVER_WAITS : undefined
  try {
    validator = standard ? undefined : schema && compileSchema(schema)
    if (validator?.decode) fault = 'takes no Type.Transform; use that schema in param.fromSchema'
  } catch (error) {
    fault = `needs a valid schema: ${(error as Error).message}`
  }
  const validate = (value: unknown, limits?: TypeLimits): unknown => {
    if (value instanceof Failure) return value
    if (standard !== undefined) return standardOutput(standard, value)
    const departure = validator?.check(value, limits?.listing)
    return departure === undefined ? value : new Failure('type', describeMismatch(departure))
  }
  // A value that a Standard Schema would change is not yet one of the type.
  const isKept = (value: unknown): boolean =>
    standard ? isEqual(value, validate(value)) : validate(value) === value
  const read = trimmed((text, limits) => validate(readJsonText(text, limits), limits))
  return new ParamType<unknown>({
    name: 'json',
    kind: 'unknown',
    description: JSON_VALUE,
    schema: (standard ? jsonSchemaOf(standard) : validator?.plain) ?? {},
    isApps: standard !== undefined,
    linkedSchema: () => (standard ? linkedSchemaOf(standard) : validator?.linked),
    samples: { valid: ['{}', '[]', '1', '"a"', 'true'], invalid: ['{'] },
    // A function among the options tells the writer of definitions that the type has no text form.
    options: standard ? { read } : schema && { schema },
    fault,
    read,
    readJson(member, limits) {
      const value = read(member.text, limits)
      // A string that the schema refuses may be JSON that was sent as text.
      const isText = value instanceof Failure && member.kind === 'string'
      const inner = isText ? read(member.scalar() as string, limits) : value
      return inner === NOT_JSON || inner === MISSING ? value : inner
    },
    readUpload: contentReader(function* (text, limits) {
      return text.trim() === '' ? MISSING : validate(yield* readJsonFile(text, limits))
    }),
    format: (value) => JSON.stringify(value),
    is: (value) => isJsonValue(value) && isKept(value),
  })
}
