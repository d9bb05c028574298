import { BAD_ENCODING, Failure, failure, MISSING } from '../../i18n/failure.js'
import { clause, say } from '../../i18n/message.js'
import { isPlainObject } from '../../json/plain.js'
import { compileSchema, describeMismatch, type TypedSchema, type Validator } from '../../json/schema.js'
import { findLoss, isDeeperThan } from '../../json/source.js'
import type { Steps } from '../../limits/steps.js'
import { mismatch, ParamType, type TypeLimits, trimmed } from '../contract.js'
import { parseJson } from '../upload/json-parser.js'
import { Mistake, TOO_DEEP } from '../upload/mistake.js'
import { contentReader } from '../upload/reader.js'

const JSON_VALUE = say('types.json')
const NOT_JSON = mismatch(JSON_VALUE)

/** What a parser would silently lose from a document. */
const LOSSES = {
  number: failure('range.document'),
  key: failure('repeated.name'),
  surrogate: BAD_ENCODING,
} as const

/** The failure of a document that is nested too deeply. */
function tooDeep(limits: TypeLimits): Failure {
  return new Failure('limit', clause('limit.jsonDepth', { max: limits.jsonDepth }))
}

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

/** Runs the parser of a file's text, and turns what it throws into a failure. */
export function* readDocument(
  format: 'json' | 'yaml',
  parse: (text: string, maxDepth: number) => Steps<unknown>,
  text: string,
  limits: TypeLimits,
): Steps<unknown> {
  try {
    return yield* parse(text, limits.jsonDepth)
  } catch (error) {
    if (error instanceof Mistake) return yield* error.toFailure(format, text)
    if (error === TOO_DEEP) return tooDeep(limits)
    throw error
  }
}

/** Reads a JSON file. A refusal names the line and the cause. */
export function readJsonFile(text: string, limits: TypeLimits): Steps<unknown> {
  return readDocument('json', parseJson, text, limits)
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

/** A JSON value; with a TypeBox schema, one that fits it, typed by it. */
export function json(): ParamType<unknown>
export function json<T>(schema: TypedSchema<T>): ParamType<T>
export function json<T = unknown>(schema: object): ParamType<T>
export function json(schema?: object): ParamType<unknown> {
  let validator: Validator | undefined
  let fault: string | undefined
  try {
    validator = schema && compileSchema(schema)
    if (validator?.decode) fault = 'takes no Type.Transform; use that schema in param.fromSchema'
  } catch (error) {
    fault = `needs a valid schema: ${(error as Error).message}`
  }
  const validate = (value: unknown): unknown => {
    const departure = value instanceof Failure ? undefined : validator?.check(value)
    return departure === undefined ? value : new Failure('type', describeMismatch(departure))
  }
  const read = trimmed((text, limits) => validate(readJsonText(text, limits)))
  return new ParamType<unknown>({
    name: 'json',
    kind: 'unknown',
    description: JSON_VALUE,
    schema: validator?.plain ?? {},
    linkedSchema: () => validator?.linked,
    samples: { valid: ['{}', '[]', '1', '"a"', 'true'], invalid: ['{'] },
    options: schema && { schema },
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
    is: (value) => isJsonValue(value) && validator?.check(value) === undefined,
  })
}
